// The one reader of tables. It finds the delimiter and the header, and splits the rows into cells.
// What a cell means is settled in cells.hpp.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {

/// Returns a column name or label in a form that ignores differences of case and spacing.
std::string plain_name(std::string_view name);

class Csv {
 public:
  /// The header is the row that holds the most `expected` names; what stands above it is skipped.
  Csv(std::string_view text, std::string source, std::span<const std::string> expected);
  static Csv read(const std::filesystem::path& path, std::span<const std::string> expected);

  /// Returns the column of the first of `names` that the table has.
  [[nodiscard]] std::optional<std::size_t> find(std::span<const std::string> names) const;
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
  [[nodiscard]] std::size_t require(const std::string& name) const;

  /// Drops the rows whose cell in `column` differs from `value`; at least one must remain.
  void keep_rows(std::size_t column, const std::string& value);

  [[nodiscard]] const std::vector<std::string>& header() const { return header_.cells; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] Where where(std::size_t row) const { return {source_, rows_[row].line}; }
  [[nodiscard]] Where where() const { return {source_, header_.line}; }

  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
    std::size_t width = 0;  ///< including the empty cells at the end, which `cells` leaves out
    bool open_quote = false;
  };

 private:
  void add(Row row);

  std::string source_;
  char delimiter_ = ',';
  Row header_;
  std::vector<Row> rows_;
};

}  // namespace fadeout
