// A tidy table as a stream of rows. The library fills tables, and the program prints them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fadeout {

/// NaN is a missing value.
using Cell = std::variant<double, bool, std::string>;

struct Column {
  Column(const char* own) : name(own) {}             // NOLINT(google-explicit-constructor)
  Column(std::string own) : name(std::move(own)) {}  // NOLINT(google-explicit-constructor)
  Column(std::string own, std::string shorter)
      : name(std::move(own)), heading(std::move(shorter)) {}

  std::string name;
  std::string heading;  ///< for people, if the name is too long; "-" leaves the column out
};

/// How a table is laid out in JSON.
enum class Shape : std::uint8_t {
  rows,    ///< "name": [{column: cell}]
  keyed,   ///< "name": {first cell: {column: cell}}
  fields,  ///< one row, as fields of the document itself; in text, one on each line
  alone,   ///< the document is the list of rows
};

struct TableHead {
  std::string name;
  std::vector<Column> columns;
  std::string title;
  Shape shape = Shape::rows;
};

/// Receives one or more tables in turn, row by row.
class TableWriter {
 public:
  virtual ~TableWriter() = default;

  /// Takes a paragraph for people, which other writers leave out.
  virtual void say(const std::string& /*text*/) {}

  virtual void begin(TableHead head) = 0;
  virtual void row(std::span<const Cell> cells) = 0;
  void row(std::initializer_list<Cell> cells) { row(std::span(cells.begin(), cells.size())); }
};

inline Cell count_cell(std::uint64_t count) { return static_cast<double>(count); }

}  // namespace fadeout
