#include "scenario/tables/csv.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <set>

#include "scenario/names.hpp"
#include "scenario/reading_watch.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using namespace std::string_view_literals;

/// The header must be among this many rows at the top of the file.
constexpr std::size_t title_rows = 200;

constexpr std::array delimiters{',', ';', '\t', '|', ' '};

bool starts_comment(std::string_view text) {
  constexpr std::array spreadsheet_errors{"#N/A"sv,  "#DIV/0!"sv, "#VALUE!"sv,
                                          "#REF!"sv, "#NUM!"sv,   "#NAME?"sv};
  return text.starts_with('#') && std::ranges::none_of(spreadsheet_errors, [&](auto error) {
           return text.starts_with(error);
         });
}

/// Returns whether a line is certainly a comment. One such as "#5,0.3" may be a row with a label.
bool is_plain_comment(const Csv::Row& row) {
  return row.comment == "#" || row.comment.starts_with("# ");
}

/// Cuts text into rows of trimmed cells. Quotes follow RFC 4180; a space as the delimiter stands
/// for any run of spaces.
class RowSplitter {
 public:
  RowSplitter(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Returns the next row that is not empty.
  std::optional<Csv::Row> next() {
    while (take('\n')) ++line_;
    while (!rest_.empty()) {
      ReadingWatch::step();
      Csv::Row row{line_, {}};
      if (starts_comment(rest_)) {
        // A comment ends with its line, whatever quotes it holds.
        row.comment = until("\n");
        RowSplitter(row.comment, delimiter_).read_cells(row);
        row.open_quote = false;
      } else {
        read_cells(row);
      }
      take('\n');
      ++line_;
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

  void read_cells(Csv::Row& row) {
    do {
      row.cells.push_back(cell(row));
    } while (take(delimiter_));
    row.width = row.cells.size();
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }

  std::string cell(Csv::Row& row) {
    std::string text;
    while (take(' ')) {
    }
    bool quoted = take('"');
    row.quoted_cells += quoted ? 1 : 0;
    if (row.cells.empty()) row.starts_quoted = quoted;
    while (quoted) {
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

class KnownNames {
 public:
  explicit KnownNames(std::span<const std::string> expected) {
    for (const std::string& name : expected) names_.insert(plain_name(name));
  }

  [[nodiscard]] bool has(std::string_view cell) const { return names_.contains(plain_name(cell)); }

  [[nodiscard]] std::ptrdiff_t count_in(const Csv::Row& row) const {
    return std::ranges::count_if(row.cells, [&](const std::string& cell) { return has(cell); });
  }

 private:
  std::set<std::string> names_;
};

/// Returns the first row that is not a comment, and adds the comments above it to `above`.
std::optional<Csv::Row> first_row(std::string_view text, char delimiter,
                                  std::vector<Csv::Row>& above) {
  RowSplitter splitter(text, delimiter);
  std::optional<Csv::Row> row;
  while ((row = splitter.next()) && !row->comment.empty()) above.push_back(std::move(*row));
  return row;
}

}  // namespace

bool looks_like_number(std::string_view cell) {
  return cell.find_first_of("0123456789") < 2 &&
         cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos;
}

Csv::Csv(std::string_view text, std::string source, std::span<const std::string> expected)
    : source_(std::move(source)) {
  if (!find_header(text, expected) && !find_commented_header(text, expected)) {
    if (trimmed(text).empty()) reject({source_}, "the file is empty");
    refuse_without_header(expected);
  }
  read_rows([splitter = RowSplitter(text, delimiter_)]() mutable { return splitter.next(); });
  if (has_row_names()) {
    has_added_column_ = true;
    header_.cells.insert(header_.cells.begin(), "");
    header_.width = header_.cells.size();
  }
  // Notes may spill past the header's last column, but a number there can mean that the cells have
  // shifted.
  for (std::size_t row = 0; row < rows(); ++row) {
    if (rows_[row].cells <= header_.width || !looks_like_number(cell(row, header_.width))) continue;
    reject(where(row),
           "the row has {} cells but the header has {}; name every column, and put quotes around "
           "numbers that hold the delimiter",
           rows_[row].cells, header_.width);
  }
}

Csv::Csv(std::vector<Row> rows, std::string source, std::span<const std::string> expected)
    : source_(std::move(source)) {
  for (Row& row : rows) {
    if (starts_comment(row.cells[0])) row.comment = row.cells[0];
  }
  auto row = rows.begin();
  const auto copy_next = [&] { return row == rows.end() ? std::nullopt : std::optional(*row++); };
  if (find_header(copy_next, expected, 0) == 0) refuse_without_header(expected);
  row = rows.begin();
  read_rows([&] { return row == rows.end() ? std::nullopt : std::optional(std::move(*row++)); });
}

void Csv::refuse_without_header(std::span<const std::string> expected) const {
  reject({source_},
         "found no header row: it should name columns such as {}; `columns` in a scenario, or "
         "--column, says what your table calls them",
         listed(expected.first(std::min<std::size_t>(expected.size(), 8))));
}

std::ptrdiff_t Csv::find_header(const RowSource& next, std::span<const std::string> expected,
                                std::ptrdiff_t most) {
  const KnownNames names(expected);
  for (std::size_t seen = 0; seen < title_rows;) {
    std::optional<Row> row = next();
    if (!row) break;
    if (is_plain_comment(*row)) continue;
    ++seen;
    if (!row->comment.empty() && names.has(row->cells[0].substr(1))) row->cells[0].erase(0, 1);
    if (const std::ptrdiff_t known = names.count_in(*row); known > most) {
      most = known;
      header_ = std::move(*row);
    }
  }
  return most;
}

bool Csv::find_header(std::string_view text, std::span<const std::string> expected) {
  std::ptrdiff_t most = 0;
  for (const char delimiter : delimiters) {
    // Spaces are a last resort: a title is words with spaces between them too.
    if (delimiter == ' ' && most > 0) break;
    RowSplitter splitter(text, delimiter);
    const std::ptrdiff_t known = find_header([&] { return splitter.next(); }, expected, most);
    if (known > most) delimiter_ = delimiter;
    most = known;
  }
  return most > 0;
}

// numpy.savetxt writes its header as a comment, and with whatever delimiter the user typed there.
bool Csv::find_commented_header(std::string_view text, std::span<const std::string> expected) {
  const KnownNames names(expected);
  std::ptrdiff_t most = 0;
  for (const char delimiter : delimiters) {
    std::vector<Row> above;
    const std::optional<Row> first = first_row(text, delimiter, above);
    if (!first || std::ranges::none_of(first->cells, looks_like_number)) continue;
    for (const Row& comment : above) {
      for (const char own : delimiters) {
        std::optional<Row> row = RowSplitter(trimmed(comment.comment.substr(1)), own).next();
        if (!row || row->cells.size() != first->cells.size() || names.count_in(*row) <= most)
          continue;
        most = names.count_in(*row);
        delimiter_ = delimiter;
        header_ = std::move(*row);
        header_.line = comment.line;
      }
    }
  }
  return most > 0;
}

void Csv::read_rows(const RowSource& next) {
  std::vector<Row> marked;
  bool is_numbered = false;
  while (std::optional<Row> row = next()) {
    if (row->open_quote) reject({source_, row->line}, "a quotation mark is never closed");
    if (row->line == header_.line || row->cells == header_.cells) continue;
    if (row->line < header_.line || is_plain_comment(*row)) {
      if (!row->comment.empty()) comments_.push_back(std::move(*row));
      continue;
    }
    is_numbered = is_numbered || looks_like_number(row->cells[0]);
    add_row(*row);
    if (!row->comment.empty()) marked.push_back(std::move(*row));
  }
  // Where most rows start with #, it is part of their labels, as in "#1" and "#2".
  if (2 * marked.size() > rows_.size() && !is_numbered) return;
  std::ranges::move(marked, std::back_inserter(comments_));
  std::erase_if(rows_, [](const PackedRow& row) { return row.is_comment; });
  std::ranges::sort(comments_, {}, &Row::line);
  if (rows_.empty()) reject(where(), "there are no rows below the header");
}

void Csv::add_row(const Row& row) {
  constexpr std::size_t most = std::numeric_limits<std::uint32_t>::max();
  rows_.push_back({static_cast<std::uint32_t>(row.line),
                   static_cast<std::uint32_t>(starts_.size() - 1),
                   static_cast<std::uint32_t>(row.cells.size()), row.is_hidden,
                   !row.comment.empty(), row.starts_quoted && row.quoted_cells < row.cells.size()});
  for (const std::string& text : row.cells) {
    cells_ += text;
    if (std::max(cells_.size(), starts_.size()) >= most)
      reject({source_, row.line}, "the table's cells hold more than 4 GB; choose fewer rows");
    starts_.push_back(static_cast<std::uint32_t>(cells_.size()));
  }
}

// R's write.table gives every row a name, and leaves that column out of the header. A note at the
// end of every row, or a decimal comma in every row, also makes one cell more, so the first cells
// must look like R's.
bool Csv::has_row_names() const {
  const std::size_t width = header_.cells.size() + 1;
  const std::optional<double> first = parse_number(cell(0, 0));
  bool are_quoted = true;
  bool count_up = first == 0 || first == 1;
  bool has_point = false;
  std::set<std::string_view> names;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::optional<double> number = parse_number(cell(row, 0));
    count_up = count_up && number == *first + static_cast<double>(names.size());
    if (rows_[row].cells != width || !names.insert(cell(row, 0)).second) return false;
    are_quoted = are_quoted && rows_[row].quotes_name_alone && (delimiter_ != ',' || number);
    for (std::size_t column = 0; column < width && !has_point; ++column) {
      const std::string_view text = cell(row, column);
      has_point = looks_like_number(text) && text.find('.') != std::string::npos;
    }
  }
  if (header_.width >= width && delimiter_ != ' ') return false;
  return (header_.starts_quoted && are_quoted) ||
         (count_up && looks_like_number(cell(0, width - 1)) && (delimiter_ != ',' || has_point));
}

void Csv::erase_rows(const std::vector<bool>& is_erased) {
  std::vector<PackedRow> kept;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (!is_erased[row]) kept.push_back(rows_[row]);
  }
  rows_ = std::move(kept);
}

std::string_view Csv::cell(std::size_t row, std::size_t column) const {
  ReadingWatch::step();
  if (column >= rows_[row].cells) return {};
  const std::size_t at = rows_[row].first_cell + column;
  return std::string_view(cells_).substr(starts_[at], starts_[at + 1] - starts_[at]);
}

}  // namespace fadeout
