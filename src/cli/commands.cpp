#include "cli/commands.hpp"

#include <csignal>

#include "cli/ranks.hpp"
#include "cli/status_file.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {
namespace {

std::atomic<bool> signalled = false;

extern "C" void note_signal(int /*number*/) { signalled = true; }

int parse_and_run(const Command& command, const std::vector<std::string>& words,
                  Coordinator* coordinator) {
  std::optional<std::string> status_file;
  int status = success;
  try {
    const Arguments arguments(command, words, coordinator);
    if (arguments.has("help")) {
      put(command.help());
      return success;
    }
    if (const std::optional<std::string> path = arguments.text(status_file_option.name)) {
      clear_status_file(*path);
      status_file = path;
    }
    status = command.run(arguments);
  } catch (const Interrupted&) {
    tell(
        "stopped while reading the scenario's tables, which has to be done again; allow more time");
    status = resumable;
  } catch (const std::exception&) {
    status = report_current_error();
  }
  if (status_file) write_status_file(*status_file, status);
  return status;
}

}  // namespace

int execute(const Command& command, const std::vector<std::string>& words) {
  const auto lead = [&](Coordinator* ranks) { return parse_and_run(command, words, ranks); };
  return command.uses_ranks ? run_on_ranks(command, words, lead) : lead(nullptr);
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
