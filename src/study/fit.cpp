#include "study/fit.hpp"

#include "study/staged_journal.hpp"

namespace fadeout {

std::optional<Fit> run_fit(const Scenario& scenario, const FitRun& request,
                           const std::function<void(const Fit&)>& save) try {
  Executor executor(request.options, request.coordinator);
  const FitJob job(pose_fit(scenario));
  const Remarks& remarks = job.problem().scenario.remarks;
  for (const std::string& line : remarks.tables_read) executor.say(line);
  for (const std::string& text : remarks.warnings) executor.say("warning: " + text);
  StagedJournal journal(job, {}, request.output, scenario.source, executor);
  std::optional<Fit> result =
      journal.run([&](BlockStore& store) { return fit(job, request.draws, executor, store); });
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
