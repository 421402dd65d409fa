// Each command is defined in the file of its name.
#pragma once

#include <atomic>

#include "cli/arguments.hpp"

namespace fadeout {

enum ExitStatus : std::uint8_t { success = 0, failure = 1, bad_input = 2, resumable = 75 };

Command allocate_command();
Command check_command();
Command convert_command();
Command estimate_command();
Command example_command();
Command export_command();
Command fit_command();
Command track_command();
Command import_command();
Command keys_command();
Command limits_command();
Command merge_command();
Command mortality_command();
Command report_command();
Command run_command();
Command solve_command();
Command summary_command();

/// Parses the words after a command's name and runs it. An error becomes a message and a status.
int execute(const Command& command, const std::vector<std::string>& words);

/// Prints the exception that is being handled, and returns its exit status.
int report_current_error();

/// Makes SIGUSR1, SIGTERM and SIGINT set the returned flag instead of ending the process.
const std::atomic<bool>& stop_on_signals();

}  // namespace fadeout
