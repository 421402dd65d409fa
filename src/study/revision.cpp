#include "study/revision.hpp"

#include <algorithm>
#include <vector>

#include "scenario/scenario.hpp"
#include "study/shard_file.hpp"

namespace fadeout {
namespace {

/// Every task of a large job array looks at this many other shards, so the number must be small.
constexpr std::uint64_t max_neighbours = 8;

/// Returns the names that shard `other` might have, given the name of shard `own`.
std::vector<std::filesystem::path> names_of_shard(const std::filesystem::path& output,
                                                  std::uint64_t own, std::uint64_t other) {
  const std::string name = output.filename().string();
  const std::string index = std::to_string(own);
  std::vector<std::filesystem::path> names;
  for (auto at = name.find(index); at != std::string::npos; at = name.find(index, at + 1)) {
    names.push_back(output.parent_path() /
                    std::string(name).replace(at, index.size(), std::to_string(other)));
  }
  return names;
}

/// Returns the file as begun work, if its identity is that of the study under a known revision.
std::optional<BegunWork> if_of_study(const std::filesystem::path& file,
                                     const std::optional<Identity>& found, const Identity& own) {
  if (!found || found->scenario_sum != own.scenario_sum || found->shard.count != own.shard.count ||
      found->revision < 1 || found->revision > own.revision) {
    return std::nullopt;
  }
  return BegunWork{file, static_cast<int>(found->revision)};
}

}  // namespace

std::string BegunWork::notice() const {
  return fmt::format(
      "{} was begun with results revision {}, so this run keeps to that revision's numbers and "
      "speed",
      file.string(), revision);
}

std::optional<BegunWork> find_begun_work(const std::filesystem::path& output,
                                         const std::string& text, Shard shard,
                                         const JournalFinder& find_journal) {
  if (auto journal = find_journal(output, shard); journal || shard.count == 0) return journal;
  const Identity own = identity_of(text, latest_revision, shard);
  for (std::uint64_t other = 0; other < std::min(shard.count, max_neighbours); ++other) {
    if (other == shard.index) continue;
    for (const std::filesystem::path& name : names_of_shard(output, shard.index, other)) {
      if (auto journal = find_journal(name, {other, shard.count})) return journal;
      if (auto finished = if_of_study(name, identity_of_shard(name), own)) return finished;
    }
  }
  return std::nullopt;
}

std::optional<BegunWork> find_begun_ensemble(const std::filesystem::path& output,
                                             const std::string& text, Shard shard) {
  const Identity own = identity_of(text, latest_revision, shard);
  return find_begun_work(output, text, shard, [&](const std::filesystem::path& name, Shard) {
    const std::optional<Journal::Opening> journal = Journal::opening_of(name);
    return journal ? if_of_study(Journal::path_of(name), journal->identity, own) : std::nullopt;
  });
}

}  // namespace fadeout
