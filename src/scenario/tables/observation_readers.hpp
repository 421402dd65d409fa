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

/// Works out the days that counts stand for. The table must outlive it.
class CountReader {
 public:
  CountReader(InputTable& table, std::optional<StartDate> start, bool are_cumulative)
      : table_(table), start_(start), are_cumulative_(are_cumulative) {}

  /// Returns the column of cases or of running totals, with `unset` where a count is missing.
  std::vector<double> read_cases();

  /// Refuses a table of several outbreaks, whose rows would be interleaved into one.
  void refuse_groupings(std::span<const RowTime> times);

  /// Adds the counts of some rows to a series.
  void read(std::span<const RowTime> times, std::span<const double> cases,
            std::span<const std::size_t> rows, CountSeries& series,
            std::vector<std::string>& notes) const;

  /// Reads the whole table as one series.
  void read_all(std::span<const RowTime> times, Observations& observations);

 private:
  InputTable& table_;
  std::optional<StartDate> start_;
  bool are_cumulative_;
};

struct CountColumns {
  std::optional<std::size_t> site;
  std::optional<std::size_t> place;
  bool has_ages;  ///< whether the model tells ages apart
};

/// Returns the names of the columns that give a class of cases, or hold the cases of one.
std::vector<std::string> class_names();
bool has_columns_by_class(const InputTable& table);

void read_count_series(InputTable& table, std::span<const RowTime> times,
                       const CountColumns& columns, CountReader& reader,
                       Observations& observations);

}  // namespace fadeout
