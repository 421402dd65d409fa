#include "study/solve.hpp"

#include "methods/solve/solve.hpp"
#include "methods/solve/time_to_solve.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/startup.hpp"
#include "results/hdf5/writer.hpp"
#include "scenario/load.hpp"
#include "study/output.hpp"
#include "study/staged_journal.hpp"

namespace fadeout {
namespace {

std::string text_of(const Scenario& scenario) {
  return resolved_text(scenario) + solve_text(scenario);
}

std::optional<BegunWork> find_begun_search(const Scenario& scenario, const RunRequest& request) {
  return find_begun_work(request.output, text_of(scenario), request.shard,
                         [&](const std::filesystem::path& output, Shard shard) {
                           return StagedJournal::find(StagedJournal::input_of(scenario), shard,
                                                      output);
                         });
}

}  // namespace

std::optional<SolvedStudy> run_solve(Scenario scenario, const RunRequest& request, bool saves) try {
  Executor executor(request.options, request.coordinator);
  const int newest = request.revision.value_or(latest_revision);
  const auto begun = request.revision ? std::nullopt : find_begun_search(scenario, request);
  scenario.revision = begun ? begun->revision : newest;
  const SolveJob job(scenario);
  std::optional<AtomicOutputFile> output;
  if (saves) {
    refuse_overwriting_inputs(request.output, scenario);
    if (!request.options.force &&
        is_finished(request.output, text_of(scenario), request.shard, newest)) {
      const Hdf5Reader file(request.output);
      for (const std::string& text : stored_lines(file, "warnings"))
        executor.say("warning: " + text);
      executor.say(request.output.string() + " is already finished; --force solves it again");
      return read_solutions(file);
    }
    output.emplace(request.output);
  }
  const StudyPreflight preflight =
      preflight_study(job.problem().at_bounds, executor.threads(), executor.stop());
  announce(executor, scenario, preflight);
  if (scenario.revision < newest) executor.say(begun.value().notice());
  StagedJournal journal(StagedJournal::input_of(scenario), scenario, request.shard, request.output,
                        executor);
  auto solutions = journal.run(
      [&](Journal* own) { return solve(job, preflight.costs, request.shard, executor, own); });
  if (!solutions) return std::nullopt;
  SolvedStudy study{scenario, std::move(*solutions)};
  if (output) {
    save_solutions(
        *output, study, request.shard,
        provenance_of(executor, scenario, request.command, scenario.revision, preflight.warnings));
    executor.say("wrote " + request.output.string());
  }
  journal.remove();
  return study;
} catch (const Interrupted&) {
  return std::nullopt;
}

double foresee_solving(const Scenario& scenario, int threads) {
  const SolveProblem problem(scenario);
  return estimate_solving(problem,
                          preflight_study(problem.at_bounds, threads, StopSource()).costs) /
         threads;
}

void save_solutions(AtomicOutputFile& output, const SolvedStudy& study, Shard shard,
                    const Provenance& provenance) {
  if (are_hdf5_locks_forced()) output.file().unlock();
  Hdf5Writer file(output.file().path(), Compression{});
  write_solutions(file, study);
  if (shard.count > 0) file.set_attribute("shard", shard_label(shard));
  describe(file, study.scenario, text_of(study.scenario), provenance);
  file.close();
  output.publish();
}

}  // namespace fadeout
