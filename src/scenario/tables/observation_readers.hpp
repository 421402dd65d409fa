// The parts of read_observations().
#pragma once

#include "scenario/tables/column_spec.hpp"
#include "scenario/tables/observations.hpp"
#include "scenario/tables/row_times.hpp"

namespace fadeout {

namespace observed {

inline const ColumnSpec examined{{"examined", "", "", Kind::whole, 1, 2e9},
                                 {"n", "tested", "sample_size"}};
inline const ColumnSpec fewest_examined{{"n_min", "", "", Kind::real, 1, 2e9}};
inline const ColumnSpec most_examined{{"n_max", "", "", Kind::real, 1, 2e9}};
inline const ColumnSpec positive{{"positive", "", "", Kind::whole, 0, 2e9}, {"positives"}};
inline const ColumnSpec prevalence{{"prevalence", "", "", Kind::real, 0, 1}, {"parasite_rate"}};
inline const ColumnSpec negative{{"negative", "", "", Kind::whole, 1, 2e9},
                                 {"originally_negative", "negatives"}};
inline const ColumnSpec converted{{"converted", "", "", Kind::whole, 0, 2e9}, {"conversions"}};
inline const ColumnSpec days_followed{{"days", "", "", Kind::whole, 1, 3650}, {"interval_days"}};
inline const ColumnSpec cases{{"cases", "", "", Kind::whole, 0, 2e9}, {"new_cases"}};
inline const ColumnSpec running_total{{"cumulative_cases", "", "", Kind::whole, 0, 2e9}};
inline const std::vector<std::string> site_names{"site", "village"};

}  // namespace observed

/// Reads surveys of prevalence, or of conversions, in the order of their days. `site` is the column
/// that names their sites.
std::vector<Survey> read_surveys(InputTable& table, std::span<const RowTime> times,
                                 std::optional<std::size_t> site, bool model_has_ages);

/// Returns the names of the columns that can give ages.
std::vector<std::string> age_names();

/// Returns each row's ages, if it has any. A person's own age gives the year of life that holds it.
std::vector<std::optional<AgeGroup>> read_ages(InputTable& table, bool model_has_ages,
                                               bool are_people);

void read_counts(InputTable& table, std::span<const RowTime> times, std::optional<StartDate> start,
                 bool are_cumulative, Observations& observations);

}  // namespace fadeout
