// Reads surveys, whose rows are groups of people or single people.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenario/names.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/observation_readers.hpp"

namespace fadeout {
namespace {

using namespace observed;

constexpr std::string_view pooled = "are pooled as one";

/// Returns 1 for a positive result, 0 for a negative, `unset` for none, and nothing for other text.
std::optional<double> test_result(std::string_view cell) {
  static const std::set<std::string> yes{"1", "1.0",      "true", "t", "yes",
                                         "y", "positive", "pos",  "+"};
  static const std::set<std::string> no{"0", "0.0", "false", "f", "no", "n", "negative", "neg"};
  const std::string word = plain_name(cell);
  if (yes.contains(word) || no.contains(word)) return yes.contains(word) ? 1 : 0;
  // Beside "+", a dash would be a negative result, and not a missing one.
  return is_missing(cell) && cell != "-" ? std::optional(unset) : std::nullopt;
}

/// Reads a row for each person, as a survey of one. A person without a result has `examined` unset.
void read_people(InputTable& table, std::span<Survey> surveys) {
  const std::size_t column = table.require(positive.names());
  const auto refuse = [&](const Where& where, const std::string& why) {
    reject(
        where,
        "there is no column 'examined', and {}. Name the column of people examined, as in {}, or "
        "give one row for each person with '{}' as 0 or 1",
        why, table.remarks().how_to_name("examined", "NAME"), table.header()[column]);
  };
  std::set<int> days;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> result = test_result(table.cell(row, column));
    if (!result) {
      refuse(table.where(row),
             fmt::format("'{}' is not one person's result", table.cell(row, column)));
    }
    surveys[row].examined = is_set(*result) ? 1 : unset;
    surveys[row].prevalence = *result;
    days.insert(surveys[row].day);
  }
  for (const std::size_t other : table.unused_columns()) {
    const std::string& name = table.header()[other];
    if (looks_like_number(table.cell(0, other)) &&
        has_word(name, {"examined", "tested", "sampled", "screened", "slides", "people", "persons",
                        "count", "freq", "frequency", "total", "denominator"})) {
      refuse(table.where(), fmt::format("'{}' may count people", name));
    }
  }
  if (table.rows() < 2 * days.size()) refuse(table.where(), "most days have a single row");
}

/// Reads how many were found among how many, from two columns of counts.
void read_shares(InputTable& table, const ColumnSpec& part, const ColumnSpec& whole,
                 std::span<Survey> surveys) {
  const std::vector<double> found = part.read(table);
  const std::vector<double> people = whole.read(table);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (found[row] > people[row]) {
      reject(table.where(row), "{} {} is more than the {} {}", number_text(found[row]),
             part.parameter.key, number_text(people[row]), whole.parameter.key);
    }
    surveys[row].examined = people[row];
    surveys[row].prevalence = found[row] / people[row];
  }
}

void read_prevalences(InputTable& table, std::span<Survey> surveys) {
  const std::vector<double> shares = prevalence.read(table);
  std::vector<double> people(table.rows(), unset);
  if (examined.is_in(table)) {
    people = examined.read(table);
  } else if (fewest_examined.is_in(table)) {
    std::ranges::transform(fewest_examined.read(table), most_examined.read(table), people.begin(),
                           [](double a, double b) { return (a + b) / 2; });
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    surveys[row].examined = people[row];
    surveys[row].prevalence = shares[row];
  }
}

void read_conversions(InputTable& table, std::span<Survey> surveys) {
  read_shares(table, converted, negative, surveys);
  const std::vector<double> days = days_followed.read(table);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    surveys[row].days_followed = static_cast<int>(days[row]);
    if (days[row] <= surveys[row].day) continue;
    reject(table.where(row),
           "these infants were followed for {} days up to day {}, so from before day 0; give the "
           "time at which each interval ends, or start the run earlier",
           number_text(days[row]), surveys[row].day);
  }
}

/// Groups the rows that the model cannot tell apart. Without `by_age`, ages make no difference.
std::vector<std::vector<std::size_t>> alike_rows(std::span<const Survey> surveys, bool by_age) {
  std::map<std::tuple<int, std::string, double, double>, std::vector<std::size_t>> groups;
  for (std::size_t row = 0; row < surveys.size(); ++row) {
    const Survey& one = surveys[row];
    const AgeGroup age = by_age && one.age ? *one.age : AgeGroup{-1, -1};
    groups[{one.day, plain_name(one.site), age.from, age.to}].push_back(row);
  }
  std::vector<std::vector<std::size_t>> all;
  all.reserve(groups.size());
  for (auto& [key, rows] : groups) all.push_back(std::move(rows));
  return all;
}

/// Returns whether each day, site and age has at most one row for each result, as a table that
/// counts the negatives and the positives would. `results` has the column `positive`.
bool has_row_for_each_result(std::span<const Survey> surveys, std::span<const double> results) {
  bool has_pair = false;
  for (const std::vector<std::size_t>& rows : alike_rows(surveys, true)) {
    const auto positives =
        std::ranges::count_if(rows, [&](std::size_t row) { return results[row] == 1; });
    const auto negatives =
        std::ranges::count_if(rows, [&](std::size_t row) { return results[row] == 0; });
    if (positives > 1 || negatives > 1 || positives + negatives < std::ssize(rows)) return false;
    has_pair = has_pair || rows.size() == 2;
  }
  return has_pair;
}

void warn_of_frequencies(const InputTable& table, std::span<const Survey> surveys) {
  std::vector<double> results;
  results.reserve(surveys.size());
  for (const Survey& one : surveys) results.push_back(std::round(one.prevalence * one.examined));
  if (!has_row_for_each_result(surveys, results)) return;
  const std::string& name = table.header()[table.find(positive.names()).value()];
  table.remarks().doubt(name, table.where(),
                        "column '{}' is read as the number of positive people, but has a row with "
                        "0 and a row with 1 for each "
                        "survey; if the rows count the negative and the positive people, give one "
                        "row with examined and positive instead",
                        name);
}

/// Warns of a column that says what was found in each person. Choosing rows by it would drop the
/// negative people, so it needs other advice than a grouping. Returns whether it is such a column.
bool warn_of_findings(const InputTable& table, std::span<const Survey> people, std::size_t column) {
  std::set<std::string> of_negatives;
  for (std::size_t row = 0; row < people.size(); ++row) {
    if (people[row].prevalence == 0) of_negatives.insert(plain_name(table.cell(row, column)));
  }
  const std::string& name = table.header()[column];
  if (of_negatives.size() != 1 || names_a_place(name)) return false;
  table.remarks().doubt(name, table.where(),
                        "column '{}' is not used, so every kind of infection counts; to fit one "
                        "parasite, give a column `positive` that is 1 for it alone",
                        name);
  return true;
}

std::vector<Survey> add_up_people(std::span<const Survey> people, InputTable& table) {
  std::vector<Survey> surveys;
  for (const std::vector<std::size_t>& rows : alike_rows(people, true)) {
    Survey sum = people[rows[0]];
    sum.examined = 0;
    double positives = 0;
    for (const std::size_t row : rows) {
      if (!is_set(people[row].examined)) continue;
      ++sum.examined;
      positives += people[row].prevalence;
    }
    if (sum.examined == 0) continue;
    sum.prevalence = positives / sum.examined;
    surveys.push_back(std::move(sum));
  }
  std::vector<bool> has_no_result;
  for (const Survey& person : people) has_no_result.push_back(!is_set(person.examined));
  table.leave_out(has_no_result, "without a result");
  table.explain("each row is one person");
  return surveys;
}

void warn_of_unlabelled_totals(const InputTable& table, std::span<const Survey> surveys) {
  for (const std::vector<std::size_t>& rows : alike_rows(surveys, false)) {
    double people = 0;
    double positives = 0;
    for (const std::size_t row : rows) {
      people += surveys[row].examined;
      positives += surveys[row].examined * surveys[row].prevalence;
    }
    for (const std::size_t row : rows) {
      const Survey& one = surveys[row];
      if (rows.size() < 3 || positives == 0 || 2 * one.examined != people ||
          std::abs(2 * one.examined * one.prevalence - positives) > 0.5) {
        continue;
      }
      table.remarks().doubt("totals", one.where,
                            "this row is the sum of the others of its day, so its people count "
                            "twice; if it is a total, remove it");
    }
  }
}

/// Warns of two rows for the same day, site and ages, and names an unused column that differs.
void warn_of_repeats(const InputTable& table, std::span<const Survey> surveys) {
  const std::vector<std::size_t> unused = table.unused_columns();
  const auto is_age = [&](std::size_t column) { return names_an_age(table.header()[column]); };
  // Ages that were left out have their own warning.
  if (std::ranges::any_of(unused, is_age) && !surveys[0].age) return;
  for (const std::vector<std::size_t>& rows : alike_rows(surveys, true)) {
    if (rows.size() < 2) continue;
    const Survey& first = surveys[rows[0]];
    const Survey& second = surveys[rows[1]];
    std::vector<std::string> differing;
    for (const std::size_t column : unused) {
      if (table.cell(rows[0], column) != table.cell(rows[1], column))
        differing.push_back(table.header()[column]);
    }
    if (!differing.empty()) {
      table.remarks().doubt(differing[0], second.where,
                            "this row and line {} differ in '{}', which is not used, so they {}; "
                            "choose rows with `where`",
                            first.where.line, listed(differing, "and"), pooled);
    } else if (first.examined == second.examined && first.prevalence == second.prevalence) {
      table.remarks().doubt("repeats", second.where,
                            "this row repeats line {}, so its people count twice; keep one",
                            first.where.line);
    }
    if (!differing.empty()) return;
  }
}

}  // namespace

std::vector<Survey> read_surveys(InputTable& table, std::span<const RowTime> times,
                                 std::optional<std::size_t> site, bool model_has_ages) {
  std::vector<Survey> surveys;
  surveys.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    surveys.push_back({table.where(row), static_cast<int>(std::lround(times[row].day)),
                       site ? std::string(table.cell(row, *site)) : ""});
    if (times[row].is_year()) surveys.back().whole_year.emplace(times[row].first, times[row].last);
  }
  const bool are_conversions =
      converted.is_named_in(table) || !(positive.is_in(table) || prevalence.is_in(table));
  const bool are_counts =
      !are_conversions && positive.is_in(table) && !prevalence.is_named_in(table);
  const bool are_people = are_counts && !examined.is_in(table);
  if (are_conversions) {
    read_conversions(table, surveys);
  } else if (are_people) {
    read_people(table, surveys);
  } else if (are_counts) {
    read_shares(table, positive, examined, surveys);
  } else {
    read_prevalences(table, surveys);
  }
  if (!are_conversions) {
    const std::vector<std::optional<AgeGroup>> ages = read_ages(table, model_has_ages, are_people);
    for (std::size_t row = 0; row < surveys.size(); ++row) surveys[row].age = ages[row];
  }

  if (are_counts) warn_of_frequencies(table, surveys);
  std::vector<Grouping> groupings =
      are_people ? named_groupings(table) : find_groupings(table, middle_days(times));
  std::erase_if(groupings, [&](const Grouping& one) {
    return are_people && warn_of_findings(table, surveys, one.column);
  });
  warn_of_groupings(table, groupings, pooled);
  if (are_people) return add_up_people(surveys, table);
  warn_of_unlabelled_totals(table, surveys);
  if (groupings.empty()) warn_of_repeats(table, surveys);
  std::ranges::stable_sort(surveys, {}, &Survey::day);
  return surveys;
}

}  // namespace fadeout
