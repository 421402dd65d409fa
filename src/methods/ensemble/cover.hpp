// Which runs of a point have been done.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "parallel/block.hpp"

namespace fadeout {

/// The same replicates of some samples.
struct Patch {
  Range samples;
  Range replicates;

  [[nodiscard]] std::uint64_t runs() const { return samples.count * replicates.count; }
  [[nodiscard]] bool holds(const Patch& other) const {
    return samples.holds(other.samples) && replicates.holds(other.replicates);
  }
  auto operator<=>(const Patch&) const = default;
};

inline std::uint64_t runs_in(std::span<const Patch> patches) {
  std::uint64_t runs = 0;
  for (const Patch& patch : patches) runs += patch.runs();
  return runs;
}

/// A set of runs. Its size in memory follows the number of its gaps, and not of its runs.
class Cover {
 public:
  [[nodiscard]] bool overlaps(const Patch& patch) const;

  /// The patch must not overlap the set.
  void add(const Patch& patch);

  /// Returns the runs of a patch that are not in the set, by rising sample and replicate.
  [[nodiscard]] std::vector<Patch> gaps_in(const Patch& patch) const;

 private:
  using Replicates = std::vector<Range>;  // They rise, and do not touch.

  /// Each entry holds from its sample up to that of the next.
  std::map<std::uint64_t, Replicates> by_sample_{{0, {}}};
};

}  // namespace fadeout
