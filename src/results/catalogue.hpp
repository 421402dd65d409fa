// The data sets of a result. docs/reference/result-file.md describes them for users.
#pragma once

#include <array>

#include "design/design.hpp"
#include "results/sink.hpp"
#include "results/source.hpp"
#include "simulation/output_spec.hpp"
#include "stats/figure.hpp"

namespace fadeout {

/// The `fadeout_day` of a replicate that its point did not need.
inline constexpr std::int32_t not_run = -2;

/// All that decides which data sets a result has, and their sizes.
struct ResultShape {
  const Scenario& scenario;
  const Design& design;
  const OutputSpec& outputs;
  std::uint64_t replicates;    ///< the most per sample that any point has run
  std::uint64_t trajectories;  ///< the runs of each point whose prevalence is kept
  bool keeps_replicates;
  bool stops_at_precision;
  bool is_one_point = false;  ///< whether it is a summary, which has no design and only one point
};

/// A figure and the two ends of its interval.
using IntervalIds = std::array<ResultSink::Id, 3>;

/// The same, and under [uncertainty] the two ends of its range.
struct FigureIds {
  IntervalIds interval;
  std::optional<std::array<ResultSink::Id, 2>> range;
};

/// Holds the identifiers of a result's data sets. A data set that the study does not define is not
/// created.
struct Catalogue {
  using Id = ResultSink::Id;

  /// The data set that has an outcome's value for each run.
  struct ByRun {
    std::size_t outcome;
    Id id;
    bool is_flag;  ///< whether it holds the integers 0 and 1
  };

  /// The data sets by place.
  struct ByPlace {
    Id prevalence, transmission_factor, reproduction_rate;
    /// These follow OutputSpec::by_place. Only a probability has the ends of an interval.
    std::vector<IntervalIds> outcomes;
  };

  /// The data sets of a calibration to a table of surveys.
  struct Fit {
    Id observed, fitted, by_sample, error;
  };

  /// The data sets of [burden], in the orders of OutputSpec and of BurdenFigures.
  struct OfBurden {
    std::vector<FigureIds> totals, gains, by_year;
    std::vector<Id> by_age;
    Id by_item;
  };

  /// Adds the dimensions and the variables, and writes the coordinates and the design.
  Catalogue(ResultSink& sink, const ResultShape& shape);

  std::uint64_t replicates;   ///< the length of the replicate or repeat dimension
  std::size_t outcome_count;  ///< with the gains

  IntervalIds fadeout_probability;
  Id effective_runs, replicates_run, precision_reached, fadeout_day_median, outcome_mean;
  Id fadeout_day, day_faded_out, splitting_estimate;
  Id fadeout_by_day, prevalence_sd, prevalence_quantile, prevalence_trajectory;
  Id sample_mean, sample_noise, noise_share, index_verdict;
  std::vector<IntervalIds> indices;
  Id baseline_prevalence, transmission_factor;
  IntervalIds cases_averted;
  /// These hold the positions of a programme's outcomes, and their data sets by point. A mean
  /// without a position is 0, like the cost of a scenario that has no unit costs.
  std::vector<std::pair<std::size_t, IntervalIds>> chances;
  std::vector<std::pair<std::optional<std::size_t>, Id>> means;
  ByPlace places;
  Fit fit;
  OfBurden burden;
  std::vector<ByRun> by_run;
  std::vector<std::pair<SeriesChannels, Id>> series;
};

/// Adds the dimension `point`, with the names of the points and their keys.
void add_points(ResultSink& sink, const Scenario& scenario);

/// Adds a data set, and the two with the ends of its interval.
IntervalIds add_interval(ResultSink& sink, const std::string& name,
                         const std::vector<std::string>& dimensions, const std::string& meaning);

void write_intervals(ResultSink& sink, const IntervalIds& ids, std::uint64_t first,
                     std::span<const Interval> intervals);

/// Adds a figure's data sets. It has a range if the study has samples.
FigureIds add_figure(ResultSink& sink, const Quantity& quantity,
                     const std::vector<std::string>& dimensions, bool has_range);

void write_figure(ResultSink& sink, const FigureIds& ids, std::uint64_t at, const Figure& figure);

/// Returns the name of the data set that holds a series' mean.
std::string series_name(const Quantity& series);

/// Returns the name of the data set that holds a quantity for each place.
std::string name_by_place(const Quantity& quantity);

/// Returns the names of the sensitivity indices that a sampling gives.
std::vector<std::string> index_names(Sampling sampling);

struct Provenance {
  std::string command;
  int ranks = 1;
  int threads = 1;
  std::string simd;
  double seconds = 0;
  int revision = latest_revision;  ///< the earliest that gives these numbers
  std::vector<std::string> tables_read;
  std::vector<std::string> warnings;  ///< about the input
};

/// Sets the root attributes. `text` is the resolved scenario.
void describe(ResultSink& sink, const Scenario& scenario, const std::string& text,
              const Provenance& provenance);

/// Returns the lines of the attribute `warnings` or `tables_read`. A file may have neither.
std::vector<std::string> stored_lines(const ResultSource& file, const std::string& name);

}  // namespace fadeout
