// Finds the command that the program was started with.
#pragma once

namespace fadeout {

/// Takes the arguments of main(), and returns the exit status.
int run_program(int count, char** words);

}  // namespace fadeout
