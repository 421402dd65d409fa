#include "field/species_groups.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenario/names.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Rows = std::vector<std::size_t>;
using ColumnNumbers = std::vector<std::size_t>;

std::vector<Rows> groups_by(const MeasurementTable& table, const ColumnNumbers& columns) {
  std::map<std::vector<std::string>, std::size_t> positions;
  std::vector<Rows> all;
  for (std::size_t row = 0; row < table.rows().size(); ++row) {
    std::vector<std::string> key;
    for (const std::size_t column : columns)
      key.push_back(plain_name(table.csv().cell(row, column)));
    const auto [entry, is_new] = positions.emplace(key, all.size());
    if (is_new) all.emplace_back();
    all[entry->second].push_back(row);
  }
  return all;
}

std::size_t species_among(const MeasurementTable& table, const Rows& rows) {
  std::set<std::string> names;
  for (const std::size_t row : rows) names.insert(plain_name(table.species_of(row)));
  return names.size();
}

/// Warns of labels, such as a number caught, that differ between the species of one place and time.
/// It adds the labels one by one, from the most general. A label is suspect if it splits groups
/// that already had each species once, or leaves no two species together.
void warn_of_separating_labels(const MeasurementTable& table, ColumnNumbers labels) {
  const std::vector<std::string>& header = table.csv().header();
  const auto is_place_or_time = [&](std::size_t column) {
    return names_a_place(header[column]) || names_a_time(header[column]);
  };
  std::map<std::size_t, std::size_t> distinct;
  for (const std::size_t column : labels) {
    distinct[column] = is_place_or_time(column) ? 0 : groups_by(table, {column}).size();
  }
  std::ranges::stable_sort(labels, {}, [&](std::size_t column) { return distinct[column]; });
  const auto repeats_species = [&](const Rows& rows) {
    return species_among(table, rows) < rows.size();
  };
  const auto mixes_species = [&](const Rows& rows) { return species_among(table, rows) > 1; };
  ColumnNumbers kept;
  std::vector<Rows> groups = groups_by(table, kept);
  for (const std::size_t column : labels) {
    kept.push_back(column);
    std::vector<Rows> finer = groups_by(table, kept);
    const bool is_suspect = !is_place_or_time(column) && finer.size() > groups.size() &&
                            std::ranges::any_of(groups, mixes_species) &&
                            (std::ranges::none_of(groups, repeats_species) ||
                             std::ranges::none_of(finer, mixes_species));
    if (!is_suspect) {
      groups = std::move(finer);
      continue;
    }
    kept.pop_back();
    table.csv().remarks().doubt(header[column], table.csv().where(),
                                "column '{}' differs between the species, so it keeps them from "
                                "being summed; to sum them, add --ignore={}",
                                header[column], shell_quoted(header[column]));
  }
}

/// Warns of two spellings of one label, which would keep its species apart.
void warn_of_spellings(const MeasurementTable& table, std::size_t column) {
  constexpr std::size_t max_labels = 500;
  const InputTable& csv = table.csv();
  const std::vector<Rows> groups = groups_by(table, {column});
  for (std::size_t i = 0; i < std::min(groups.size(), max_labels); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const std::string one(csv.cell(groups[i][0], column));
      const std::string_view other = csv.cell(groups[j][0], column);
      // Two places can have similar names, but then each usually has all the species.
      const bool is_rare = std::min(groups[i].size(), groups[j].size()) == 1;
      if (!is_rare || looks_like_number(one) || names_a_time(csv.header()[column]) ||
          !is_misspelling(one, other) || std::min(one.size(), other.size()) < 5 ||
          one[one.size() - 2] == ' ') {
        continue;
      }
      csv.remarks().doubt(one, csv.where(groups[i][0]),
                          "'{}' and '{}' are summed apart; if they are the same, spell them alike",
                          one, other);
    }
  }
}

void warn_of_unnamed_species(const MeasurementTable& table, const ColumnNumbers& labels) {
  const InputTable& csv = table.csv();
  for (const std::size_t column : labels) {
    const std::vector<Rows> groups = groups_by(table, {column});
    const std::string& name = csv.header()[column];
    const auto is_mosquito = [&](const Rows& rows) {
      return has_word(csv.cell(rows[0], column),
                      {"anopheles", "gambiae", "funestus", "arabiensis"});
    };
    if (groups.size() < 2 || !(has_word(name, {"species", "vector", "taxon"}) ||
                               std::ranges::any_of(groups, is_mosquito))) {
      continue;
    }
    csv.remarks().doubt(name, csv.where(),
                        "column '{}' is kept as a label, so its rows are not summed; if it holds "
                        "the species, add {}",
                        name, csv.remarks().how_to_name("species", name));
  }
}

/// Returns whether a row's biting rate or density is the sum of those of two or more other rows.
bool is_sum_of_others(const MeasurementTable& table, std::size_t row, const Rows& rows) {
  return rows.size() > 2 &&
         std::ranges::any_of(std::array{measured::man_biting_rate, measured::mosquito_density},
                             [&](std::size_t role) {
                               double sum = 0;
                               int parts = 0;
                               for (const std::size_t other : rows) {
                                 sum += table.rows()[other][role];
                                 parts += table.rows()[other][role] > 0 ? 1 : 0;
                               }
                               return parts > 2 &&
                                      std::abs(sum - 2 * table.rows()[row][role]) < 1e-9 * sum;
                             });
}

Rows without_totals(const MeasurementTable& table, const Rows& rows) {
  const InputTable& csv = table.csv();
  Rows species;
  std::ranges::copy_if(rows, std::back_inserter(species),
                       [&](std::size_t row) { return !is_summary_label(table.species_of(row)); });
  if (species.empty()) return rows;
  const auto is_complex = [](const std::string& label) {
    return has_word(label, {"gambiae"}) && has_word(label, {"l", "sl", "lato", "complex"});
  };
  const auto is_member = [&](std::size_t row) {
    const std::string label = table.species_of(row);
    return !is_complex(label) && has_word(label, {"gambiae", "arabiensis", "coluzzii"});
  };
  for (const std::size_t row : rows) {
    const std::string label = table.species_of(row);
    if (is_summary_label(label)) {
      csv.remarks().doubt(label, csv.where(row),
                          "row '{}' is left out of the sum, as a total of the other species; to "
                          "count it, give it another label",
                          label);
    } else if (is_complex(label) && std::ranges::any_of(species, is_member)) {
      csv.remarks().doubt(label, csv.where(row),
                          "row '{}' is summed beside species that belong to that complex; if it "
                          "includes them, leave out one or the other with --where",
                          label);
    } else if (is_sum_of_others(table, row, species)) {
      csv.remarks().doubt(label.empty() ? "totals" : label, csv.where(row),
                          "row '{}' is summed as a species, but has as many mosquitoes as the "
                          "others together; if it is their total, call it Total",
                          label);
    }
  }
  return species;
}

}  // namespace

std::vector<SpeciesGroup> species_groups(const MeasurementTable& table) {
  ColumnNumbers labels = table.labels();
  std::erase(labels, table.species_column());
  if (table.species_column()) {
    warn_of_separating_labels(table, labels);
    for (const std::size_t column : labels) warn_of_spellings(table, column);
  } else {
    warn_of_unnamed_species(table, labels);
  }
  std::vector<SpeciesGroup> all;
  for (const Rows& rows : groups_by(table, labels))
    all.push_back({rows, without_totals(table, rows)});
  return all;
}

}  // namespace fadeout
