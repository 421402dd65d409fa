#include <algorithm>
#include <numeric>

#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter knot_day{"days", "", "", Kind::day, -10 * max_days, 10 * max_days};
constexpr Parameter knot_time{"days", "", "", Kind::real, knot_day.min, knot_day.max};
constexpr Parameter period{"period", "", "", Kind::real, 1, max_days};
constexpr Parameter any_number{"", "", "", Kind::real, -unbounded};

struct Knot {
  double day;
  double value;
  Where where;
};

std::vector<Knot> knots_from_file(const Entry& entry, const std::filesystem::path& path,
                                  const Scenario& scenario, const Parameter& parameter) {
  const auto named = entry.find("column");
  const std::string column = named ? named->text() : std::string(parameter.key);
  const auto filter = entry.find("where");
  const std::vector<Entry> conditions = filter ? filter->members() : std::vector<Entry>{};
  Names expected = time_columns();
  expected.push_back(column);
  for (const Entry& condition : conditions) expected.push_back(condition.key());

  Csv table = Csv::read(path, expected);
  for (const Entry& condition : conditions) {
    table.keep_rows(
        table.require(condition.key()),
        condition.is_text() ? condition.text() : number_text(condition.number(any_number)));
  }
  const std::vector<double> values = numbers(table, table.require(column));
  const std::vector<double> days = row_days(table, scenario.start_date, read_date_order(entry));
  std::vector<Knot> knots;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (const auto why = parameter.objection(values[row])) {
      reject(table.where(row), "{} = {}: {}", column, number_text(values[row]), *why);
    }
    if (const auto why = knot_time.objection(days[row])) {
      reject(table.where(row), "day = {}: {}", number_text(days[row]), *why);
    }
    knots.push_back({days[row], values[row], table.where(row)});
  }
  return knots;
}

std::vector<Knot> inline_knots(const Entry& entry, const Scenario& scenario,
                               const Parameter& parameter) {
  const std::vector<double> values = entry.require("values").numbers(parameter);
  const std::vector<Entry> days = entry.require("days").list();
  if (days.size() != values.size()) {
    entry.fail(fmt::format("there are {} days but {} values", days.size(), values.size()));
  }
  std::vector<Knot> knots;
  for (std::size_t i = 0; i < days.size(); ++i) {
    const Parameter& time = days[i].is_number() ? knot_time : knot_day;
    knots.push_back({days[i].number(time, scenario.start_date), values[i], days[i].where()});
  }
  return knots;
}

/// Checks that the series covers every day of the run, and gives only one value for each.
void check_span(const std::vector<Knot>& knots, const Curve& curve, const Scenario& scenario) {
  const auto when = [&](double day) {
    std::string number = "day " + number_text(day);
    if (!scenario.start_date) return number;
    const Date date = *scenario.start_date + std::chrono::days(static_cast<int>(day));
    return fmt::format("{} ({})", iso_text(date), number);
  };
  for (std::size_t i = 1; i < knots.size(); ++i) {
    if (knots[i].day != knots[i - 1].day) continue;
    reject(knots[i].where,
           "{} is repeated: it is on line {} too; keep one row, or choose rows with `where`",
           when(knots[i].day), knots[i - 1].where.line);
  }
  const Knot& first = knots.front();
  const Knot& last = knots.back();
  if (curve.period > 0) {
    const Calendar calendar(curve.is_yearly() ? scenario.start_date : std::nullopt);
    const double span =
        calendar.without_leap_days(last.day) - calendar.without_leap_days(first.day);
    const double length = calendar.has_dates() ? days_per_year : curve.period;
    if (span > length || (span == length && last.value != first.value)) {
      reject(last.where, "{} lies a full period or more after the first row, {}; give one period",
             when(last.day), when(first.day));
    }
  } else if (first.day > 0) {
    reject(first.where, "the series starts on {}, after day 0; add a row, or set `period`",
           when(first.day));
  } else if (!curve.step && last.day < scenario.days) {
    reject(last.where,
           "the series ends on {}, before the last day, {}; add a row, set `period`, or hold the "
           "last value with interpolation = \"step\"",
           when(last.day), when(scenario.days));
  }
}

}  // namespace

const std::vector<std::string>& series_keys() {
  static const Names keys{"name", "parameter", "site",       "file",          "column", "where",
                          "days", "values",    "date_order", "interpolation", "period"};
  return keys;
}

DateOrder read_date_order(const Entry& table) {
  const auto entry = table.find("date_order");
  if (!entry) return DateOrder::unknown;
  return entry->choice(Names{"day_first", "month_first"}) == 0 ? DateOrder::day_first
                                                               : DateOrder::month_first;
}

void read_series(const Entry& entry, const std::filesystem::path& folder, const Scenario& scenario,
                 Series& series) {
  const Entry target = entry.require("parameter");
  series.target = scenario.slot_named(target.text(), target.where());
  const Parameter& parameter = *scenario.slots[series.target].parameter;
  const auto owns = [&](const Section& section) {
    return section.slot(parameter) == series.target;
  };
  if (parameter.kind != Kind::rate ||
      !(owns(scenario.parameters) || std::ranges::any_of(scenario.vectors, owns))) {
    target.fail("only a rate of [parameters] or of a [[vector]] can follow a series");
  }
  if (const auto site = entry.find("site")) series.site = site->text();
  for (const Series& other : scenario.series) {
    if (other.target == series.target &&
        (other.site == series.site || other.site.empty() || series.site.empty())) {
      target.fail(fmt::format("series '{}' sets it too; give each its own `site`", other.name));
    }
  }
  for (const Season& season : scenario.seasons) {
    if (const auto own = scenario.seasonal_slot(season, series.target);
        own && is_set(scenario.values[*own])) {
      target.fail(fmt::format("season '{}' sets it too; keep one of the two", season.name));
    }
  }

  Curve& curve = series.curve;
  if (const auto way = entry.find("interpolation")) {
    curve.step = way->choice(Names{"linear", "step"}) == 1;
  }
  if (const auto length = entry.find("period")) curve.period = length->number(period);
  const auto file = entry.find("file");
  if (file.has_value() == (entry.find("values") || entry.find("days"))) {
    entry.fail("expected either `file`, or `days` with `values`");
  }
  std::vector<Knot> knots = file
                                ? knots_from_file(entry, folder / file->text(), scenario, parameter)
                                : inline_knots(entry, scenario, parameter);
  std::ranges::stable_sort(knots, {}, &Knot::day);
  check_span(knots, curve, scenario);
  for (const Knot& knot : knots) {
    curve.days.push_back(knot.day);
    curve.values.push_back(knot.value);
  }
}

}  // namespace fadeout
