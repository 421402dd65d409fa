// What kernels report as they run: which quantities, on which days, and to whom.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// A quantity that is read off every run. All lie in [0, 1], but for numbers of people.
struct Channel {
  std::string name;
  std::string meaning;
  bool counts_people = false;
};

/// The channels are prevalence, incidence, then those of the other parts that are wanted, in the
/// order of the functions below.
struct OutputSpec {
  std::vector<int> days;  ///< rising, and ending on the last day
  bool covert = false;
  bool detailed = false;
  std::vector<AgeGroup> ages;
  Calendar calendar{{}};

  static constexpr std::size_t prevalence = 0;
  static constexpr std::size_t incidence = 1;
  static constexpr std::size_t covert_channel = 2;
  /// True prevalence, infectious share, inoculation rate and infant conversion rate.
  [[nodiscard]] std::size_t first_detail() const { return covert ? 3 : 2; }
  /// An age group's prevalence; the next channel is 1 where the group is empty.
  [[nodiscard]] std::size_t age_channel(std::size_t group) const {
    return first_detail() + (detailed ? 4 : 0) + 2 * group;
  }
  [[nodiscard]] std::size_t channel_count() const { return age_channel(ages.size()); }

  /// The channels before those of the age groups.
  [[nodiscard]] std::vector<Channel> channels() const;

  /// The days that the incidence of a slot is averaged over: those since the slot before.
  [[nodiscard]] int interval(std::size_t slot) const {
    return slot == 0 ? std::max(days[0], 1) : days[slot] - days[slot - 1];
  }
};

/// The readings of some runs on one day: run i's value on channel c is values[c * stride + i].
struct Readings {
  std::size_t slot;  ///< the position of the day in OutputSpec::days
  std::span<const std::int32_t> runs;
  const double* values;
  std::size_t stride;
};

/// A run that has faded out stops reporting, and counts as zero on every channel.
class Recorder {
 public:
  virtual ~Recorder() = default;
  virtual void record(const Readings& readings) = 0;
};

}  // namespace fadeout
