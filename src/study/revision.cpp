#include "study/revision.hpp"

#include <algorithm>
#include <vector>

#include "scenario/load.hpp"
#include "study/shards.hpp"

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

}  // namespace

std::optional<BegunWork> find_begun_work(const std::filesystem::path& output,
                                         const std::string& resolved_text, Shard shard) {
  const Identity own = Identity::of(without_compression(resolved_text), latest_revision, shard);
  const auto is_of_study = [&](const std::optional<Identity>& other) {
    return other && other->scenario_sum == own.scenario_sum && other->shard.count == shard.count &&
           other->revision >= 1 && other->revision <= own.revision;
  };
  if (const auto journal = Journal::identity_of(output); is_of_study(journal)) {
    return BegunWork{Journal::path_of(output), static_cast<int>(journal->revision)};
  }
  for (std::uint64_t other = 0; other < std::min(shard.count, max_neighbours); ++other) {
    if (other == shard.index) continue;
    for (const std::filesystem::path& name : names_of_shard(output, shard.index, other)) {
      if (const auto journal = Journal::identity_of(name); is_of_study(journal)) {
        return BegunWork{Journal::path_of(name), static_cast<int>(journal->revision)};
      }
      if (const auto finished = identity_of_shard(name); is_of_study(finished)) {
        return BegunWork{name, static_cast<int>(finished->revision)};
      }
    }
  }
  return std::nullopt;
}

}  // namespace fadeout
