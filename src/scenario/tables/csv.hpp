// Cuts text into a table. It finds the delimiter and the header, and splits the rows into cells.
// Commands read tables through InputTable, and what a cell means is settled in cells.hpp.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {

class Csv {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
    std::size_t width = 0;  ///< including the empty cells at the end, which `cells` leaves out
    std::size_t quoted_cells = 0;
    bool starts_quoted = false;
    bool open_quote = false;
    bool is_hidden = false;  ///< in a workbook, as by a filter
    std::string comment;     ///< the whole line, if it starts with #
  };

  /// The header is the row that holds the most `expected` names; what stands above it is skipped.
  Csv(std::string_view text, std::string source, std::span<const std::string> expected);
  /// Takes the rows of a sheet, which need only their lines and cells.
  Csv(std::vector<Row> rows, std::string source, std::span<const std::string> expected);

  /// Returns whether a row has cells beyond the header's last column.
  [[nodiscard]] bool spills(std::size_t row) const { return rows_[row].cells > header_.width; }
  [[nodiscard]] const std::vector<std::string>& header() const { return header_.cells; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;
  [[nodiscard]] char delimiter() const { return delimiter_; }
  /// Returns whether the first column was added to the header, since it has R's names of the rows.
  [[nodiscard]] bool has_added_column() const { return has_added_column_; }
  [[nodiscard]] Where where(std::size_t row) const { return {source_, rows_[row].line}; }
  [[nodiscard]] Where where() const { return {source_, header_.line}; }

  /// Returns the comment lines, above the header and below it.
  [[nodiscard]] const std::vector<Row>& comments() const { return comments_; }

 protected:
  [[nodiscard]] bool is_hidden(std::size_t row) const { return rows_[row].is_hidden; }
  void erase_rows(const std::vector<bool>& is_erased);

 private:
  /// A row below the header. Its cells are in one text with all others, which takes a fifth of the
  /// memory of a string for each.
  struct PackedRow {
    std::uint32_t line;
    std::uint32_t first_cell;
    std::uint32_t cells;
    bool is_hidden;
    bool is_comment;
    bool quotes_name_alone;  // whether its first cell is in quotes, and some other is not
  };

  /// Returns the next row that is not empty, or nothing at the end.
  using RowSource = std::function<std::optional<Row>()>;

  /// Takes a row as the header if it has more than `most` expected names, and returns the most.
  std::ptrdiff_t find_header(const RowSource& next, std::span<const std::string> expected,
                             std::ptrdiff_t most);
  bool find_header(std::string_view text, std::span<const std::string> expected);
  bool find_commented_header(std::string_view text, std::span<const std::string> expected);
  [[noreturn]] void refuse_without_header(std::span<const std::string> expected) const;
  void read_rows(const RowSource& next);
  void add_row(const Row& row);
  [[nodiscard]] bool has_row_names() const;

  std::string source_;
  char delimiter_ = ',';
  bool has_added_column_ = false;
  Row header_;
  std::vector<PackedRow> rows_;
  std::string cells_;
  std::vector<std::uint32_t> starts_{0};  // of each cell, and then the end of the last
  std::vector<Row> comments_;
};

/// Returns whether a cell has only digits and the marks that go with them.
bool looks_like_number(std::string_view cell);

}  // namespace fadeout
