// Collects the library's tables for Python.
#pragma once

#include <nanobind/nanobind.h>

#include <string>
#include <vector>

#include "results/table.hpp"

namespace fadeout::python {

/// It can be filled without the GIL.
class TableCollector final : public TableWriter {
 public:
  using TableWriter::row;

  void begin(TableHead head) override;
  void row(std::span<const Cell> cells) override;

  /// Returns a list of (name, whether it is one row of fields, columns by name). A column of
  /// numbers is an array, and any other a list.
  [[nodiscard]] nanobind::list tables() const;

 private:
  /// A column holds bare numbers until it meets another kind of cell.
  struct Values {
    std::vector<double> numbers;
    std::vector<Cell> cells;
  };

  struct Table {
    TableHead head;
    std::vector<Values> columns;
  };

  std::vector<Table> tables_;
};

}  // namespace fadeout::python
