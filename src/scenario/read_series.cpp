#include <algorithm>
#include <cmath>

#include "scenario/names.hpp"
#include "scenario/places.hpp"
#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/table_labels.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/tables/units.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter knot_day{"days", "", "", Kind::day, -10 * max_days, 10 * max_days};
constexpr Parameter knot_time{"days", "", "", Kind::real, knot_day.min, knot_day.max};
constexpr Parameter period{"period", "", "", Kind::real, 1, max_days};

struct Knot {
  double day;
  double value;
  Where where;
};

/// Checks the knots of one site, and returns them as its rows.
using TakeKnots = std::function<SiteRows(std::vector<Knot>)>;

/// Reads the rows of a series. A month's or a week's value lies in its middle, or with steps holds
/// from its first day.
SiteTable table_from_file(const Entry& entry, const std::filesystem::path& path,
                          const Series& series, Scenario& scenario, const Parameter& parameter,
                          const TakeKnots& take) {
  const Curve& curve = series.curve;
  const std::string key(parameter.key);
  TableChoices choices = read_table_choices(entry, scenario);
  if (const auto named = entry.find("column"))
    choices.names.push_back({key, named->text(), named->where()});
  Names roles = time_names();
  roles.insert(roles.begin() + 2, key);
  roles.emplace_back("site");

  InputTable table(path, roles, choices, scenario.remarks);
  leave_out_summary_rows(table, time_columns(table));
  const std::size_t column = table.require(key);
  std::vector<double> values = numbers(table, column);
  const std::size_t scale = series.slot(keys::scale).value();
  if (parameter.is_share() || &parameter == &keys::movement_scale) {
    convert_unless_scaled(table, column, values, scale, scenario);
  } else if (parameter.is_weather || is_set(scenario.values[scale])) {
    // Rain counts only in proportion to its mean, and a `scale` is the user's own conversion.
    take_unit(table, column);
  }
  // Gridded data are stored in single precision, and so hold such values as -1e-8 for no rain.
  const double noise = 1e-6 * std::abs(std::ranges::max(values));
  for (double& value : values) value = parameter.without_rounding_error(value, noise);
  const std::vector<RowTime> times =
      row_times(table, {scenario.start_date, scenario.days, curve.is_yearly(), !curve.is_yearly()});
  const SiteSplit split = series.place || !series.site.empty()
                              ? SiteSplit::none(table.rows())
                              : split_by_site(table, scenario, {.may_mean_other_sites = true});
  warn_of_missing_codes(table, column, values);
  if (split.split == Split::none)
    warn_of_groupings(table, find_groupings(table, middle_days(times)),
                      "are merged into one series");
  SiteTable all = split.table(scenario, [&](std::span<const std::size_t> rows) {
    std::vector<Knot> knots;
    for (const std::size_t row : rows) {
      const double day = curve.step ? times[row].first : times[row].day;
      if (const auto why = parameter.objection(values[row])) {
        reject(table.where(row), "{} = {}: {}", table.header()[column], number_text(values[row]),
               *why);
      }
      if (const auto why = knot_time.objection(day)) {
        reject(table.where(row), "day = {}: {}", number_text(day), *why);
      }
      knots.push_back({day, values[row], table.where(row)});
    }
    if (curve.period == 0 && !curve.step) {
      // The first and the last month are level out to their ends.
      const auto [first, last] =
          std::ranges::minmax(rows, {}, [&](std::size_t row) { return times[row].day; });
      for (const auto& [row, day] :
           {std::pair(first, times[first].first), std::pair(last, times[last].last)}) {
        if (day != times[row].day) knots.push_back({day, values[row], table.where(row)});
      }
    }
    return take(std::move(knots));
  });
  table.report();
  return all;
}

std::vector<Knot> inline_knots(const Entry& entry, const Scenario& scenario,
                               const Parameter& parameter) {
  for (const char* key : {"columns", "sheet"}) {
    if (const auto stray = entry.find(key))
      stray->fail("this describes a `file`, and there is none");
  }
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
void check_span(const std::vector<Knot>& knots, const Curve& curve, const Parameter& parameter,
                const Scenario& scenario) {
  const auto when = [&](double day) { return TimeFrame{scenario.start_date}.day_text(day); };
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
  } else if (first.day > (scenario.start_date && !scenario.start_date->has_leap_days() ? 1 : 0)) {
    reject(first.where, "the series starts on {}, after day 0; add a row, or set `period`",
           when(first.day));
  } else if (!curve.step && last.day < scenario.days) {
    reject(last.where, "the series ends on {}, before the last day, {}; {}", when(last.day),
           when(scenario.days),
           parameter.is_weather
               ? "add the missing rows, or repeat one year with period = 365"
               : "add a row, set `period`, or hold the last value with interpolation = \"step\"");
  }
}

/// Returns the names of the keys that can follow a series.
Names rates_of(const Schema& schema) {
  Names rates;
  for (const Parameter* key : schema.parameters) {
    if (key->kind == Kind::rate) rates.emplace_back(key->key);
  }
  if (std::ranges::count(schema.vector, Kind::rate, &Parameter::kind) > 0)
    rates.emplace_back("the rates of a [[vector]]");
  if (!schema.products.empty()) rates.emplace_back("the resistance to a [[drug]]");
  rates.emplace_back("movement.scale");
  return rates;
}

/// Returns the step between rows if most steps are about the same, and otherwise nothing.
std::optional<double> usual_step(const std::vector<double>& steps) {
  if (steps.size() < 3) return std::nullopt;
  const double usual = median_step(steps);
  const auto regular = std::ranges::count_if(
      steps, [&](double step) { return std::abs(step - usual) <= usual / 7; });
  return 2 * regular > std::ssize(steps) ? std::optional(usual) : std::nullopt;
}

/// Warns of rows that lie much further apart than the others, as when months without mosquitoes are
/// left out of a table.
void warn_of_gaps(std::vector<Knot> knots, const Series& series, bool is_file, Scenario& scenario) {
  const Curve& curve = series.curve;
  if (curve.period > 0)
    knots.push_back({knots[0].day + curve.period, knots[0].value, knots[0].where});
  std::vector<double> steps;
  for (std::size_t i = 1; i < knots.size(); ++i) steps.push_back(knots[i].day - knots[i - 1].day);
  const std::optional<double> usual = usual_step(steps);
  const TimeFrame frame{scenario.start_date};
  Names gaps;
  Where where;
  for (std::size_t i = 0; usual && i < steps.size(); ++i) {
    const Knot& before = knots[i];
    const Knot& after = knots[i + 1];
    // A level stretch needs no rows, if it is at 0 or was typed into the scenario.
    const bool is_level = before.value == after.value || curve.step;
    const bool is_in_run = curve.period > 0 || (after.day > 0 && before.day < scenario.days);
    if (steps[i] <= 2.5 * *usual || !is_in_run || (is_level && (before.value == 0 || !is_file)))
      continue;
    const bool wraps = curve.period > 0 && i + 1 == steps.size();
    if (gaps.empty()) where = before.where;
    gaps.push_back(fmt::format("{} days from {} on line {} to {} on line {}{}",
                               number_text(std::round(steps[i])), frame.day_text(before.day),
                               before.where.line, frame.day_text(wraps ? knots[0].day : after.day),
                               after.where.line, wraps ? ", around the end of the period" : ""));
  }
  if (gaps.empty()) return;
  scenario.remarks.doubt(
      series.name, where,
      "the rows are usually {} days apart, but the series {} {}; add the missing "
      "rows, with 0 where the rate was 0",
      number_text(std::round(*usual)),
      curve.step ? "holds one value for" : "draws a straight line across", listed(gaps, "and"));
}

/// Warns if the last row holds for over two months more than a row usually does, or if the table
/// ends before the run begins.
void warn_of_held_weather(const Series& series, const Curve& curve, const Knot& last,
                          Scenario& scenario) {
  constexpr double two_months = 61;
  const double held = scenario.days - last.day;
  if (curve.period > 0 || held <= curve.usual_gap() + (last.day < 0 ? 0 : two_months)) return;
  scenario.remarks.doubt(
      series.name, last.where,
      "the last row of series '{}' is for {}, so its {} of {} holds for {:.0f} days, to the end of "
      "the run; add the missing rows, or repeat one year with period = 365",
      series.name, TimeFrame{scenario.start_date}.day_text(last.day),
      scenario.slots[series.target].key, number_text(last.value), held);
}

void read_rows(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario,
               Series& series) {
  const Parameter& parameter = *scenario.slots[series.target].parameter;
  const std::optional<Entry> file = entry.find("file");
  const std::optional<Entry> stored = entry.find("rows");
  if (file.has_value() + stored.has_value() + (entry.find("values") || entry.find("days")) != 1)
    entry.fail("expected either `file`, or `days` with `values`");
  const TakeKnots take = [&](std::vector<Knot> knots) {
    std::ranges::stable_sort(knots, {}, &Knot::day);
    if (!scenario.is_stored) check_span(knots, series.curve, parameter, scenario);
    warn_of_gaps(knots, series, file.has_value(), scenario);
    Curve own = series.curve;
    for (const Knot& knot : knots) {
      own.days.push_back(knot.day);
      own.values.push_back(knot.value);
    }
    if (parameter.is_weather) warn_of_held_weather(series, own, knots.back(), scenario);
    return SiteRows{std::move(own.days), std::move(own.values)};
  };
  if (stored) {
    series.table =
        read_stored_rows(*stored, columns::of_series, std::array{knot_time, parameter}, scenario);
  } else if (file) {
    series.table = table_from_file(entry, folder / file->text(), series, scenario, parameter, take);
  } else {
    series.table = {Split::none, 0, {take(inline_knots(entry, scenario, parameter))}};
    warn_of_year_as_day(entry.require("days"), series.name + ".days", scenario);
  }
  if (series.table.split() == Split::places) {
    if (const auto why = objection_to_own_value(scenario, series.target))
      entry.require("parameter").refuse(*why);
  }
  if (series.table.split() != Split::none) return;
  series.curve = series.curve_in(scenario.values);
  series.table = {};
}

void read_series(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario,
                 Series& series) {
  const Entry target = entry.require("parameter");
  if (const auto parts = scenario.split_place_key(target.text(), target.where())) {
    std::tie(series.place, series.target) = *parts;
    if (const auto why = objection_to_own_value(scenario, series.target)) target.refuse(*why);
  } else {
    series.target = scenario.slot_named(target.text(), target.where());
  }
  const Parameter& parameter = *scenario.slots[series.target].parameter;
  const auto owns = [&](const Section& section) {
    return section.slot(parameter) == series.target;
  };
  if (parameter.kind != Kind::rate || !(owns(scenario.parameters) || owns(scenario.movement) ||
                                        std::ranges::any_of(scenario.vectors, owns) ||
                                        std::ranges::any_of(scenario.products, owns))) {
    target.fail("only " + listed(rates_of(*scenario.schema), "and") + " can follow a series");
  }
  if (const auto site = entry.find("site")) series.site = site->text();
  for (const Series& other : scenario.series) {
    if (other.target == series.target && other.place == series.place &&
        (is_same_text(other.site, series.site) || other.site.empty() || series.site.empty())) {
      target.refuse(fmt::format("series '{}' sets it too; give each its own `site`", other.name));
    }
  }
  for (const Season& season : scenario.seasons) {
    if (const auto own = scenario.seasonal_slot(season, series.target);
        own && !series.place && is_set(scenario.values[*own])) {
      target.refuse(fmt::format("season '{}' sets it too; keep one of the two", season.name));
    }
  }

  Curve& curve = series.curve;
  if (const auto way = entry.find("interpolation")) {
    curve.step = way->choice(Names{"linear", "step"}) == 1;
  }
  if (const auto length = entry.find("period")) curve.period = length->number(period);
  read_rows(entry, folder, scenario, series);
}

}  // namespace

const std::vector<std::string>& series_keys() {
  static const Names keys{"name",       "parameter",     "site",   "file", "column",
                          "columns",    "where",         "sheet",  "days", "values",
                          "date_order", "interpolation", "period", "rows"};
  return keys;
}

void read_all_series(const Entry& root, const std::filesystem::path& folder, Scenario& scenario) {
  // Each series is checked against those before it.
  std::vector<Series> unread = std::exchange(scenario.series, {});
  for (const Entry& entry : unread.empty() ? std::vector<Entry>() : root.require("series").list()) {
    Series& series = unread[scenario.series.size()];
    read_series(entry, folder, scenario, series);
    scenario.series.push_back(std::move(series));
    if (const auto file = entry.find("file")) scenario.tables.push_back(folder / file->text());
  }
  const Names sites = scenario.sites();
  if (const auto entry = root.find("site")) {
    if (sites.empty()) entry->fail("no [[series]] names a site");
    scenario.site = sites[entry->choice(sites)];
  } else if (sites.size() > 1 && !root.find("fit")) {
    scenario.refuse({scenario.source},
                    "the series are for several sites; choose one with site = \"{}\"", sites[0]);
  } else if (!sites.empty()) {
    scenario.site = sites[0];
    scenario.site_is_assumed = sites.size() > 1;
  }
}

}  // namespace fadeout
