#include "bindings/python/tables.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>

#include "bindings/python/background.hpp"

namespace nb = nanobind;

namespace fadeout::python {

void TableCollector::begin(TableHead head) {
  const std::size_t columns = head.columns.size();
  tables_.push_back({std::move(head), std::vector<Values>(columns)});
}

void TableCollector::row(std::span<const Cell> cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Values& column = tables_.back().columns[i];
    if (column.cells.empty() && std::holds_alternative<double>(cells[i])) {
      column.numbers.push_back(std::get<double>(cells[i]));
      continue;
    }
    if (column.cells.empty()) column.cells.assign(column.numbers.begin(), column.numbers.end());
    column.cells.push_back(cells[i]);
  }
}

nb::list TableCollector::tables() const {
  nb::list all;
  for (const auto& [head, columns] : tables_) {
    nb::dict by_name;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const auto& [numbers, cells] = columns[i];
      nb::list list;
      for (const Cell& cell : cells) {
        const auto* text = std::get_if<std::string>(&cell);
        list.append(text != nullptr ? text_for(*text) : nb::cast(cell));
      }
      by_name[text_for(head.columns[i].name)] =
          numbers.empty() || !cells.empty()
              ? list
              : nb::cast(nb::ndarray<nb::numpy, const double>(numbers.data(), {numbers.size()}),
                         nb::rv_policy::copy);
    }
    all.append(nb::make_tuple(head.name, head.shape == Shape::fields, by_name));
  }
  return all;
}

}  // namespace fadeout::python
