// Runs that can pause, be read, and take each other's place. The seam is crossed once for all the
// runs and a whole stretch of days.
#pragma once

#include <span>

#include "random/stream.hpp"
#include "scenario/case_class.hpp"

namespace fadeout {

/// What to read of each run, on the evening that it has reached.
struct Probe {
  enum class Of : std::uint8_t {
    prevalence,  ///< It is 0 in an age group without people.
    /// The cases since day 0. In a model with surveillance, these are the treated clinical cases
    /// times `reporting`.
    cases,
    freedom,  ///< 1 if no infection is left anywhere, in people or in mosquitoes, and otherwise 0
  };
  static constexpr std::int32_t all = -1;

  Of of = Of::prevalence;
  std::int32_t place = all;
  std::int32_t ages = all;  ///< a position in OutputSpec::ages
  CaseClasses classes{};

  [[nodiscard]] bool covers(std::size_t one) const {
    return place == all || static_cast<std::size_t>(place) == one;
  }

  bool operator==(const Probe&) const = default;
};

/// A run's course depends on its own keys and factors alone: not on its neighbours, nor on where it
/// pauses, nor on what is read. Every list has an entry for each run.
class Runs {
 public:
  virtual ~Runs() = default;

  /// Takes so many runs of the setting that was last prepared to the evening of day 0.
  virtual void start(const StreamKey& key, std::size_t count) = 0;
  virtual void advance_to(int day) = 0;
  virtual void read(const Probe& probe, std::span<double> values) = 0;

  /// Makes each run a copy of its parent. A parent must be its own parent. Call reseed() next, and
  /// scale_transmission() too if that was ever called.
  virtual void reorder(std::span<const std::uint32_t> parents) = 0;
  virtual void reseed(const StreamKey& key) = 0;

  /// Multiplies the plan's transmission from now on. It needs Capability::drift.
  virtual void scale_transmission(const double* factors) = 0;
};

}  // namespace fadeout
