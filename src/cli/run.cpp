#include "study/run.hpp"

#include "cli/commands.hpp"
#include "cli/overview.hpp"
#include "cli/progress.hpp"
#include "random/simd.hpp"

namespace fadeout {
namespace {

void choose_simd(const Arguments& arguments) {
  std::vector<std::string> choices = simd_names;
  choices.emplace_back("auto");
  const std::size_t choice = arguments.choice("simd", choices, simd_names.size());
  if (choice == simd_names.size()) return;
  const auto best = static_cast<std::size_t>(best_simd());
  if (choice > best) {
    reject({"--simd"}, "this processor lacks {}; the best it has is {}", choices[choice],
           choices[best]);
  }
  use_simd(Simd(choice));
}

Ending run_with_display(const Arguments& arguments, RunRequest& request) {
  ProgressDisplay display(arguments.has("quiet"), "runs");
  const Experiment experiment(arguments.scenario(request.options));
  display.attach(request.options);
  const Ending ending = run_study(experiment, request);
  const std::string output = request.output.string();
  if (ending == Ending::finished) {
    display.say(fmt::format("wrote {}: {} runs in {}", output, display.latest().runs,
                            duration_text(display.seconds())));
  } else if (ending == Ending::already_finished) {
    display.say(output + " is already finished; --force runs it again");
  } else {
    display.say_stopped();
  }
  return ending;
}

int run(const Arguments& arguments) {
  const Format format = arguments.format();
  const Shard shard = arguments.shard();
  choose_simd(arguments);
  RunRequest request{arguments.run_options(),  arguments.output("", shard), shard,
                     arguments.command_line(), arguments.coordinator(),     arguments.revision()};
  try {
    if (run_with_display(arguments, request) == Ending::stopped) return resumable;
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_space_on_device &&
        error.code() != std::errc::file_too_large && error.code().value() != EDQUOT) {
      throw;
    }
    throw std::runtime_error(
        fmt::format("{}\n  the finished runs are kept; make room on the disk, and run the same "
                    "command to resume",
                    error.what()));
  }
  if (shard.count == 0) {
    print_overview(StoredStudy(request.output), format);
  }
  return success;
}

}  // namespace

Command run_command() {
  return {
      "run",
      "SCENARIO",
      "Simulate a scenario, print its answer, and keep all results in one HDF5 file.",
      "A run that was stopped or killed resumes when you give the same command again. It uses all\n"
      "cores, and on a cluster all the processes that mpirun or srun --mpi=pmix starts.",
      "fadeout run kankiya.toml -o kankiya.h5 --set replicates=100000",
      {{"output,o", "FILE.h5", "the result file; by default the scenario's name with .h5"},
       set_option,
       threads_option,
       quiet_option,
       force_option,
       {"extend", nullptr, "keep what still holds of the output, and run only what is new"},
       {"simd", "TARGET", "processor instructions: auto, avx512, avx2 or portable; same results"},
       shard_option,
       max_time_option,
       no_mpi_option,
       status_file_option,
       revision_option,
       format_option},
      run,
      true};
}

}  // namespace fadeout
