#include "scenario/tables/column_spec.hpp"

#include "scenario/tables/units.hpp"

namespace fadeout {

std::vector<std::string> ColumnSpec::names() const {
  std::vector<std::string> all{std::string(parameter.key)};
  all.insert(all.end(), aliases.begin(), aliases.end());
  return all;
}

std::vector<double> ColumnSpec::read(InputTable& table) const {
  static_cast<void>(numbers(table, table.require(names()), parameter.is_whole()));
  return read_optional(table);
}

std::vector<double> ColumnSpec::read_optional(InputTable& table) const {
  const std::optional<std::size_t> column = table.take(names());
  std::vector<double> values = column ? optional_numbers(table, *column, parameter.is_whole())
                                      : std::vector(table.rows(), unset);
  if (column && parameter.is_share()) convert_to_shares(table, *column, values);
  for (std::size_t row = 0; column && row < values.size(); ++row) {
    values[row] = parameter.without_rounding_error(values[row]);
    if (const auto why = is_set(values[row]) ? parameter.objection(values[row]) : std::nullopt) {
      reject(table.where(row), "{} = {}: {}", table.header()[*column], number_text(values[row]),
             *why);
    }
  }
  if (column) warn_of_missing_codes(table, *column, values);
  return values;
}

std::vector<std::string> expected_names(std::span<const ColumnSpec* const> measures,
                                        std::vector<std::string> others) {
  for (const ColumnSpec* measure : measures) {
    for (std::string& name : measure->names()) others.push_back(std::move(name));
  }
  return others;
}

}  // namespace fadeout
