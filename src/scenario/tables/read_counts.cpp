// Reads counts of new cases, and works out the days that each count stands for.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "scenario/names.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/observation_readers.hpp"

namespace fadeout {
namespace {

/// A row of the table. Its cases are unset if the count is missing.
struct Report {
  Where where;
  RowTime time;
  CaseCount count;
};

std::vector<Report> reports_in_order(const InputTable& table, std::span<const RowTime> times,
                                     std::span<const double> counted,
                                     std::span<const std::size_t> rows) {
  std::vector<Report> reports;
  for (const std::size_t row : rows) {
    const auto last = static_cast<int>(std::lround(times[row].last));
    reports.push_back({table.where(row), times[row], {0, last, counted[row]}});
  }
  std::ranges::stable_sort(reports, {}, [](const Report& one) { return one.count.last; });
  for (std::size_t i = 0; i < reports.size(); ++i) {
    Report& one = reports[i];
    const int before = i == 0 ? 0 : reports[i - 1].count.last;
    if (i > 0 && (one.count.last == before || one.time.first <= before)) {
      reject(one.where,
             "day {} is repeated: it is on line {} too; choose rows with `where`, or if both are "
             "parts of one count, add them up",
             before, reports[i - 1].where.line);
    }
    one.count.after = one.time.is_period() ? static_cast<int>(one.time.first) - 1 : before;
  }
  return reports;
}

/// Turns running totals into new cases. A missing total only lengthens the next count's days.
void take_differences(std::vector<Report>& reports) {
  std::erase_if(reports, [](const Report& one) { return !is_set(one.count.cases); });
  for (std::size_t i = reports.size(); i-- > 1;) {
    CaseCount& own = reports[i].count;
    const CaseCount& before = reports[i - 1].count;
    if (own.cases < before.cases) {
      reject(reports[i].where, "the running total falls from {} to {}; it can only rise",
             number_text(before.cases), number_text(own.cases));
    }
    own = {before.last, own.last, own.cases - before.cases};
  }
  if (!reports.empty()) reports[0].count.after = std::min(reports[0].count.after, 0);
}

/// Warns of a count that stands for far more days than most, as it does when a row is missing.
void warn_of_gaps(std::span<const Report> reports, Remarks& remarks) {
  std::vector<int> lengths;
  for (const Report& one : reports.subspan(1)) lengths.push_back(one.count.last - one.count.after);
  if (lengths.size() < 2) return;
  std::ranges::sort(lengths);
  const int usual = lengths[(lengths.size() - 1) / 2];
  const auto regular =
      std::ranges::count_if(lengths, [&](int days) { return 9 * std::abs(days - usual) <= usual; });
  if (3 * regular < 2 * std::ssize(lengths)) return;
  for (const Report& one : reports) {
    const int days = one.count.last - one.count.after;
    if (one.time.is_period() || !is_set(one.count.cases) || days < 1.75 * usual) continue;
    remarks.doubt("gaps", one.where,
                  "this count stands for all {} days since {}, where most stand for {}; if "
                  "nothing was reported for the earlier days, add a row on day {} with NA",
                  days, one.count.after == 0 ? "day 0" : "the row before", usual,
                  one.count.last - usual);
  }
}

/// Warns of dates such as 2019-03-01 that stand for the month which starts on them.
void warn_of_first_days(std::span<const Report> reports, std::optional<StartDate> start,
                        Remarks& remarks) {
  if (!start || reports.size() < 3) return;
  const auto date_of = [&](const Report& one) { return start->date_of(one.count.last); };
  if (!std::ranges::all_of(
          reports, [&](const Report& one) { return iso_text(date_of(one)).ends_with("-01"); }))
    return;
  const std::string date = iso_text(date_of(reports[0]));
  remarks.doubt("date", reports[0].where,
                "a count is of the days up to its date, so {} stands for the month before; for the "
                "month that starts on it, write {}",
                date, date.substr(0, date.size() - 3));
}

}  // namespace

std::vector<double> CountReader::read_cases() {
  const bool has_totals =
      observed::running_total.is_named_in(table_) || !observed::cases.is_in(table_);
  std::vector<double> cases =
      (has_totals ? observed::running_total : observed::cases).read_optional(table_);
  are_cumulative_ = are_cumulative_ || has_totals;
  if (are_cumulative_) {
    table_.explain("the counts are running totals");
    return cases;
  }
  const std::string& name = table_.header()[table_.find(observed::cases.names()).value()];
  if (has_word(name, {"cum", "cumul", "cumulative", "cumulated", "running"})) {
    table_.remarks().doubt(name, table_.where(),
                           "column '{}' is fitted as new cases; if it is a running total, put "
                           "cumulative = true under [fit]",
                           name);
  }
  return cases;
}

void CountReader::refuse_groupings(std::span<const RowTime> times) {
  constexpr std::string_view merged = "would be merged into one series";
  const std::vector<Grouping> groupings = find_groupings(table_, middle_days(times));
  for (const Grouping& grouping : groupings) {
    const std::string& name = table_.header()[grouping.column];
    if (!grouping.is_certain || table_.remarks().is_confirmed(name)) continue;
    reject(table_.where(), "{}. {}", describe(grouping, table_, merged),
           table_.remarks().how_to_confirm(name));
  }
  warn_of_groupings(table_, groupings, "are merged into one series");
}

void CountReader::read(std::span<const RowTime> times, std::span<const double> cases,
                       std::span<const std::size_t> rows, CountSeries& series,
                       std::vector<std::string>& notes) const {
  std::vector<Report> reports = reports_in_order(table_, times, cases, rows);
  if (are_cumulative_) {
    take_differences(reports);
  } else {
    warn_of_gaps(reports, table_.remarks());
    warn_of_first_days(reports, start_, table_.remarks());
  }
  const auto note = [&](const char* text) {
    if (std::ranges::count(notes, text) == 0) notes.emplace_back(text);
  };
  for (const Report& one : reports) {
    const CaseCount& count = one.count;
    if (!is_set(count.cases)) continue;
    if (count.last > 0 && count.after >= -1) {
      series.counts.push_back({std::max(count.after, 0), count.last, count.cases});
      series.rows.push_back(one.where);
    } else if (count.last > 0) {
      note("The first count is not fitted: it begins before day 0.");
    } else if (count.cases > 0) {
      note("The cases of day 0 are not fitted: [initial] stands for them.");
    }
  }
}

void CountReader::read_all(std::span<const RowTime> times, Observations& observations) {
  const std::vector<double> cases = read_cases();
  refuse_groupings(times);
  std::vector<std::size_t> rows(cases.size());
  std::iota(rows.begin(), rows.end(), 0);
  CountSeries series;
  read(times, cases, rows, series, observations.notes);
  observations.counts = std::move(series.counts);
  std::vector<bool> is_missing;
  is_missing.reserve(cases.size());
  for (const double one : cases) is_missing.push_back(!is_set(one));
  table_.leave_out(is_missing, "without a count");
  if (observations.counts.empty()) reject(table_.where(), "there is no count after day 0");
}

}  // namespace fadeout
