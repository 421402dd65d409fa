#include "study/solve.hpp"

#include "cli/commands.hpp"
#include "cli/overview.hpp"
#include "cli/progress.hpp"

namespace fadeout {
namespace {

int solve_scenario(const Arguments& arguments) {
  const Format format = arguments.format();
  const Shard shard = arguments.shard();
  RunRequest request{arguments.run_options(),
                     arguments.output("-solved", shard),
                     shard,
                     arguments.command_line(),
                     arguments.coordinator(),
                     arguments.revision()};

  std::optional<SolvedStudy> study;
  {
    ProgressDisplay display(arguments.has("quiet"), "steps");
    Scenario scenario = arguments.scenario(request.options);
    display.attach(request.options);
    study = run_solve(std::move(scenario), request, arguments.has("output") || shard.count > 0);
    if (!study) display.say_stopped();
  }
  if (!study) return resumable;
  if (shard.count == 0) print_solutions(*study, format);
  return success;
}

}  // namespace

Command solve_command() {
  return {"solve",
          "SCENARIO",
          "Find the least coverage, or the value of any other key, that meets a target.",
          "The scenario's [solve] names the key, its bounds, the outcome and the target. Like "
          "`run`, it\n"
          "uses all cores and MPI processes, and resumes when you give the same command again.",
          "fadeout solve district.toml -o solved.h5",
          {{"output,o", "FILE.h5", "also keep the answer in this file, for `fadeout report`"},
           set_option,
           threads_option,
           quiet_option,
           force_option,
           shard_option,
           max_time_option,
           no_mpi_option,
           status_file_option,
           revision_option,
           format_option},
          solve_scenario,
          true};
}

}  // namespace fadeout
