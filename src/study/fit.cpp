#include "study/fit.hpp"

#include "parallel/journal.hpp"

namespace fadeout {
namespace {

/// Returns an identity that covers the scenario, the observations and the release, whose search may
/// differ from another's.
Identity identity_of(const FitJob& job) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put_text(FADEOUT_VERSION);
  job.write(out);
  return {checksum(bytes, 0), latest_revision};
}

}  // namespace

std::optional<Fit> run_fit(const Scenario& scenario, const FitRun& request,
                           const std::function<void(const Fit&)>& save) try {
  Executor executor(request.options, request.coordinator);
  const FitJob job(pose_fit(scenario));
  const Remarks& remarks = job.problem().scenario.remarks;
  for (const std::string& line : remarks.tables_read) executor.say(line);
  for (const std::string& text : remarks.warnings) executor.say("warning: " + text);
  // A fit replaces the files of an earlier one without asking. With the identity in its name, its
  // journal can neither block another fit nor replace the journal of one.
  const Identity identity = identity_of(job);
  const std::string name =
      fmt::format("{}.{:08x}", request.output.string(), identity.scenario_sum >> 32);
  const OutputLock lock(name, request.output);
  if (const auto text = lock.warning()) executor.say("warning: " + *text);
  Journal journal(name, identity, scenario.source, true, executor.stop());
  for (const std::string& text : journal.warnings()) executor.say("warning: " + text);
  if (!journal.found().empty()) {
    executor.say(fmt::format("resuming from {}: {} steps already done",
                             Journal::path_of(name).string(), journal.found().size()));
  }

  std::optional<Fit> result;
  try {
    result = fit(job, request.draws, executor, journal);
  } catch (const InputError&) {
    journal.remove();
    throw;
  }
  if (!result) {
    journal.sync();
    return std::nullopt;
  }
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
