#include "study/fit.hpp"

#include "study/staged_journal.hpp"

namespace fadeout {
namespace {

StagedJournal::Input input_of(const FitProblem& problem) {
  return [&problem](ByteWriter& out) { write_fit_problem(out, problem); };
}

/// Poses the fit under the revision that was asked for, or else under that of its journal.
FitProblem pose_as_begun(Scenario scenario, const FitRun& request, Executor& executor) {
  scenario.revision = request.revision.value_or(latest_revision);
  FitProblem problem = pose_fit(scenario);
  if (request.revision) return problem;
  const auto begun = StagedJournal::find(input_of(problem), {}, request.output);
  if (begun && begun->revision < latest_revision) {
    executor.say(begun->notice());
    problem.scenario.revision = begun->revision;
  }
  return problem;
}

}  // namespace

std::optional<Fit> run_fit(const Scenario& scenario, const FitRun& request,
                           const std::function<void(const Fit&)>& save) try {
  Executor executor(request.options, request.coordinator);
  const FitJob job(pose_as_begun(scenario, request, executor));
  const Remarks& remarks = job.problem().scenario.remarks;
  for (const std::string& line : remarks.tables_read) executor.say(line);
  for (const std::string& text : remarks.warnings) executor.say("warning: " + text);
  StagedJournal journal(input_of(job.problem()), job.problem().scenario, {}, request.output,
                        executor);
  std::optional<Fit> result =
      journal.run([&](Journal* own) { return fit(job, request.draws, executor, own); });
  if (!result) return std::nullopt;
  for (const std::string& text :
       std::span(result->scenario.remarks.warnings).subspan(remarks.warnings.size())) {
    executor.say("warning: " + text);
  }
  save(*result);
  journal.remove();
  return result;
} catch (const Interrupted&) {
  return std::nullopt;
}

}  // namespace fadeout
