// The data sets of a result file. docs/result-file.md describes them for users.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "results/hdf5/writer.hpp"

namespace fadeout {

/// `fadeout_day` of a replicate that its point did not need.
inline constexpr std::int32_t not_run = -2;

/// A figure and the two ends of its interval.
using IntervalIds = std::array<Hdf5Writer::Id, 3>;

/// The variables that results go to. One that the study does not define is not in the file.
struct Catalogue {
  using Id = Hdf5Writer::Id;

  /// Adds the dimensions and the variables, and writes the coordinates and the design.
  Catalogue(Hdf5Writer& file, const Experiment& experiment, std::uint64_t max_replicates);

  std::uint64_t replicates;  ///< the length of that dimension
  std::size_t outcome_count;

  IntervalIds fadeout_probability;
  Id effective_runs, replicates_run, precision_reached, fadeout_day_median, outcome_mean;
  Id fadeout_day, new_cases, final_prevalence, peak_prevalence, splitting_estimate;
  Id fadeout_by_day, prevalence_sd, prevalence_quantile, prevalence_trajectory, prevalence_by_age;
  std::vector<Id> channel_means;
  Id sample_mean, sample_noise, noise_share, index_verdict;
  std::vector<IntervalIds> indices;
};

/// The data sets of the sensitivity indices that a method gives.
std::vector<std::string> index_names(Method method);

struct Provenance {
  std::string command;
  int ranks = 1;
  int threads = 1;
  std::string simd;
  double seconds = 0;
  int revision = latest_revision;  ///< of the numbers
};

/// The root attributes. `text` is the resolved scenario.
void describe(Hdf5Writer& file, const Scenario& scenario, const std::string& text,
              const Provenance& provenance);

}  // namespace fadeout
