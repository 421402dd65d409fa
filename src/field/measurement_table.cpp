#include "field/measurement_table.hpp"

#include <algorithm>

#include "scenario/key_advice.hpp"
#include "scenario/names.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/text.hpp"
#include "simulation/setting_review.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t species_role = measured::count;

/// Returns the roles that a column can have: each measurement, and then "species".
Names role_names() {
  Names names;
  for (const ColumnSpec& measure : measured::columns) names.emplace_back(measure.parameter.key);
  names.emplace_back("species");
  return names;
}

std::size_t measurement_named(const std::string& name) {
  Names names = role_names();
  names.pop_back();
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    reject({"--set"}, "unknown measurement '{}'; {}", name, advise_on_key(name, names));
  return static_cast<std::size_t>(found - names.begin());
}

/// Returns, for each role, the names that its column may have.
std::vector<Names> column_names() {
  std::vector<Names> names;
  names.reserve(measured::columns.size() + 1);
  for (const ColumnSpec& measure : measured::columns) names.push_back(measure.names());
  names.push_back({"species"});
  return names;
}

Names all_names() {
  // The error for a missing header quotes the first few names, so the commonest come first.
  Names all{"parous", "man_biting_rate", "sporozoite_rate"};
  for (const Names& names : column_names()) {
    std::ranges::copy_if(names, std::back_inserter(all), [&](const std::string& name) {
      return std::ranges::count(all, name) == 0;
    });
  }
  all.insert(all.end(), {"day", "date", "day_of_year"});
  return all;
}

/// Returns the measurements that a column may be meant for, by a slip of spelling or a shorter
/// name.
Names similar_roles(const std::string& column) {
  const std::string plain = plain_name(column);
  Names roles = role_names();
  std::erase_if(roles, [&](const std::string& role) {
    return !is_misspelling(plain, role) &&
           (plain.size() < 4 || role.find(plain) == std::string::npos);
  });
  return roles;
}

}  // namespace

MeasurementTable::MeasurementTable(const EstimateRequest& request, Remarks& remarks)
    : table_(request.table, all_names(), request.choices, remarks) {
  for (const Names& names : column_names()) {
    // A column that is named for another measurement still gives its own.
    std::optional<std::size_t> column = table_.find(names);
    if (!column) column = table_.find_as_written(names[0]);
    columns_.push_back(column ? std::optional(table_.use(*column)) : std::nullopt);
  }
  read_measurements();
  apply_constants(request);
  choose_labels(request);
  table_.report();
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const double survival = rows_[row][measured::mosquito_survival];
    if (!is_set(survival) || survival <= 0 || survival >= least_natural_survival) continue;
    remarks.doubt("mosquito_survival", table_.where(row), "{}",
                  low_survival_text("mosquito_survival", survival));
  }
}

void MeasurementTable::read_measurements() {
  rows_.resize(table_.rows());
  for (std::size_t role = 0; role < measured::count; ++role) {
    const std::optional<std::size_t> column = columns_[role];
    const std::vector<double> values =
        column ? optional_numbers(table_, *column, measured::columns[role].parameter.is_whole())
               : std::vector(rows_.size(), unset);
    for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row][role] = values[row];
    if (column) warn_of_missing_codes(table_, *column, values);
  }
}

std::string MeasurementTable::species_of(std::size_t row) const {
  const std::optional<std::size_t> column = columns_[species_role];
  return column ? std::string(table_.cell(row, *column)) : "";
}

/// Fills empty cells from --set. A constant for one species takes precedence over one for all.
void MeasurementTable::apply_constants(const EstimateRequest& request) {
  for (const bool by_species : {true, false}) {
    for (const std::string& text : request.constants) {
      const auto [key, value] = split_assignment(text, "--set");
      const std::size_t dot = key.rfind('.');
      if ((dot != std::string::npos) != by_species) continue;
      const std::size_t role = measurement_named(key.substr(dot + 1));
      const double number = parse_number(value).value_or(unset);
      if (const auto why = measured::columns[role].parameter.objection(number)) {
        reject({"--set"}, "{} = {}: {}", key, value, *why);
      }
      bool met = false;
      for (std::size_t row = 0; row < rows_.size(); ++row) {
        if (by_species && plain_name(species_of(row)) != plain_name(key.substr(0, dot))) continue;
        met = true;
        if (!is_set(rows_[row][role])) rows_[row][role] = number;
      }
      if (!met) reject({"--set"}, "no row is of the species '{}'", key.substr(0, dot));
    }
  }
}

void MeasurementTable::choose_labels(const EstimateRequest& request) {
  std::vector<std::size_t> ignored;
  for (const std::string& name : request.ignored) {
    const std::optional<std::size_t> column = table_.find(name);
    if (!column)
      reject({"--ignore"}, "there is no column '{}'; {}", name, suggest(name, table_.header()));
    if (std::ranges::count(columns_, column) > 0) reject({"--ignore"}, "'{}' is not a label", name);
    ignored.push_back(*column);
  }
  for (std::size_t column = 0; column < table_.header().size(); ++column) {
    const std::string& name = table_.header()[column];
    const auto role =
        static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
    if (name.empty() || role < species_role || (role == species_role && request.sum_species) ||
        std::ranges::count(ignored, column) > 0)
      continue;
    if (std::ranges::count(implied::names, plain_name(name)) > 0) {
      notes_.push_back(fmt::format("Column '{}' is not read: it is worked out here.", name));
      continue;
    }
    if (const Names roles = similar_roles(name);
        role > species_role && !roles.empty() && !names_a_time(name)) {
      notes_.push_back(fmt::format(
          "Column '{}' is kept as a label; if it is {}, say so with {}.", name, listed(roles),
          table_.remarks().how_to_name(roles.size() == 1 ? roles[0] : "NAME", name)));
    }
    labels_.push_back(table_.use(column));
  }
}

}  // namespace fadeout
