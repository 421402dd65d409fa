#include "scenario/tables/row_times.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/names.hpp"
#include "scenario/parameter.hpp"
#include "scenario/period.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/year_column.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;
using Column = std::optional<std::size_t>;
using Times = std::vector<RowTime>;

const Names period_names{"period", "periodid", "periodcode", "periodname", "year_month"};
const Names week_names{"week", "iso_week"};
const Names dekad_names{"dekad", "dekade", "decade", "d\u00E9cade"};
const Names year_names{"year", "yr"};
const Names year_day_names{"day_of_year", "doy"};

Times as_times(std::span<const double> days) {
  Times times;
  times.reserve(days.size());
  for (const double day : days) times.push_back({day});
  return times;
}

class TimeReader {
 public:
  TimeReader(InputTable& table, const TimeFrame& frame)
      : table_(table),
        frame_(frame),
        date_(table.find("date")),
        day_(table.find("day")),
        year_day_(table.find(year_day_names)),
        period_(table.find(period_names)),
        week_(table.find(week_names)),
        dekad_(table.find(dekad_names)),
        month_(table.find("month")),
        year_(table.find(year_names)) {
    // Once the user has named a column for the time, only the year is taken from another.
    const std::array rivals{&date_, &day_, &year_day_, &period_, &week_, &dekad_, &month_};
    if (std::ranges::none_of(rivals, [&](Column* one) { return table.is_named(*one); })) return;
    // A dekad and its month make one time.
    if (dekad_ && (table.is_named(dekad_) || table.is_named(month_))) return;
    for (Column* one : rivals) {
      if (!table.is_named(*one)) one->reset();
    }
  }

  Times read() {
    if (date_ && frame_.start) return dates(*date_);
    if (holds_dekads()) return dekads();
    if (day_ && !month_) return frame_.start && holds_dates(*day_) ? dates(*day_) : run_days();
    if (year_day_) return year_days(*year_day_);
    if (date_) return dates(*date_);
    if (day_ && year_) return dates_in_parts();
    if (day_) {
      reject(table_.where(),
             "beside 'month', 'day' can be the day of the month or of the run; for the first add a "
             "column 'year', and for the second give {}",
             table_.remarks().how_to_name("day", name(*day_)));
    }
    for (const Column column : {period_, week_, month_}) {
      if (column && holds_dates(*column)) return dates(*column);
    }
    if (year_ && (week_ || month_)) return dates_in_parts();
    if (month_ && frame_.is_yearly) return months_of_any_year();
    if (year_ && !period_ && !month_ && !week_ && !dekad_ && frame_.takes_years)
      return whole_years();
    // Reading it as dates fails at its first cell, which the message then quotes.
    if (period_ && frame_.start) return dates(*period_);
    reject(table_.where(),
           "no column among {} gives the time; expected day, date, day_of_year, or year with month "
           "or week. If it has another name, give that as in {}",
           listed(table_.header(), "and"), how_to_name_time());
  }

  /// Reads a column of dates or periods. One date such as 25/04/1971 settles the order of the rest.
  Times dates(std::size_t column) {
    table_.use(column);
    DateOrder order = table_.date_order();
    std::vector<DateReadings> readings;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const DateReadings& read =
          readings.emplace_back(read_date(table_.cell(row, column), start().date()));
      if (order == DateOrder::unknown &&
          read.day_first.has_value() != read.month_first.has_value()) {
        order = read.day_first ? DateOrder::day_first : DateOrder::month_first;
      }
    }
    Times times;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::string_view cell = table_.cell(row, column);
      if (readings[row].day_first || readings[row].month_first) {
        times.push_back(
            {1.0 * start().day_of(settle(readings[row], order, cell, table_.where(row)))});
      } else if (const std::optional<Period> period = period_at(row, column)) {
        times.push_back(time_of(*period));
      } else {
        reject(
            table_.where(row),
            "column '{}' holds '{}'; expected a date such as 1971-04-03, a month such as 1971-04 "
            "or a week such as 1971W14{}",
            name(column), cell,
            parse_number(cell) ? "; if a spreadsheet wrote this, format the column as dates" : "");
      }
    }
    return times;
  }

 private:
  [[nodiscard]] const std::string& name(std::size_t column) const {
    return table_.header()[column];
  }

  [[nodiscard]] std::string how_to_name_time() const {
    for (const std::size_t column : table_.unused_columns()) {
      if (has_word(name(column), {"week", "epiweek", "wk", "semaine"}))
        return table_.remarks().how_to_name("week", name(column));
      if (has_word(name(column), {"month", "mois", "mes"}))
        return table_.remarks().how_to_name("month", name(column));
    }
    return table_.remarks().how_to_name("date", "NAME");
  }

  [[nodiscard]] StartDate start() const {
    if (!frame_.start)
      reject(table_.where(), "the table has dates, so the scenario needs a start_date");
    return *frame_.start;
  }

  /// Without dates, day 0 is a 1 January.
  [[nodiscard]] StartDate any_start() const { return frame_.start.value_or(Date{}); }

  static RowTime time_from(const StartDate& origin, const Period& period) {
    const auto day = [&](Date date) -> double { return origin.day_of(date); };
    return {day(period.middle), day(period.first), day(period.last)};
  }

  [[nodiscard]] RowTime time_of(const Period& period) const { return time_from(start(), period); }

  [[nodiscard]] std::optional<Period> period_at(std::size_t row, std::size_t column) const {
    return read_period(table_.cell(row, column), any_start().date(),
                       has_word(name(column), {"week", "epiweek"}));
  }

  [[nodiscard]] bool holds_dates(std::size_t column) const {
    const std::string_view cell = table_.cell(0, column);
    const DateReadings read = read_date(cell, any_start().date());
    return read.day_first || read.month_first ||
           (period_at(0, column) && (column != day_ || !parse_number(cell)));
  }

  static Date settle(const DateReadings& read, DateOrder order, std::string_view cell,
                     const Where& where) {
    const auto& [day_first, month_first] = read;
    if (order == DateOrder::unknown && day_first && month_first && day_first != month_first) {
      reject(where,
             "the date '{}' is ambiguous: it can be {} or {}; write it that way, or set "
             "date_order = \"day_first\" or \"month_first\"",
             cell, iso_text(*day_first), iso_text(*month_first));
    }
    const std::optional<Date> date = order == DateOrder::month_first ? month_first : day_first;
    if (!date) {
      reject(where, "the date '{}' does not fit the others, which put the {} first", cell,
             order == DateOrder::month_first ? "month" : "day");
    }
    return *date;
  }

  /// Reads a column of whole numbers from 0 to `greatest`, in which a month may have its name.
  std::vector<int> parts(std::size_t column, double greatest) {
    const Parameter range{"", "", "", Kind::whole, column == year_ ? 0.0 : 1.0, greatest};
    std::vector<int> values;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      std::string_view cell = table_.cell(row, column);
      if (column == week_ && cell.find_first_of("wW") == 0) cell.remove_prefix(1);
      const std::optional<int> month = column == month_ ? month_named(cell) : std::nullopt;
      const double value = month ? *month : parse_number(cell).value_or(unset);
      if (const auto why = range.objection(value)) {
        reject(table_.where(row), "column '{}' holds '{}'; {}", name(column),
               table_.cell(row, column), *why);
      }
      values.push_back(static_cast<int>(value));
    }
    table_.use(column);
    return values;
  }

  Times dates_in_parts() {
    const bool in_weeks = week_ && !day_;
    const std::vector<int> years = calendar_years(parts(*year_, 9999), start());
    const std::vector<int> within = in_weeks ? parts(*week_, 53) : parts(*month_, 12);
    const std::vector<int> days = day_ ? parts(*day_, 31) : std::vector<int>{};
    Times times;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      std::optional<Period> period =
          in_weeks ? week_of(years[row], within[row]) : month_of(years[row], within[row]);
      if (day_) {
        const std::optional<Date> date = make_date(years[row], within[row], days[row]);
        period = date ? std::optional(Period{*date, *date, *date}) : std::nullopt;
      }
      if (!period)
        reject(table_.where(row), "{} has no such {}", years[row], day_ ? "date" : "week");
      times.push_back(time_of(*period));
    }
    return times;
  }

  Times whole_years() {
    const StartDate origin = start();
    Times times;
    for (const int year : calendar_years(parts(*year_, 9999), origin)) {
      const double first = origin.new_year(year);
      const double last = origin.new_year(year + 1) - 1;
      times.push_back({std::floor((first + last) / 2), first, last});
    }
    return times;
  }

  /// A column named decade may also hold ten years, such as 1990.
  [[nodiscard]] bool holds_dekads() const {
    return dekad_ && !day_ && !year_day_ && !week_ && (year_ || frame_.is_yearly) &&
           parse_number(table_.cell(0, *dekad_)).value_or(unbounded) <= 36;
  }

  /// Reads thirds of a month, which count from 1 to 3 within it or from 1 to 36 within the year.
  Times dekads() {
    const StartDate origin = year_ ? start() : any_start();
    const std::vector<int> numbers = parts(*dekad_, 36);
    const bool is_within_month = month_ && std::ranges::max(numbers) <= 3;
    const std::vector<int> months = month_ ? parts(*month_, 12) : std::vector<int>{};
    const std::vector<int> years = year_ ? calendar_years(parts(*year_, 9999), origin)
                                         : std::vector(table_.rows(), origin.year());
    Times times;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const int month = is_within_month ? months[row] : (numbers[row] + 2) / 3;
      const auto period = dekad_of(years[row], month, (numbers[row] - 1) % 3 + 1);
      if (!period || (month_ && months[row] != month)) {
        reject(table_.where(row),
               "dekad {} is not in month {} of {}; expected 1 to 3 in each month, or 1 to 36 in "
               "the year",
               numbers[row], month_ ? months[row] : month, years[row]);
      }
      times.push_back(time_from(origin, *period));
    }
    return times;
  }

  /// Returns the first day from day 0 that has this place in the year, counted from 0. Without
  /// dates, day 0 is 1 January.
  [[nodiscard]] double first_occurrence(double position) const {
    const double day = position - std::floor(common_year_position(any_start().date()));
    return day - days_per_year * std::floor(day / days_per_year);
  }

  Times months_of_any_year() {
    const StartDate origin = any_start();
    Times times;
    for (const int month : parts(*month_, 12))
      times.push_back(time_from(origin, month_of(origin.year(), month).value()));
    return times;
  }

  Times run_days() {
    const std::vector<double> days = numbers(table_, table_.use(*day_));
    if (std::ranges::all_of(days, [&](double day) { return frame_.could_be_year(day); })) {
      table_.remarks().doubt(name(*day_), table_.where(0),
                             "column '{}' counts days, so {} is {}; for years, write dates",
                             name(*day_), number_text(days[0]), frame_.day_text(days[0]));
    }
    const YearColumn years(table_, frame_, year_);
    if (!years.restarts_each_year(days)) return as_times(days);
    // One year's label may also stand for a season that runs on into the next.
    if (frame_.is_yearly || !years.has_several()) {
      table_.remarks().doubt(name(*year_), table_.where(),
                             "column '{}' counts from day 0, which does not agree with '{}'; if it "
                             "is the day of the year, call it day_of_year",
                             name(*day_), name(*year_));
      return as_times(days);
    }
    table_.remarks().doubt(
        name(*year_), table_.where(),
        "column '{}' starts afresh in each '{}', so it is read as the day of the "
        "year, from 1; to say so, call it day_of_year",
        name(*day_), name(*year_));
    return year_days(*day_);
  }

  Times year_days(std::size_t column) {
    std::vector<double> days = numbers(table_, table_.use(column));
    for (std::size_t row = 0; row < days.size(); ++row) {
      if (days[row] < 1 || days[row] > days_per_year + 1) {
        reject(table_.where(row), "day_of_year = {}; expected 1 to 366", number_text(days[row]));
      }
    }
    if (YearColumn(table_, frame_, year_).place_in_years(days)) return as_times(days);
    for (double& day : days) day = first_occurrence(day - 1);
    return as_times(days);
  }

  InputTable& table_;
  const TimeFrame& frame_;
  Column date_;
  Column day_;
  Column year_day_;
  Column period_;
  Column week_;
  Column dekad_;
  Column month_;
  Column year_;
};

}  // namespace

bool TimeFrame::could_be_year(double day) const {
  return start && day == std::floor(day) && day >= std::max(start->year(), 1000) &&
         day <= year_of(start->date_of(days));
}

std::string TimeFrame::day_text(double day) const {
  std::string number = "day " + number_text(day);
  if (!start) return number;
  return fmt::format("{} ({})", iso_text(start->date_of(static_cast<int>(day))), number);
}

const std::vector<std::string>& time_names() {
  static const Names all = [] {
    Names names{"day", "date", "month"};
    for (const Names* more :
         {&year_day_names, &year_names, &week_names, &period_names, &dekad_names}) {
      names.insert(names.end(), more->begin(), more->end());
    }
    return names;
  }();
  return all;
}

std::vector<std::size_t> time_columns(const InputTable& table) {
  std::vector<std::size_t> columns;
  for (const std::string& name : time_names()) {
    if (const Column column = table.find(name)) columns.push_back(*column);
  }
  return columns;
}

std::vector<RowTime> row_times(InputTable& table, const TimeFrame& frame) {
  return TimeReader(table, frame).read();
}

std::vector<RowTime> column_dates(InputTable& table, std::size_t column, const TimeFrame& frame) {
  return TimeReader(table, frame).dates(column);
}

std::vector<double> middle_days(std::span<const RowTime> times) {
  std::vector<double> days;
  days.reserve(times.size());
  for (const RowTime& time : times) days.push_back(time.day);
  return days;
}

}  // namespace fadeout
