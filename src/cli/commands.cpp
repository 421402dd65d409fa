#include "cli/commands.hpp"

#include <csignal>

#include "methods/registry.hpp"
#include "parallel/mpi_protocol.hpp"

namespace fadeout {
namespace {

std::atomic<bool> signalled = false;

extern "C" void note_signal(int /*number*/) { signalled = true; }

int parse_and_run(const Command& command, const std::vector<std::string>& words,
                  Coordinator* coordinator) {
  try {
    const Arguments arguments(command, words, coordinator);
    if (!arguments.has("help")) return command.run(arguments);
    put(command.help());
    return success;
  } catch (const std::exception&) {
    return report_current_error();
  }
}

}  // namespace

// The other ranks must be found before anything can fail, or each would report the same error.
int execute(const Command& command, const std::vector<std::string>& words) {
  if (!command.uses_ranks) return parse_and_run(command, words, nullptr);
  const std::atomic<bool>& stop = stop_on_signals();
  const std::unique_ptr<Communicator> communicator = join_ranks();
  if (!communicator) return parse_and_run(command, words, nullptr);
  if (communicator->rank() > 0) {
    serve(*communicator, read_job, stop);
    return success;  // Rank 0 gives the status of the whole job.
  }
  Coordinator coordinator(*communicator);
  return parse_and_run(command, words, &coordinator);
}

int report_current_error() {
  tell("error: " + current_error_text());
  try {
    throw;
  } catch (const InputError&) {
    return bad_input;
  } catch (const std::exception&) {
    return failure;
  }
}

const std::atomic<bool>& stop_on_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
  return signalled;
}

}  // namespace fadeout
