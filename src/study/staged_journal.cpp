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
                             const std::string& source, Executor& executor)
    : identity_(identity_of(job, shard)),
      name_(fmt::format("{}.{:08x}", output.string(), identity_.scenario_sum >> 32)),
      lock_(name_, output),
      journal_(name_, identity_, source, true, executor.stop()) {
  if (const auto text = lock_.warning()) executor.say("warning: " + *text);
  for (const std::string& text : journal_.warnings()) executor.say("warning: " + text);
  if (!journal_.found().empty()) {
    executor.say(fmt::format("resuming from {}: {} steps already done",
                             Journal::path_of(name_).string(), journal_.found().size()));
  }
}

}  // namespace fadeout
