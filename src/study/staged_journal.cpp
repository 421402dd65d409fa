#include "study/staged_journal.hpp"

#include "methods/scenario_bytes.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

/// Stored journals have their names from these bytes, so no release may change them. The first
/// release with such journals wrote its version, and the revision twice.
Identity staged_identity(const StagedJournal::Input& input, int revision, Shard shard) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put_text("1.0.0");
  out.put(revision);
  out.put(revision);
  input(out);
  if (shard.count > 0) out.put(shard);
  return {checksum(bytes, 0), static_cast<std::uint64_t>(revision)};
}

/// Returns the name to which Journal adds its ending.
std::string staged_name(const fs::path& output, const Identity& identity) {
  return fmt::format("{}.{:08x}", output.string(), identity.scenario_sum >> 32);
}

/// Returns a journal beside the same output that has another checksum in its name, if there is one.
std::optional<fs::path> other_journal(const fs::path& output, const fs::path& own) {
  const std::string start = output.filename().string() + '.';
  std::error_code ignored;
  for (const fs::path& path : fs::directory_iterator(absolute(output).parent_path(), ignored)) {
    const fs::path name = path.filename();
    if (name != own.filename() && name.extension() == own.extension() &&
        name.native().size() == own.filename().native().size() && name.native().starts_with(start))
      return output.parent_path() / name;
  }
  return std::nullopt;
}

}  // namespace

StagedJournal::Input StagedJournal::input_of(const Scenario& scenario) {
  return [&scenario](ByteWriter& out) { write_scenario(out, scenario); };
}

StagedJournal::StagedJournal(const Input& input, const Scenario& scenario, Shard shard,
                             const fs::path& output, Executor& executor) {
  if (output.empty()) return;
  const Identity identity = staged_identity(input, scenario.revision, shard);
  const std::string name = staged_name(output, identity);
  const OutputLock& lock = lock_.emplace(name, output);
  const Journal& journal =
      journal_.emplace(name, Journal::Opening{identity, Naming::by_position, scenario.source, true},
                       executor.stop());
  if (const auto text = lock.warning()) executor.say("warning: " + *text);
  for (const std::string& text : journal.warnings()) executor.say("warning: " + text);
  const fs::path path = Journal::path_of(name);
  if (journal.found() > 0) {
    executor.say(
        fmt::format("resuming from {}: {} steps already done", path.string(), journal.found()));
    return;
  }
  // Thousands of shards must not each list their folder.
  if (const auto other = shard.count == 0 ? other_journal(output, path) : std::nullopt) {
    executor.say(fmt::format(
        "starting from the beginning: {} is for another scenario, other data or another results "
        "revision, and is left as it is",
        other->string()));
  }
}

std::optional<BegunWork> StagedJournal::find(const Input& input, Shard shard,
                                             const fs::path& output) {
  for (int revision = latest_revision; revision >= 1 && !output.empty(); --revision) {
    const fs::path path =
        Journal::path_of(staged_name(output, staged_identity(input, revision, shard)));
    if (std::error_code ignored; exists(path, ignored)) return BegunWork{path, revision};
  }
  return std::nullopt;
}

}  // namespace fadeout
