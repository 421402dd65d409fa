#include "scenario/tables/input_table.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "scenario/key_advice.hpp"
#include "scenario/names.hpp"
#include "scenario/tables/units.hpp"
#include "scenario/tables/workbook/sheet.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

Names with_users_names(std::span<const std::string> roles, const TableChoices& choices) {
  Names names(roles.begin(), roles.end());
  for (const TableChoices::Name& name : choices.names) names.push_back(name.column);
  for (const TableChoices::Condition& condition : choices.conditions)
    names.push_back(condition.column);
  return names;
}

std::string_view without_stops(std::string_view label) {
  constexpr std::string_view stops = ".,;:!?*_\"'";
  label.remove_prefix(std::min(label.find_first_not_of(stops), label.size()));
  return label.substr(0, label.find_last_not_of(stops) + 1);
}

/// The rows that hold one label in a column.
struct Occurrences {
  std::size_t first = 0;
  std::size_t count = 0;
  bool is_kept = false;
};

Csv table_in(std::string bytes, const std::string& source, const Names& expected,
             const TableChoices& choices, const Remarks& remarks) {
  if (!choices.text && is_workbook(bytes)) {
    Sheet sheet = read_sheet(bytes, source, choices.sheet, remarks);
    return {std::move(sheet.rows), std::move(sheet.source), expected};
  }
  if (!choices.sheet.empty())
    reject({source}, "this is no .xlsx workbook, so it has no sheet '{}'", choices.sheet);
  if (!choices.text) bytes = decode_text(bytes, source);
  return {bytes, source, expected};
}

}  // namespace

InputTable::InputTable(ThinnedFile file, const std::string& source,
                       std::span<const std::string> roles, const TableChoices& choices,
                       Remarks& remarks)
    : Csv(table_in(std::move(file.bytes), source, with_users_names(roles, choices), choices,
                   remarks)),
      remarks_(&remarks),
      date_order_(choices.date_order),
      repeats_(std::move(file.repeats)),
      is_used_(header().size()),
      is_unit_settled_(header().size()) {
  for (const TableChoices::Name& name : choices.names) name_column(name, roles);
  account_for_comments();
  for (const TableChoices::Condition& condition : choices.conditions) keep_rows(condition);
  warn_of_hidden_rows();
}

InputTable::InputTable(const std::filesystem::path& path, std::span<const std::string> roles,
                       const TableChoices& choices, Remarks& remarks)
    : InputTable(choices.text
                     ? ThinnedFile{*choices.text}
                     : read_thinned(path, with_users_names(roles, choices), choices.conditions),
                 path.string(), roles, choices, remarks) {}

InputTable::InputTable(std::string bytes, const std::string& source,
                       std::span<const std::string> roles, const TableChoices& choices,
                       Remarks& remarks)
    : InputTable(ThinnedFile{std::move(bytes)}, source, roles, choices, remarks) {}

std::size_t InputTable::weight_of(std::size_t row) const {
  const auto found = repeats_.empty() ? repeats_.end() : repeats_.find(where(row).line);
  return found == repeats_.end() ? 1 : 1 + found->second;
}

std::optional<std::size_t> InputTable::find_in_header(const std::string& name,
                                                      bool named_too) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  const std::string plain = plain_name(name);
  for (std::size_t column = 0; column < header().size(); ++column) {
    if (!named_too && is_named(column)) continue;
    if (header()[column] == name) exact.push_back(column);
    if (plain_name(header()[column]) == plain) alike.push_back(column);
  }
  if (exact.size() == 1) return exact[0];
  if (alike.size() > 1) {
    reject(where(), "columns {} and {} are both named '{}'; rename one", alike[0] + 1, alike[1] + 1,
           name);
  }
  return alike.empty() ? std::nullopt : std::optional(alike[0]);
}

std::size_t InputTable::own_column(const std::string& name) const {
  auto column = find_in_header(name, true);
  if (!column) column = find(name);
  if (!column) reject(where(), "there is no column '{}'; {}", name, suggest(name, header()));
  return *column;
}

void InputTable::name_column(const TableChoices::Name& name, std::span<const std::string> roles) {
  if (std::ranges::count(roles, name.role) == 0) {
    reject(name.where, "no column of this table can stand for '{}'; {}", name.role,
           advise_on_key(name.role, roles));
  }
  named_[name.role] = own_column(name.column);
}

void InputTable::account_for_comments() {
  std::size_t count = 0;
  for (const Row& line : comments()) {
    if (line.line < where().line) continue;
    ++count;
    const bool could_be_row =
        !line.comment.starts_with("# ") && (std::ranges::any_of(line.cells, looks_like_number) ||
                                            looks_like_number(line.cells[0].substr(1)));
    if (!could_be_row) continue;
    remarks_->doubt("#", {where().source, line.line},
                    "row '{}' is left out as a comment, like any that starts with #; to use it, "
                    "remove the # or put quotes around its label",
                    line.cells[0]);
  }
  if (count > 0) rows_left_out_.push_back(fmt::format("{} of comment", count));
}

void InputTable::warn_of_hidden_rows() const {
  for (std::size_t row = 0; row < rows(); ++row) {
    if (!is_hidden(row)) continue;
    return remarks_->doubt("hidden rows", where(row),
                           "this row is hidden in the workbook, but hidden rows are used like any "
                           "other; to leave them out, delete them, or choose rows with `where`");
  }
}

void InputTable::keep_rows(const TableChoices::Condition& condition) {
  const std::size_t column = use(own_column(condition.column));
  const std::string& name = header()[column];
  std::map<std::string, Occurrences> labels;
  std::vector<bool> is_dropped(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string label(cell(row, column));
    if (label.empty()) reject(where(row), "column '{}' is empty; fill it in on every row", name);
    Occurrences& own = labels.try_emplace(label, Occurrences{row}).first->second;
    if (std::exchange(own.count, own.count + weight_of(row)) == 0) {
      own.is_kept = std::ranges::any_of(
          condition.values, [&](const std::string& value) { return matches(label, value); });
    }
    is_dropped[row] = !own.is_kept;
  }

  for (const std::string& value : condition.values) {
    std::size_t found = 0;
    for (const auto& [label, own] : labels) found += matches(label, value) ? own.count : 0;
    Names others;
    for (const auto& [label, own] : labels) {
      others.push_back(label);
      if (own.is_kept || parse_number(value)) continue;
      if (without_stops(plain_name(label)) == without_stops(plain_name(value))) {
        reject(
            where(own.first),
            "{} = '{}' differs from '{}' in punctuation alone; spell them alike, or further apart",
            name, label, value);
      }
      // Two places can have similar names, but then they usually have about as many rows.
      if (unaccented(label) == unaccented(value) ||
          (2 * own.count <= found && is_misspelling(label, value))) {
        remarks_->doubt(label, where(own.first),
                        "{} = '{}' is left out, though it is nearly '{}'; if they are the same, "
                        "spell them alike",
                        name, label, value);
      }
    }
    if (found == 0)
      reject(where(), "no row has {} = '{}'; {}", name, value, suggest(value, others));
  }
  leave_out(is_dropped, "with another " + name);
}

std::optional<std::size_t> InputTable::find(std::span<const std::string> names) const {
  for (const std::string& name : names) {
    if (const auto named = named_.find(name); named != named_.end()) return named->second;
  }
  for (const std::string& name : names) {
    if (const auto column = find_in_header(name, false)) return column;
  }
  return std::nullopt;
}

std::optional<std::size_t> InputTable::find(const std::string& name) const {
  return find(std::span(&name, 1));
}

bool InputTable::is_named(std::optional<std::size_t> column) const {
  return std::ranges::any_of(named_, [&](const auto& named) { return named.second == column; });
}

std::size_t InputTable::use(std::size_t column) {
  is_used_[column] = true;
  return column;
}

std::optional<std::size_t> InputTable::take(std::span<const std::string> names) {
  const std::optional<std::size_t> column = find(names);
  if (column) use(*column);
  return column;
}

std::size_t InputTable::require(std::span<const std::string> names) {
  if (const auto column = take(names)) return *column;
  reject(where(), "there is no column '{}' among {}; if it has another name, give that with {}",
         names[0], listed(header(), "and"), remarks_->how_to_name(names[0], "NAME"));
}

std::size_t InputTable::require(const std::string& name) { return require(std::span(&name, 1)); }

std::vector<std::size_t> InputTable::unused_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < header().size(); ++column) {
    if (!is_used_[column] && !header()[column].empty()) columns.push_back(column);
  }
  return columns;
}

void InputTable::leave_out(const std::vector<bool>& rows, const std::string& why) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) count += rows[row] ? weight_of(row) : 0;
  if (count == 0) return;
  if (std::ranges::count(rows, false) == 0)
    reject(where(), "no row is left after the {} {}", count, why);
  rows_left_out_.push_back(fmt::format("{} {}", count, why));
  erase_rows(rows);
}

void InputTable::explain(const char* clause) {
  if (std::ranges::count(explanations_, clause) == 0) explanations_.emplace_back(clause);
}

void InputTable::report() const {
  warn_of_unused_units(*this);
  Names used;
  Names unused;
  for (std::size_t column = 0; column < header().size(); ++column) {
    const std::string name =
        header()[column].empty() ? fmt::format("unnamed column {}", column + 1) : header()[column];
    Names roles;
    for (const auto& [role, own] : named_) {
      if (own == column && role != name) roles.push_back(role);
    }
    if (is_used_[column]) {
      used.push_back(roles.empty() ? name : fmt::format("{} as {}", name, listed(roles, "and")));
      continue;
    }
    unused.push_back(name);
    if (roles.empty()) continue;
    remarks_->doubt(name, where(),
                    "column '{}' is named for {}, but is not used beside the table's other columns",
                    name, roles[0]);
  }
  std::string line = fmt::format(
      "read {}: {} row{}; columns used: {}; columns left out: {}", where().source, rows(),
      rows() == 1 ? "" : "s", listed(used, "and"), unused.empty() ? "none" : listed(unused, "and"));
  if (!rows_left_out_.empty()) line += "; lines left out: " + listed(rows_left_out_, "and");
  for (const std::string& clause : explanations_) line += "; " + clause;
  remarks_->tables_read.push_back(replaced(std::move(line), "\n", " "));
}

}  // namespace fadeout
