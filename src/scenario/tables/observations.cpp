#include <algorithm>
#include <array>

#include "scenario/site_split.hpp"
#include "scenario/tables/age_labels.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/observation_readers.hpp"
#include "scenario/tables/summary_rows.hpp"

namespace fadeout {
namespace {

using namespace observed;

const std::vector<std::string> place_names{"place"};

std::vector<std::string> all_names(bool has_series) {
  std::vector<std::string> names = expected_names(
      std::array{&examined, &positive, &prevalence, &cases, &running_total, &fewest_examined,
                 &most_examined, &negative, &converted, &days_followed},
      {"day", "date"});
  for (const std::vector<std::string>& more : {time_names(), site_names, age_names()}) {
    std::ranges::copy_if(more, std::back_inserter(names),
                         [&](const std::string& name) { return name != "day" && name != "date"; });
  }
  if (!has_series) return names;
  std::ranges::copy(class_names(), std::back_inserter(names));
  names.push_back(place_names[0]);
  return names;
}

/// Returns whether the table holds surveys, and not counts of cases.
bool holds_surveys(const InputTable& table, bool has_series) {
  if (cases.is_named_in(table) || running_total.is_named_in(table)) return false;
  if (positive.is_in(table) || prevalence.is_in(table) || converted.is_in(table)) return true;
  if (has_series && has_columns_by_class(table)) return false;
  const Remarks& remarks = table.remarks();
  const std::optional<std::size_t> counted = table.find(cases.names());
  if (!counted && !running_total.is_in(table)) {
    reject(table.where(),
           "expected the columns examined and positive, or prevalence, or cases, or negative and "
           "converted; found {}. Say what your table calls them, as in {}",
           listed(table.header(), "and"), remarks.how_to_name("positive", "NAME"));
  }
  if (counted && examined.is_in(table)) {
    const std::string& name = table.header()[*counted];
    reject(table.where(),
           "beside 'examined', '{}' is ambiguous; for a survey of the community give {}, and for "
           "new cases among patients give {}",
           name, remarks.how_to_name("positive", name), remarks.how_to_name("cases", name));
  }
  return false;
}

void warn_of_ages_in_names(const InputTable& table) {
  for (const ColumnSpec* measure : {&prevalence, &positive}) {
    const std::optional<std::size_t> column = table.find(measure->names());
    const std::string name = column ? table.header()[*column] : "";
    if (const std::optional<AgeGroup> ages = ages_within(name)) {
      table.remarks().doubt(name, table.where(),
                            "column '{}' is compared with people of all ages; for the ages in its "
                            "name, add the columns age_from and age_to, with {:.4g} and {:.4g}",
                            name, ages->from, ages->to);
    }
  }
}

}  // namespace

Observations read_observations(const ObservationSource& source, const Scenario& scenario,
                               Remarks& remarks) {
  InputTable table(source.path, all_names(source.has_series), source.choices, remarks);
  const bool surveyed = holds_surveys(table, source.has_series);
  leave_out_summary_rows(table, time_columns(table));
  const std::vector<RowTime> times = row_times(
      table, {scenario.start_date, scenario.days, false, source.is_for_calibration && surveyed});
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (const double day = surveyed ? times[row].day : times[row].last; day < 0 || day > max_days) {
      reject(table.where(row),
             "this is day {}; expected a time from the start of the run on, which is {}",
             number_text(day), TimeFrame{scenario.start_date}.day_text(0));
    }
  }
  Observations observations;
  const bool has_ages = scenario.schema->capabilities.has(Capability::age_groups);
  std::optional<std::size_t> site;
  if (surveyed || source.has_series) site = table.take(site_names);
  const std::optional<std::size_t> place =
      source.has_series ? table.take(place_names) : std::nullopt;
  if (!site && (source.has_series || (source.is_for_calibration && surveyed)))
    site = column_naming_all_sites(table, scenario);
  if (site) table.use(*site);
  CountReader counts(table, scenario.start_date, source.is_cumulative);
  if (surveyed) {
    if (place && (site || !scenario.districts.names.empty())) {
      reject(table.where(),
             "a survey can name its district or its place, but not both; where a scenario has "
             "districts, each survey is of a whole one");
    }
    observations.surveys = read_surveys(table, times, site ? site : place, has_ages);
    if (has_ages && !observations.surveys[0].age) warn_of_ages_in_names(table);
  } else if (source.has_series) {
    read_count_series(table, times, {site, place, has_ages}, counts, observations);
  } else {
    counts.read_all(times, observations);
  }
  warn_of_weights(table);
  table.report();
  return observations;
}

}  // namespace fadeout
