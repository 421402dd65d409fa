#include "scenario/tables/levels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "scenario/names.hpp"

namespace fadeout {
namespace {

bool is_level(std::string_view label) {
  const std::vector<std::string> words = words_of(label);
  return !words.empty() && std::ranges::all_of(words, [](const std::string& word) {
    return has_word(word, {"adm",     "admin",  "level",     "national", "subnational", "country",
                           "pays",    "region", "regional",  "province", "provincial",  "provincia",
                           "state",   "county", "subcounty", "district", "distrito",    "lga",
                           "commune", "ward",   "village",   "facility"});
  });
}

bool names_levels(const std::string& name) {
  const std::vector<std::string> words = words_of(name);
  return has_word(name, {"level", "lvl", "niveau", "nivel", "adminlevel", "orgunitlevel"}) &&
         // A column such as orgunitlevel2 holds the names of one level.
         name.find_first_of("0123456789") == std::string::npos &&
         std::ranges::all_of(words, [](const std::string& word) {
           return word.starts_with("adm") || word.starts_with("org") || word.starts_with("geo") ||
                  has_word(word, {"level", "lvl", "niveau", "nivel", "unit", "area", "of"});
         });
}

/// Warns if a column gives each row's level of administration, and they differ.
bool warns_of_levels(const InputTable& table, std::size_t column) {
  std::map<std::string, std::size_t> counts;
  std::size_t usual = 0;
  for (std::size_t row = 0, most = 0; row < table.rows(); ++row) {
    if (table.cell(row, column).empty()) continue;
    const std::size_t count = ++counts[plain_name(table.cell(row, column))];
    if (count >= most) std::tie(usual, most) = std::pair(row, count);
  }
  const std::string& name = table.header()[column];
  const auto are = [&](auto test) {
    return std::ranges::all_of(counts, [&](const auto& one) { return test(one.first); });
  };
  // "District 1" and "District 2" are two places, but "admin1" and "admin2" are two levels.
  const auto is_surely_level = [](const std::string& label) {
    return is_level(label) && (label.find_first_of("0123456789") == std::string::npos ||
                               label.starts_with("adm") || label.starts_with("level"));
  };
  const bool is_named = names_levels(name) &&
                        (words_of(name).size() > 1 || name.size() > 6 || are(looks_like_number));
  if (counts.size() < 2 || (!is_named && !are(is_surely_level))) return false;
  table.remarks().doubt(name, table.where(),
                        "column '{}' shows rows of several levels of administration, so the people "
                        "of one that lies within another count twice; choose one level, as in {}",
                        name, table.remarks().how_to_choose(name, table.cell(usual, column)));
  return true;
}

/// Warns of a row that a column names as the parent of others, if it has as many people as they do.
bool warns_of_parents(const InputTable& table, std::size_t column, std::size_t name_column,
                      std::span<const double> people) {
  struct Children {
    double people = 0;
    int count = 0;
  };
  std::map<std::string_view, Children> by_parent;
  for (std::size_t row = 0; row < people.size(); ++row) {
    if (table.cell(row, column) == table.cell(row, name_column)) continue;
    Children& children = by_parent[table.cell(row, column)];
    children = {children.people + people[row], children.count + 1};
  }
  for (std::size_t row = 0; row < people.size(); ++row) {
    const std::string name(table.cell(row, name_column));
    const Children& children = by_parent[table.cell(row, name_column)];
    if (children.count < 2 || !(std::abs(children.people / people[row] - 1) < 0.002)) continue;
    table.remarks().doubt(name, table.where(row),
                          "'{}' has as many people as the {} rows that column '{}' puts in it; if "
                          "it is their total, remove it or choose rows with `where`",
                          name, children.count, table.header()[column]);
    return true;
  }
  return false;
}

}  // namespace

void warn_of_nested_rows(const InputTable& table, std::size_t name_column,
                         std::span<const double> people) {
  const std::vector<std::size_t> unused = table.unused_columns();
  if (std::ranges::any_of(unused, [&](std::size_t one) { return warns_of_levels(table, one); }) ||
      std::ranges::any_of(
          unused,
          [&](std::size_t one) { return warns_of_parents(table, one, name_column, people); }) ||
      people.size() < 3)
    return;
  const double sum = std::accumulate(people.begin(), people.end(), 0.0);
  for (const std::size_t row : {std::size_t{0}, table.rows() - 1}) {
    if (2 * people[row] != sum) continue;
    const std::string name(table.cell(row, name_column));
    table.remarks().doubt(name, table.where(row),
                          "'{}' has as many people as all the others together; if it is their "
                          "total, remove it, or it counts twice",
                          name);
  }
}

}  // namespace fadeout
