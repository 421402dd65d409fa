#include "study/staged_journal.hpp"

#include "scenario/scenario.hpp"

namespace fadeout {
namespace {

/// The identity covers the release too, whose search may differ from another's.
Identity identity_of(const Job& job, Shard shard) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put_text(FADEOUT_VERSION);
  job.write(out);
  if (shard.count > 0) out.put(shard);
  return {checksum(bytes, 0), latest_revision};
}

}  // namespace

StagedJournal::StagedJournal(const Job& job, Shard shard, const std::filesystem::path& output,
                             const std::string& source, Executor& executor) {
  if (output.empty()) return;
  const Identity identity = identity_of(job, shard);
  const std::string name = fmt::format("{}.{:08x}", output.string(), identity.scenario_sum >> 32);
  const OutputLock& lock = lock_.emplace(name, output);
  const Journal& journal = journal_.emplace(name, identity, source, true, executor.stop());
  if (const auto text = lock.warning()) executor.say("warning: " + *text);
  for (const std::string& text : journal.warnings()) executor.say("warning: " + text);
  if (!journal.found().empty()) {
    executor.say(fmt::format("resuming from {}: {} steps already done",
                             Journal::path_of(name).string(), journal.found().size()));
  }
}

}  // namespace fadeout
