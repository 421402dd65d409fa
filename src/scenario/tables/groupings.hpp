// Finds unused columns that sort a table's rows into groups, such as places or parasite species,
// which a reader would otherwise mix.
#pragma once

#include "scenario/tables/input_table.hpp"

namespace fadeout {

struct Grouping {
  std::size_t column;
  std::string first;  ///< The labels of the first two groups serve as examples.
  std::string second;
  bool is_certain;  ///< whether the column's name, or the times of its rows, leave little doubt
};

/// A note says something about the record, and nothing about who was observed.
bool names_a_note(std::string_view column);
bool names_a_place(std::string_view column);
bool names_a_time(std::string_view column);
bool names_an_age(std::string_view column);

/// Returns the columns whose names or labels show that they hold places, parasites or tests.
std::vector<Grouping> named_groupings(const InputTable& table);

/// Returns those, and any other column whose groups overlap in time. `days` has each row's time.
std::vector<Grouping> find_groupings(const InputTable& table, std::span<const double> days);

/// Says which groups a column holds, that they would be `mixed`, and how to choose one.
std::string describe(const Grouping& grouping, const InputTable& table, std::string_view mixed);

void warn_of_groupings(const InputTable& table, std::span<const Grouping> groupings,
                       std::string_view mixed);

/// Warns of an unused column that says that rows should not count equally.
void warn_of_weights(const InputTable& table);

}  // namespace fadeout
