// Tables as aligned text, CSV or JSON. Rows stream through, and users' text stays text in each.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fadeout {

enum class Format : std::uint8_t { table, csv, json };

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

/// How a table stands in JSON.
enum class Shape : std::uint8_t {
  rows,    ///< "name": [{column: cell}]
  keyed,   ///< "name": {first cell: {column: cell}}
  fields,  ///< the one row's cells stand in the document itself; for people, one on each line
  alone,   ///< the document is the list of rows
};

struct TableHead {
  std::string name;
  std::vector<Column> columns;
  std::string title;
  Shape shape = Shape::rows;
};

/// A document of one or more tables and some notes. CSV holds the first table alone, and its notes
/// go to standard error.
class Printer {
 public:
  static std::unique_ptr<Printer> make(Format format, std::FILE* out = stdout);
  virtual ~Printer() = default;

  virtual void begin(TableHead head) = 0;
  virtual void row(std::span<const Cell> cells) = 0;
  void row(std::initializer_list<Cell> cells) { row(std::span(cells.begin(), cells.size())); }

  /// Ends the document. Throws if it could not be written.
  virtual void finish(std::span<const std::string> notes) = 0;
  void finish() { finish({}); }
};

inline Cell count_cell(std::uint64_t count) { return static_cast<double>(count); }

/// Writes all of `text`, or throws.
void put(std::string_view text, std::FILE* out = stdout);

/// A line on standard error, after the program's name.
void tell(std::string_view text);

}  // namespace fadeout
