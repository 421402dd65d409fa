// Which ranks work together, when a launcher gives its processes different arguments.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace fadeout {

/// Checksums of what one rank was asked to do.
struct RankCommand {
  std::uint64_t study = 0;   ///< covers the arguments that decide the results
  std::uint64_t output = 0;  ///< covers the output's full path, or is 0 if the rank cannot tell it
  std::uint64_t words = 0;   ///< covers the arguments as they were given
};

struct RankGroups {
  /// For each rank, the lowest rank with the same output. That rank reads and writes the files.
  std::vector<int> leaders;
  /// Two ranks that were asked to write different studies to one output, if there are any.
  std::optional<std::pair<int, int>> conflict;
  /// Two ranks that were given the same words, and are apart only because of their working folders.
  std::optional<std::pair<int, int>> split_by_folder;
};

/// Groups the ranks by their output. A rank that cannot tell its output joins the first rank that
/// has the same study.
RankGroups group_ranks(std::span<const RankCommand> commands);

}  // namespace fadeout
