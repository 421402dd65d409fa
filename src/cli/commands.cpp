#include "cli/commands.hpp"

#include <csignal>

#include "parallel/stop_source.hpp"

namespace fadeout {
namespace {

std::atomic<bool> signalled = false;

extern "C" void note_signal(int /*number*/) { signalled = true; }

}  // namespace

int execute(const Command& command, const std::vector<std::string>& words) {
  try {
    const Arguments arguments(command, words);
    if (!arguments.has("help")) return command.run(arguments);
    put(command.help());
    return success;
  } catch (const std::exception&) {
    return report_current_error();
  }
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
