// What the search for one point's solution knows of its problem. It knows nothing of models or
// ranks.
#pragma once

#include <functional>

#include "parallel/block.hpp"
#include "stats/interval.hpp"

namespace fadeout::solving {

/// A search may use this many times the runs that `fadeout run` would give one point.
inline constexpr std::uint64_t effort = 300;

/// The sums over some replicates of one sample.
struct Sums {
  double sum = 0;
  double squares = 0;

  Sums& operator+=(const Sums& other) {
    sum += other.sum;
    squares += other.squares;
    return *this;
  }
};

/// If the key first acts late in a run, a replicate is one past and the mean of up to this many
/// futures. Replicates are then still independent, so their spread gives an honest error.
inline constexpr std::uint64_t most_futures = 16;

/// Asks for some replicates of every sample, at one value of the key.
struct Request {
  double value;
  Range replicates;
  std::uint64_t futures = 1;
};

/// Returns the sums for each request and each sample.
using Simulate = std::function<std::vector<std::vector<Sums>>(std::span<const Request>)>;

/// What one replicate gives.
enum class Reading : std::uint8_t {
  exact,      ///< the outcome itself, as the deterministic kernel does
  yes_or_no,  ///< 1 or 0
  noisy,      ///< any number whose mean is the outcome
};

struct Question {
  double min = 0;
  double max = 1;
  bool is_whole = false;
  double target = 0;
  bool is_probability = true;
  bool is_gain = false;  ///< whether the outcome is a gain, which may be negative
  Reading reading = Reading::yes_or_no;
  double tolerance = unset;
  std::size_t samples = 1;
  bool allows_open_interval = true;  ///< whether a solution's interval may reach beyond a bound
  std::uint64_t first_runs = 64;     ///< at each value at first, over all samples
  std::uint64_t max_replicates = 0;  ///< of each sample, over the whole search
  /// Returns the mean of one value for each sample, with its interval. One sample needs none.
  std::function<Interval(std::span<const double>)> over_samples;
  /// The share of a run that is the same at every value, or 0 if that is not worth sharing.
  double past_share = 0;

  [[nodiscard]] bool shares_past() const { return past_share > 0; }

  /// Returns whether the outcome meets the target by being at least that, and not at most.
  [[nodiscard]] bool wants_more() const { return is_probability || is_gain; }
};

}  // namespace fadeout::solving
