// The values of the key that a search has tried, and what their runs show.
#pragma once

#include <map>

#include "methods/solve/question.hpp"
#include "results/solution.hpp"

namespace fadeout::solving {

/// The runs that one replicate is the mean of.
struct Futures {
  std::uint64_t count = 1;
  double worth = 1;  ///< about how many independent runs would be as precise
};

/// The runs at one value.
struct Tally {
  std::vector<Sums> by_sample;
  std::uint64_t replicates = 0;
  Futures futures;  ///< It is set only in the tallies of run_around().

  void add(std::span<const Sums> sums, std::uint64_t more_replicates);
  [[nodiscard]] double runs() const { return static_cast<double>(replicates * by_sample.size()); }
  [[nodiscard]] double mean() const;
  [[nodiscard]] std::vector<double> sample_means() const;
  /// Returns the variance of the mean from chance alone, with the samples taken as given.
  [[nodiscard]] double noise() const;
};

enum class Side : std::uint8_t { fails, unsure, meets };

/// A difference of this many standard errors counts as sure, since a search looks many times.
inline constexpr double surely = 3;

class Trials {
 public:
  Trials(const Question& question, const Simulate& simulate)
      : question_(question), simulate_(simulate) {}

  [[nodiscard]] const std::map<double, Tally>& all() const { return tallies_; }

  /// Runs each value until it has `replicates` in all. The values share their pasts if they can,
  /// which does no harm, since each is judged by itself.
  void top_up(std::span<const double> values, std::uint64_t replicates);

  /// Runs the middle value until `own` has `replicates` of it, and the outer two less often. `own`
  /// has a tally for each value, which holds only the runs that were made through it.
  void run_around(std::span<const double, 3> values, std::uint64_t replicates,
                  std::span<Tally, 3> own);

  /// Finds out how many futures of one past give the most precision for their time, and uses so
  /// many in run_around(). The two values must have been tried, and it makes runs between them.
  Futures choose_futures(double low, double middle, double high);

  /// Returns how many replicates each of `count` values can still have.
  [[nodiscard]] std::uint64_t affordable(std::size_t count) const;

  /// Says whether the mean over these samples surely meets the target at a value that was tried.
  [[nodiscard]] Side side(double value) const;

  /// The same at `z` standard errors, allowing also for the choice of samples.
  [[nodiscard]] Side side_beyond_samples(double value, double z) const;

  /// Returns whether the choice of samples matters much more at a value than chance does.
  [[nodiscard]] bool is_limited_by_samples(double value) const;

  /// Returns whether the outcome surely rises somewhere and surely falls somewhere.
  [[nodiscard]] bool rises_and_falls() const;

  [[nodiscard]] std::vector<TriedValue> listed() const;

 private:
  std::vector<std::vector<Sums>> run(std::span<const Request> requests);
  [[nodiscard]] double error_at_target(const Tally& tally) const;
  [[nodiscard]] double error_of_samples(const Tally& tally) const;
  [[nodiscard]] Side side_of(double mean, double margin) const;

  const Question& question_;
  const Simulate& simulate_;
  std::map<double, Tally> tallies_;
  std::uint64_t used_ = 0;  // No replicate is used by two calls, so those are independent.
  Futures futures_;
};

}  // namespace fadeout::solving
