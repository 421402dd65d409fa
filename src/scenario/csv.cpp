#include "scenario/csv.hpp"

#include <algorithm>
#include <cstdint>
#include <set>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// The header must be among this many rows at the top of the file.
constexpr std::size_t title_rows = 200;

/// Cuts text into rows of trimmed cells. Quotes follow RFC 4180; a space as the delimiter stands
/// for any run of spaces.
class RowSplitter {
 public:
  RowSplitter(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Returns the next row that is neither empty nor a comment.
  std::optional<Csv::Row> next() {
    while (!rest_.empty()) {
      Csv::Row row{line_, {}};
      if (rest_.starts_with("# ") || rest_.starts_with("#\n")) until("\n");
      do {
        row.cells.push_back(cell(row));
      } while (take(delimiter_));
      take('\n');
      ++line_;
      row.width = row.cells.size();
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty() || row.open_quote) return row;
    }
    return std::nullopt;
  }

 private:
  bool take(char c) {
    const bool found = rest_.starts_with(c);
    if (found) rest_.remove_prefix(1);
    return found;
  }

  std::string_view until(std::string_view stops) {
    const std::string_view part = rest_.substr(0, rest_.find_first_of(stops));
    rest_.remove_prefix(part.size());
    return part;
  }

  std::string cell(Csv::Row& row) {
    std::string text;
    while (take(' ')) {
    }
    for (bool quoted = take('"'); quoted;) {
      text += until("\"");
      row.open_quote = !take('"');
      quoted = take('"');
      if (quoted) text += '"';
    }
    line_ += static_cast<std::size_t>(std::ranges::count(text, '\n'));
    text += until(std::string{delimiter_, '\n'});
    return std::string(trimmed(text));
  }

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

bool starts_like_number(std::string_view cell) {
  return cell.find_first_of("0123456789") < 2 &&
         cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos;
}

std::string_view without_stops(std::string_view label) {
  constexpr std::string_view stops = ".,;:!?*_\"'";
  label.remove_prefix(std::min(label.find_first_not_of(stops), label.size()));
  return label.substr(0, label.find_last_not_of(stops) + 1);
}

}  // namespace

std::string plain_name(std::string_view name) {
  // A leading apostrophe is how our own CSV, like a spreadsheet, keeps text from being a formula.
  if (name.starts_with('\'')) name.remove_prefix(1);
  std::string plain;
  for (const char c : replaced(lower_case(trimmed(name)), "\u00A0", " ")) {
    const bool gap = c == ' ' || c == '_' || c == '-' || c == '\n' || c == '\t';
    if (!gap || !plain.ends_with('_')) plain += gap ? '_' : c;
  }
  return plain;
}

Csv::Csv(std::string_view text, std::string source, std::span<const std::string> expected)
    : source_(std::move(source)) {
  std::set<std::string> names;
  for (const std::string& name : expected) names.insert(plain_name(name));

  std::ptrdiff_t most = 0;
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    // Spaces are a last resort: a title is words with spaces between them too.
    if (delimiter == ' ' && most > 0) break;
    RowSplitter splitter(text, delimiter);
    for (std::size_t seen = 0; seen < title_rows; ++seen) {
      std::optional<Row> row = splitter.next();
      if (!row) break;
      const auto known = std::ranges::count_if(
          row->cells, [&](const std::string& cell) { return names.contains(plain_name(cell)); });
      if (known > most) {
        most = known;
        delimiter_ = delimiter;
        header_ = std::move(*row);
      }
    }
  }
  if (most == 0) {
    if (trimmed(text).empty()) reject({source_}, "the file is empty");
    reject({source_}, "found no header row: it should name columns such as {}",
           listed(expected.first(std::min<std::size_t>(expected.size(), 8))));
  }

  RowSplitter splitter(text, delimiter_);
  while (std::optional<Row> row = splitter.next()) {
    if (row->open_quote) reject({source_, row->line}, "a quotation mark is never closed");
    if (row->line > header_.line && row->cells != header_.cells) add(std::move(*row));
  }
  if (rows_.empty()) reject(where(), "there are no rows below the header");
}

void Csv::add(Row row) {
  // Notes may spill past the header's last column, but a number there can mean that the cells have
  // shifted.
  const std::size_t width = header_.width;
  if (row.cells.size() > width && starts_like_number(row.cells[width])) {
    reject({source_, row.line},
           "the row has {} cells but the header has {}; name every column, and put quotes around "
           "numbers that hold the delimiter",
           row.cells.size(), width);
  }
  rows_.push_back(std::move(row));
}

Csv Csv::read(const std::filesystem::path& path, std::span<const std::string> expected) {
  return {read_text(path), path.string(), expected};
}

std::optional<std::size_t> Csv::find(const std::string& name) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  const std::string plain = plain_name(name);
  for (std::size_t column = 0; column < header().size(); ++column) {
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

std::optional<std::size_t> Csv::find(std::span<const std::string> names) const {
  for (const std::string& name : names) {
    if (const auto column = find(name)) return column;
  }
  return std::nullopt;
}

std::size_t Csv::require(const std::string& name) const {
  const auto column = find(name);
  if (!column) reject(where(), "there is no column '{}'; {}", name, suggest(name, header()));
  return *column;
}

void Csv::keep_rows(std::size_t column, const std::string& value) {
  const std::string wanted = plain_name(value);
  const std::optional<double> number = parse_number(value);
  std::set<std::string> seen;
  std::erase_if(rows_, [&](const Row& row) {
    const std::string cell = column < row.cells.size() ? row.cells[column] : "";
    if (cell.empty()) {
      reject({source_, row.line}, "column '{}' is empty; fill it in on every row",
             header()[column]);
    }
    seen.insert(cell);
    if (plain_name(cell) == wanted || (number && parse_number(cell) == number)) return false;
    if (!number && without_stops(plain_name(cell)) == without_stops(wanted)) {
      reject({source_, row.line},
             "{} = '{}' differs from '{}' in punctuation alone; spell them alike, or further apart",
             header()[column], cell, value);
    }
    return true;
  });
  if (rows_.empty()) {
    reject(where(), "no row has {} = '{}'; {}", header()[column], value,
           suggest(value, std::vector(seen.begin(), seen.end())));
  }
}

std::string_view Csv::cell(std::size_t row, std::size_t column) const {
  const std::vector<std::string>& cells = rows_[row].cells;
  return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
}

}  // namespace fadeout
