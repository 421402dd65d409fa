// The declaration of something that a model measures. Tallies, journals, the result file, export,
// sensitivity indices and the report all loop over these declarations.
//
// An outcome is one number for each run. A series is one number for each run and output day.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace fadeout {

/// The range of a quantity, which starts at 0. It decides how values are tallied and shown.
enum class Scale : std::uint8_t {
  probability,   ///< 1 if something happened in a run, and otherwise 0
  day,           ///< a day of the run
  share,         ///< a share of people, up to 1
  daily_chance,  ///< a probability per day
  incidence,     ///< events per person and day, up to 1
  people,        ///< up to the population
  events,        ///< up to one for each person and day of the run
  visits,        ///< up to one for each person, day and intervention
  cost,          ///< up to the unit costs of all those visits
  amount,        ///< anything else, up to Quantity::greatest
  real_events,   ///< as `events`, for the real people that the simulated stand for
  real_years,    ///< up to a long life for each of those events
  real_cost,     ///< as `cost`, for the real people
  gain,          ///< a difference between two strategies, which may be negative and is not tallied
};

/// The axis along which a series has several values on each day.
enum class Breakdown : std::uint8_t { none, age };

struct Quantity {
  std::string_view name;     ///< in the result file and in tables
  std::string_view label;    ///< as it would stand in a sentence
  std::string_view meaning;  ///< the data set's description
  Scale scale = Scale::share;
  std::string_view unit;
  double greatest = 0;  ///< Only Scale::amount needs this.
  Breakdown by = Breakdown::none;

  /// The first results revision that has this quantity. A study that was begun under an earlier one
  /// ends without it, so that its journals and shards stay readable.
  int since = 1;
  /// The name of an outcome's data set for single runs, if `name` is taken by the mean over them.
  std::string_view name_by_run;

  [[nodiscard]] constexpr std::string_view run_name() const {
    return name_by_run.empty() ? name : name_by_run;
  }
};

using Quantities = std::vector<const Quantity*>;

/// The quantities that the engine knows by name.
namespace quantities {

// clang-format off
inline constexpr Quantity fadeout_probability{"fadeout_probability", "the chance of fade-out",
    "chance of fade-out by the last day", Scale::probability};
inline constexpr Quantity fadeout_time{"fadeout_time", "the time to fade-out",
    "day of fade-out, or the last day if there is none", Scale::day, "days"};
inline constexpr Quantity final_prevalence{"final_prevalence", "final prevalence",
    "prevalence on the last day"};
inline constexpr Quantity peak_prevalence{"peak_prevalence", "peak prevalence",
    "highest prevalence on any day"};
inline constexpr Quantity new_cases{"new_cases", "new cases",
    "new cases over the whole run", Scale::events, "people"};

inline constexpr Quantity clinical_cases{.name = "clinical_cases", .label = "clinical cases",
    .meaning = "clinical cases over the whole run, treated or not",
    .scale = Scale::events, .unit = "people", .since = 3};
/// A model whose runs differ on day 0 has this outcome, and its mean is the baseline.
inline constexpr Quantity starting_prevalence{.name = "starting_prevalence", .label = "starting prevalence",
    .meaning = "prevalence on day 0, before that day's interventions", .since = 3};
inline constexpr Quantity prevalence{"prevalence", "prevalence",
    "share of people found positive"};
inline constexpr Quantity incidence{"incidence", "new cases",
    "new cases per person and day since the previous output day", Scale::incidence};
inline constexpr Quantity covert{"covert", "covert infections",
    "expected number of covert infections", Scale::people};
inline constexpr Quantity prevalence_by_age{.name = "prevalence", .label = "prevalence",
    .meaning = "mean prevalence in the age group", .by = Breakdown::age};
// clang-format on

}  // namespace quantities
}  // namespace fadeout
