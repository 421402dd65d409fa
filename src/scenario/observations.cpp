#include "scenario/observations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scenario/column_spec.hpp"

namespace fadeout {
namespace {

const ColumnSpec examined{{"examined", "", "", Kind::whole, 1, 2e9},
                          {"n", "tested", "sample_size"}};
const ColumnSpec fewest_examined{{"n_min", "", "", Kind::real, 1, 2e9}};
const ColumnSpec most_examined{{"n_max", "", "", Kind::real, 1, 2e9}};
const ColumnSpec positive{{"positive", "", "", Kind::whole, 0, 2e9}, {"positives"}};
const ColumnSpec prevalence{{"prevalence", "", "", Kind::real, 0, 1}, {"parasite_rate"}};
const ColumnSpec cases{{"cases", "", "", Kind::whole, 0, 2e9}, {"new_cases"}};
const ColumnSpec age{{"model_age", "", "", Kind::real, 0, 200}, {"age"}};
const ColumnSpec age_from{{"age_from", "", "", Kind::real, 0, 200}, {"age_lo"}};
const ColumnSpec age_to{{"age_to", "", "", Kind::real, 0, 200}};
const ColumnSpec last_age{{"age_hi", "", "", Kind::real, 0, 199}};  // in completed years
const std::vector<std::string> site_names{"site", "village"};

bool has(const Csv& table, const ColumnSpec& measure) {
  return table.find(measure.names()).has_value();
}

std::vector<int> whole_days(const Csv& table, std::optional<Date> start, DateOrder order) {
  std::vector<int> days;
  for (const double day : row_days(table, start, order)) {
    if (day < 0 || day > max_days) {
      reject(table.where(days.size()),
             "this is day {}; expected a time from the start of the run on", number_text(day));
    }
    days.push_back(static_cast<int>(std::lround(day)));
  }
  return days;
}

void read_ages(const Csv& table, std::vector<Survey>& surveys) {
  const std::vector<double> single = age.read_optional(table);
  const std::vector<double> from = age_from.read_optional(table);
  const std::vector<double> to = age_to.read_optional(table);
  const std::vector<double> last = last_age.read_optional(table);
  if (const auto column = table.find("age_group");
      column && !has(table, age) && !has(table, age_from)) {
    reject(table.where(), "give ages as numbers, in the columns age_from and age_to");
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double end = is_set(to[row]) ? to[row] : last[row] + 1;
    if (is_set(single[row])) {
      surveys[row].age = AgeGroup{single[row], single[row]};
    } else if (is_set(from[row]) || is_set(end)) {
      const AgeGroup group{is_set(from[row]) ? from[row] : 0, is_set(end) ? end : 120};
      if (group.from >= group.to) reject(table.where(row), "age_to must be above age_from");
      surveys[row].age = group;
    }
  }
}

std::vector<Survey> read_surveys(const Csv& table, const std::vector<int>& days) {
  const bool counted = has(table, positive);
  const std::vector<double> found = (counted ? positive : prevalence).read(table);
  std::vector<double> people =
      counted || has(table, examined) ? examined.read(table) : examined.read_optional(table);
  if (!has(table, examined) && has(table, fewest_examined)) {
    std::ranges::transform(fewest_examined.read(table), most_examined.read(table), people.begin(),
                           [](double a, double b) { return (a + b) / 2; });
  }
  const std::optional<std::size_t> site = table.find(site_names);
  std::vector<Survey> surveys;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (counted && found[row] > people[row]) {
      reject(table.where(row), "{} positive is more than the {} examined", number_text(found[row]),
             number_text(people[row]));
    }
    surveys.push_back({table.where(row), days[row], site ? std::string(table.cell(row, *site)) : "",
                       std::nullopt, people[row], counted ? found[row] / people[row] : found[row]});
  }
  read_ages(table, surveys);
  std::ranges::stable_sort(surveys, {}, &Survey::day);
  return surveys;
}

void read_counts(const Csv& table, const std::vector<int>& days, Observations& observations) {
  const std::vector<double> counted = cases.read(table);
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return days[row]; });
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const int day = days[rows[i]];
    const int after = i == 0 ? 0 : days[rows[i - 1]];
    if (i > 0 && day == after) {
      reject(table.where(rows[i]), "day {} is repeated: it is on line {} too; add the two up", day,
             table.where(rows[i - 1]).line);
    }
    if (day > 0) observations.counts.push_back({after, day, counted[rows[i]]});
    if (day == 0 && counted[rows[i]] > 0) {
      observations.notes.emplace_back(
          "The cases of day 0 are not fitted: [initial] stands for them.");
    }
  }
  if (observations.counts.empty()) reject(table.where(), "there is no count after day 0");
}

}  // namespace

Observations read_observations(const std::filesystem::path& path, std::optional<Date> start,
                               DateOrder order) {
  std::vector<std::string> others = time_columns();
  others.insert(others.end(), site_names.begin(), site_names.end());
  const Csv table = Csv::read(
      path, expected_names(std::array{&examined, &positive, &prevalence, &cases, &age, &age_from},
                           others));
  const bool surveyed = has(table, positive) || has(table, prevalence);
  if (!surveyed && !has(table, cases)) {
    reject(table.where(),
           "expected the columns examined and positive, or prevalence, or cases; found {}",
           listed(table.header(), "and"));
  }
  if (!surveyed && has(table, examined)) {
    reject(table.where(),
           "beside 'examined', 'cases' is ambiguous; for a survey call it 'positive', "
           "and for an outbreak remove 'examined'");
  }
  const std::vector<int> days = whole_days(table, start, order);
  Observations observations;
  if (surveyed) {
    observations.surveys = read_surveys(table, days);
  } else {
    read_counts(table, days, observations);
  }
  return observations;
}

}  // namespace fadeout
