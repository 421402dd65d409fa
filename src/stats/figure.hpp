// A mean with both kinds of doubt about it: the Monte Carlo error, which more runs narrow, and the
// range that the uncertain keys allow, which only better knowledge of them does.
#pragma once

#include <span>
#include <vector>

#include "stats/indices.hpp"

namespace fadeout {

/// The central 95% of the values that a mean takes over the samples of the uncertain keys.
struct KeyRange {
  double low = unset;
  double high = unset;

  [[nodiscard]] bool exists() const { return is_set(low); }
};

struct Figure : Interval {
  KeyRange range{};
};

/// Moves values towards their mean, until their variance is less by `noise`. An unknown noise
/// leaves them as they are.
void remove_noise(std::span<double> values, double noise);

/// Returns the samples' means with the replicates' noise taken out.
std::vector<double> without_noise(const Response& response);

/// Returns the central 95% of some values.
KeyRange central_range(std::vector<double> values);

/// Returns that range for the means without noise. It is a single value if they differ by no more
/// than noise may well make them.
KeyRange range_of(const Response& response);

/// Returns the range of extra cost over gain. A sample without gain has an infinite ratio.
KeyRange range_of_ratio(const Response& cost, const Response& gain);

/// Adds the figure of a district to a total. Districts share the samples, but not their noise.
void add_response(Response& total, const Response& part, double factor = 1);

/// Returns first - second for each sample. Each list has the replicates of one sample after
/// another, and the replicates that both have share their random streams.
Response paired_response(std::span<const double> first, std::span<const double> second,
                         std::size_t samples);

}  // namespace fadeout
