#include "cli/dispatch.hpp"
#include <utility>

#include <algorithm>
#include <csignal>

#include "cli/commands.hpp"
#include "random/simd.hpp"
#include "results/hdf5/startup.hpp"

namespace fadeout {
namespace {

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Usage: fadeout COMMAND [arguments]\n\n"
      "Simulates a malaria programme many times, to find how likely it is to end transmission.\n"
      "You describe the study in a scenario file; `fadeout example` has some to start from.\n\n";
  for (const Command& command : commands) {
    text += fmt::format("  {:<10} {}\n  {:<10}   {}\n", command.name, command.purpose, "",
                        command.example);
  }
  return text +
         "\n`fadeout COMMAND --help` gives a command's options, and `fadeout --version` the "
         "version.\n"
         "The manual is in docs/, or in share/doc/fadeout of an installation.\n"
         "Exit status: 0 done, 1 failure, 2 bad input or usage, 75 stopped early and resumable.\n";
}

int dispatch(std::vector<std::string> words) {
  const std::vector<Command> commands{run_command(),     solve_command(),    check_command(),
                                      example_command(), keys_command(),     limits_command(),
                                      summary_command(), allocate_command(), export_command(),
                                      report_command(),  merge_command(),    fit_command(),
                                      track_command(),   estimate_command(), mortality_command(),
                                      import_command(),  convert_command()};
  if (words.empty()) {
    put(overview(commands), stderr);
    return bad_input;
  }
  std::string name = words[0];
  words.erase(words.begin());
  if (name == "--version") {
    put(fmt::format("fadeout {} ({}, {})\n", FADEOUT_VERSION, FADEOUT_FLAVOUR,
                    simd_names[static_cast<std::size_t>(best_simd())]));
    return success;
  }
  if (name == "--help" || name == "-h" || name == "help") {
    if (words.empty()) {
      put(overview(commands));
      return success;
    }
    name = std::exchange(words[0], "--help");
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == name) return execute(command, words);
    names.emplace_back(command.name);
  }
  throw InputError(fmt::format("unknown command '{}'; {}", name, suggest(name, names)));
}

}  // namespace

int run_program(int count, char** words) {
  // A limit on file size then fails the write, like a full disk, instead of killing the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  turn_off_hdf5_locks();
  try {
    return dispatch({words + 1, words + count});
  } catch (const std::exception&) {
    return report_current_error();
  }
}

}  // namespace fadeout
