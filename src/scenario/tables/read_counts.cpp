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

/// Refuses a table of several outbreaks, whose rows would be interleaved into one.
void refuse_groupings(InputTable& table, std::span<const RowTime> times) {
  constexpr std::string_view merged = "would be merged into one series";
  const std::vector<Grouping> groupings = find_groupings(table, middle_days(times));
  for (const Grouping& grouping : groupings) {
    const std::string& name = table.header()[grouping.column];
    if (!grouping.is_certain || table.remarks().is_confirmed(name)) continue;
    reject(table.where(), "{}. {}", describe(grouping, table, merged),
           table.remarks().how_to_confirm(name));
  }
  warn_of_groupings(table, groupings, "are merged into one series");
}

std::vector<Report> reports_in_order(const InputTable& table, std::span<const RowTime> times,
                                     std::span<const double> counted) {
  std::vector<Report> reports;
  for (std::size_t row = 0; row < table.rows(); ++row) {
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

void read_counts(InputTable& table, std::span<const RowTime> times, std::optional<StartDate> start,
                 bool are_cumulative, Observations& observations) {
  const bool has_totals =
      observed::running_total.is_named_in(table) || !observed::cases.is_in(table);
  const std::vector<double> counted =
      (has_totals ? observed::running_total : observed::cases).read_optional(table);
  refuse_groupings(table, times);
  std::vector<Report> reports = reports_in_order(table, times, counted);
  if (are_cumulative || has_totals) {
    take_differences(reports);
    table.explain("the counts are running totals");
  } else {
    const std::string& name = table.header()[table.find(observed::cases.names()).value()];
    if (has_word(name, {"cum", "cumul", "cumulative", "cumulated", "running"})) {
      table.remarks().doubt(name, table.where(),
                            "column '{}' is fitted as new cases; if it is a running total, put "
                            "cumulative = true under [fit]",
                            name);
    }
    warn_of_gaps(reports, table.remarks());
    warn_of_first_days(reports, start, table.remarks());
  }
  std::vector<bool> is_missing;
  is_missing.reserve(counted.size());
  for (const double cases : counted) is_missing.push_back(!is_set(cases));
  table.leave_out(is_missing, "without a count");

  for (Report& one : reports) {
    CaseCount& count = one.count;
    if (!is_set(count.cases)) continue;
    if (count.last > 0 && count.after >= -1) {
      observations.counts.push_back({std::max(count.after, 0), count.last, count.cases});
    } else if (count.last > 0) {
      observations.notes.emplace_back("The first count is not fitted: it begins before day 0.");
    } else if (count.cases > 0) {
      observations.notes.emplace_back(
          "The cases of day 0 are not fitted: [initial] stands for them.");
    }
  }
  if (observations.counts.empty()) reject(table.where(), "there is no count after day 0");
}

}  // namespace fadeout
