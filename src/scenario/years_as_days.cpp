// Finds days that are given as bare numbers, but look like years.
#include "scenario/readers.hpp"
#include "scenario/tables/row_times.hpp"

namespace fadeout {
namespace {

/// Collects the numbers other than 0 in a value, a list, a range or a distribution.
void collect_days(const Entry& entry, std::vector<double>& days) {
  for (std::vector<Entry> open{entry}; !open.empty();) {
    const Entry one = open.back();
    open.pop_back();
    if (one.is_number() && one.number(any_number) != 0) days.push_back(one.number(any_number));
    if (one.is_list()) std::ranges::copy(one.list(), std::back_inserter(open));
    if (!one.is_table()) continue;
    std::ranges::copy_if(one.members(), std::back_inserter(open), [](const Entry& member) {
      return contains({"from", "to", "min", "max", "mode", "mean", "values"}, member.key());
    });
  }
}

void warn(const Entry& entry, const std::string& key, double day, Scenario& scenario) {
  scenario.remarks.doubt(key, entry.where(),
                         "{0} = {1} is read as a day of the run, {2}, and not as a year; for the "
                         "year, write a date such as {1}-{3}",
                         key, number_text(day), TimeFrame{scenario.start_date}.day_text(day),
                         key == "days" || key.ends_with(".end") ? "12-31" : "01-01");
}

}  // namespace

void warn_of_year_as_day(const Entry& entry, const std::string& key, Scenario& scenario) {
  std::vector<double> days;
  collect_days(entry, days);
  const TimeFrame frame{scenario.start_date, scenario.days};
  // A year may also lie just outside the run, unless it is a round number of days.
  const auto is_year = [&](double day) {
    return frame.could_be_year(day) || (std::fmod(day, 10) != 0 && (frame.could_be_year(day + 1) ||
                                                                    frame.could_be_year(day - 1) ||
                                                                    frame.could_be_year(day - 2)));
  };
  if (!days.empty() && std::ranges::all_of(days, is_year)) {
    warn(entry, key, days.back(), scenario);
  }
}

void warn_of_year_as_length(const Entry& entry, Scenario& scenario) {
  constexpr int years_ahead = 50;
  const int days = scenario.days;
  const bool is_round = days % 100 == 0 || days % 360 == 0 || days % days_per_year == 0;
  if (entry.is_number() && !is_round &&
      TimeFrame{scenario.start_date, years_ahead * days_per_year}.could_be_year(days)) {
    warn(entry, "days", days, scenario);
  }
}

}  // namespace fadeout
