// How a run repeats a past that a filter chose, and how its transmission drifts.
//
// A run of a filter takes a new key after each observation, and depends on nothing else. So the
// keys that it and its ancestors had are enough to simulate it again, without the other runs.
#pragma once

#include <limits>
#include <vector>

#include "random/stream.hpp"

namespace fadeout {

/// The log of transmission takes a step on the evening of every day that is a multiple of this.
inline constexpr int drift_days = 30;

/// Returns that day's step for a standard deviation of 1. `key` is the run's key from then on.
inline double drift_step(const StreamKey& key, int day) {
  return Stream(key, Purpose::drift, static_cast<std::uint32_t>(day / drift_days)).normal();
}

struct Course {
  /// A run has keys[i] up to the evening of days[i]. After the last of those it has its own key.
  std::vector<int> days;
  std::vector<StreamKey> keys;
  double drift = 0;  ///< the standard deviation of a step

  /// Returns the key that is in force after an evening, which is -1 for the start.
  [[nodiscard]] StreamKey key_after(int day, const StreamKey& own) const;
};

/// Keeps some consecutive runs on their course. Without a course it does nothing.
class Helm {
 public:
  static constexpr int no_turn = std::numeric_limits<int>::max();

  Helm() = default;

  /// The course may be null, and must outlive this. `own` is the key of the first of the runs.
  Helm(const Course* course, const StreamKey& own, std::size_t runs, int last_day);

  /// Returns the next day on whose evening anything changes.
  [[nodiscard]] int next_turn() const { return next_turn_; }

  /// Passes over the turns before a day, which the runs have made already.
  void skip_to(int day);

  [[nodiscard]] bool drifts() const { return !factors_.empty(); }

  /// Returns a run's factor on transmission in the step from a day to the next.
  [[nodiscard]] double factor_on(int day, std::size_t run = 0) const {
    return drifts() && day > 0 ? factors_on(day)[run] : 1;
  }

  /// Call it on the evening of each turn, or of every day, before the runs go on.
  template <class Reseed, class Scale>
  void steer(int day, const Reseed& reseed, const Scale& scale) {
    if (day != next_turn_) [[likely]]
      return;
    if (takes_key_on(day)) reseed(course_->key_after(day, own_));
    if (drifts()) scale(factors_on(day));
    skip_to(day + 1);
  }

  template <class Steered>
  void steer(int day, Steered& runs) {
    steer(
        day, [&](const StreamKey& key) { runs.reseed(key); },
        [&](const double* factors) { runs.scale_transmission(factors); });
  }

 private:
  [[nodiscard]] bool takes_key_on(int day) const;
  [[nodiscard]] const double* factors_on(int day) const {
    return &factors_[static_cast<std::size_t>(day / drift_days) * runs_];
  }

  const Course* course_ = nullptr;
  StreamKey own_;
  std::size_t runs_ = 0;
  int next_turn_ = no_turn;
  std::vector<double> factors_;  // by period of drift, and then by run
};

}  // namespace fadeout
