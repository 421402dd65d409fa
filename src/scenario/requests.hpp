// The tables of a scenario that say what is asked of the model: which values to try, what to keep,
// and what to fit or solve for.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenario/sections.hpp"
#include "scenario/tables/table_choices.hpp"

namespace fadeout {

/// A key and the values that it takes: in turn on a grid, or one per row of a table of draws.
struct Axis {
  std::size_t slot;
  std::vector<double> values;
};

inline constexpr double max_points = 1e7;

/// A named set of values that replace the scenario's own.
struct Strategy {
  std::string name;
  Where where;
  std::map<std::size_t, double> values;  ///< by slot
};

/// The rows of [points]. Each column has one value for each name.
struct Districts {
  std::vector<std::string> names;
  std::vector<Axis> columns;
  /// Whether the rows are no districts, but settings to compare, as an optimiser's are. Those share
  /// their random streams, and nobody extends them.
  bool are_trials = false;
  bool are_chosen = false;  ///< whether `where` picked them from a larger table
};

enum class Family : std::uint8_t {
  uniform,
  loguniform,
  normal,
  lognormal,
  beta,
  gamma,
  triangular,
  choice
};

/// An uncertain key. `arguments` follow family_arguments(), and `unset` marks those left out.
struct UncertainKey {
  std::size_t slot;
  Family family = Family::choice;
  std::vector<double> arguments;
  std::vector<double> values;  ///< the choices, or the column of a table of draws
};

enum class Sampling : std::uint8_t { random, lhs, sobol, morris, table, posterior };
inline const std::vector<std::string> sampling_names{"random", "lhs",   "sobol",
                                                     "morris", "table", "posterior"};

/// Uncertain keys that count as one.
struct KeyGroup {
  std::string name;
  std::vector<std::size_t> slots;
};

struct Posterior;

struct Uncertainty {
  Sampling sampling = Sampling::lhs;
  std::size_t samples = 0;
  std::vector<UncertainKey> keys;  ///< empty: there is no uncertainty
  std::vector<KeyGroup> groups;

  // The rest is for Sampling::posterior, and scenario/posterior.hpp fills it in.
  Where where{};
  std::filesystem::path file{};  ///< It is empty if the scenario's text holds the posterior.
  std::shared_ptr<const Posterior> posterior{};
  std::vector<std::optional<std::size_t>> fitted_slots{};  ///< Those of [fit] itself have none.
  std::size_t draw_slot = 0;
  std::size_t posterior_keys = 0;  ///< how many of `keys` it gives; they come first
};

struct Estimator {
  bool splitting = false;
  double precision = 0;  ///< 0: run every replicate
  std::size_t particles = 1000;
  std::string outcome;  ///< the chance that `precision` and the headline are about; it may be empty
};

/// Ages in years, from `from` up to but not including `to`. If the two are equal, the group is the
/// cohort that reached that age on the last 1 January.
struct AgeGroup {
  double from;
  double to;

  bool operator==(const AgeGroup&) const = default;
};

struct Output {
  int every = 5;
  std::vector<double> quantiles{0.025, 0.25, 0.5, 0.75, 0.975};
  std::size_t trajectories = 10;
  bool replicates = true;
  bool covert = false;
  int compression = 0;  ///< the deflate level of the result file, or 0 for none
  std::vector<AgeGroup> age_groups;
  std::optional<int> elimination_days;

  /// Returns the days without an indigenous case that count as elimination. WHO asks for three
  /// years.
  [[nodiscard]] int days_for_elimination() const {
    return elimination_days.value_or(3 * days_per_year);
  }
};

struct FittedKey {
  std::size_t slot;
  double min = unset;  ///< The two ends are unset if the user gave a distribution.
  double max = unset;
  UncertainKey prior{};

  /// Returns whether the range is so wide that each factor of ten in it weighs the same.
  [[nodiscard]] bool is_logarithmic() const { return min > 0 && max >= 100 * min; }
};

/// A table of observations, and how to read it.
struct ObservationSource {
  std::filesystem::path path;
  TableChoices choices;
  bool is_cumulative = false;  ///< whether its counts of cases are running totals
  /// If so, a survey may be of a whole year, and any column may name the districts.
  bool is_for_calibration = false;
  /// If so, the counts may be of several sites, places, ages and classes.
  bool has_series = false;
};

struct FitRequest {
  Where where;
  std::vector<ObservationSource> sources;  ///< It is empty if there are no keys to fit.
  bool is_bayesian = false;
  std::size_t samples = 1024;
  std::size_t particles = 0;  ///< 0: a pilot chooses
  bool chi_square = false;
  /// Whether a survey on the day of a round came before it. It is empty if the user did not say.
  std::optional<bool> surveys_before_rounds;
  Section counting;  ///< `reporting`, and the other keys that say how runs are observed
  std::vector<FittedKey> keys;
};

struct SolveRequest {
  Where where;
  std::size_t slot;
  double min;
  double max;
  std::string outcome;
  double target;
  double tolerance = unset;  ///< the half-width of the interval to aim for, in the key's unit
};

}  // namespace fadeout
