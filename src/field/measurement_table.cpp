#include "field/measurement_table.hpp"

#include <algorithm>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t species_role = measured::count;

std::pair<std::string, std::string> split_assignment(const std::string& text, const char* option) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) reject({option}, "'{}': expected NAME=VALUE", text);
  return {std::string(trimmed(text.substr(0, equals))),
          std::string(trimmed(text.substr(equals + 1)))};
}

/// Returns the roles that a column can have: each measurement, and then "species".
Names role_names() {
  Names names;
  for (const ColumnSpec& measure : measured::columns) names.emplace_back(measure.parameter.key);
  names.emplace_back("species");
  return names;
}

std::size_t role_named(const std::string& name, const char* option, std::size_t roles) {
  Names names = role_names();
  names.resize(roles);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    reject({option}, "unknown measurement '{}'; {}", name, suggest(name, names));
  return static_cast<std::size_t>(found - names.begin());
}

/// Returns, for each role, the names that its column may have.
std::vector<Names> column_names(const EstimateRequest& request) {
  std::vector<Names> names;
  names.reserve(measured::columns.size() + 1);
  for (const ColumnSpec& measure : measured::columns) names.push_back(measure.names());
  names.push_back({"species"});
  for (const std::string& text : request.renamings) {
    const auto [role, column] = split_assignment(text, "--column");
    names[role_named(role, "--column", species_role + 1)] = {column};
  }
  return names;
}

Csv read_table(const EstimateRequest& request) {
  // The error for a missing header quotes the first few names, so the commonest come first.
  Names expected{"parous", "man_biting_rate", "sporozoite_rate"};
  for (const Names& names : column_names(request)) {
    std::ranges::copy_if(names, std::back_inserter(expected), [&](const std::string& name) {
      return std::ranges::count(expected, name) == 0;
    });
  }
  expected.insert(expected.end(), time_columns().begin(), time_columns().end());
  Csv table = Csv::read(request.table, expected);
  for (const std::string& text : request.renamings) {
    static_cast<void>(table.require(split_assignment(text, "--column").second));
  }
  return table;
}

}  // namespace

MeasurementTable::MeasurementTable(const EstimateRequest& request) : table_(read_table(request)) {
  for (const Names& names : column_names(request)) columns_.push_back(table_.find(names));
  read_measurements();
  apply_constants(request);
  choose_labels(request);
}

void MeasurementTable::read_measurements() {
  rows_.resize(table_.rows());
  for (std::size_t role = 0; role < measured::count; ++role) {
    const std::optional<std::size_t> column = columns_[role];
    const std::vector<double> values =
        column ? optional_numbers(table_, *column, measured::columns[role].parameter.is_whole())
               : std::vector(rows_.size(), unset);
    for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row][role] = values[row];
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
      const std::size_t role = role_named(key.substr(dot + 1), "--set", measured::count);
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
  const Names roles = role_names();
  for (std::size_t column = 0; column < table_.header().size(); ++column) {
    const std::string& name = table_.header()[column];
    const auto role =
        static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
    if (name.empty() || role < species_role || (role == species_role && request.sum_species))
      continue;
    if (std::ranges::count(implied::names, plain_name(name)) > 0) {
      notes_.push_back(fmt::format("Column '{}' is not read: it is worked out here.", name));
      continue;
    }
    if (const std::string hint = suggest(plain_name(name), roles);
        role > species_role && hint.ends_with('?') &&
        std::ranges::count(time_columns(), plain_name(name)) == 0) {
      notes_.push_back(fmt::format("Column '{}' is kept as a label; {}", name, hint));
    }
    labels_.push_back(column);
  }
}

}  // namespace fadeout
