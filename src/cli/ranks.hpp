// Runs a command on the processes that a launcher started together.
#pragma once

#include <functional>

#include "cli/arguments.hpp"

namespace fadeout {

/// Joins the other ranks, and returns this process's exit status. Of the ranks that were given the
/// same output, the first calls lead() and the others compute for it. lead() gets null if it has no
/// other ranks, and returns the command's status.
int run_on_ranks(const Command& command, const std::vector<std::string>& words,
                 const std::function<int(Coordinator*)>& lead);

}  // namespace fadeout
