#include "analysis/table_builder.hpp"

#include "results/cursor.hpp"
#include "scenario/text.hpp"

namespace fadeout {

std::vector<Column> figure_columns(const Column& value, bool has_range, bool for_people) {
  const std::string& name = value.name;
  const Column from{name + "_q025", "keys allow"};
  const Column to{name + "_q975", "to"};
  if (has_range && for_people) return {value, from, to, {name + "_error", "Monte Carlo +-"}};
  std::vector<Column> columns{value, {name + "_low", "95% low"}, {name + "_high", "high"}};
  if (has_range) columns.insert(columns.end(), {from, to});
  return columns;
}

void append_figure(std::vector<Cell>& row, const Figure& figure, bool has_range, bool for_people) {
  row.emplace_back(figure.value);
  if (!has_range || !for_people) row.insert(row.end(), {figure.low, figure.high});
  if (has_range) row.insert(row.end(), {figure.range.low, figure.range.high});
  if (has_range && for_people)
    row.emplace_back(parse_number(fmt::format("{:.2g}", figure.half_width())).value_or(unset));
}

TableBuilder::TableBuilder(const StoredStudy& study, const TableOptions& options)
    : study_(study), options_(options) {
  add("point", [](const RowIndex& at) { return count_cell(at.point); });
  const auto labels = std::make_shared<const PointLabels>(study.scenario);
  for (std::size_t i = 0; i < labels->columns().size(); ++i) {
    add(labels->columns()[i],
        [labels, i](const RowIndex& at) { return labels->cell(at.point, i); });
  }
}

void TableBuilder::add(Column column, std::function<Cell(const RowIndex&)> cell) {
  columns_.push_back(std::move(column));
  cells_.push_back(std::move(cell));
}

void TableBuilder::add(Column column, std::vector<double> values) {
  add(std::move(column), [all = std::move(values)](const RowIndex& at) { return all[at.point]; });
}

void TableBuilder::add_intervals(const std::string& name, const std::string& heading,
                                 std::vector<Interval> intervals) {
  const auto all = std::make_shared<const std::vector<Interval>>(std::move(intervals));
  add({name, heading}, [all](const RowIndex& at) { return (*all)[at.point].value; });
  add({name + "_low", "95% low"}, [all](const RowIndex& at) { return (*all)[at.point].low; });
  add({name + "_high", "high"}, [all](const RowIndex& at) { return (*all)[at.point].high; });
}

void TableBuilder::add_figures(const Column& value, std::vector<Figure> figures) {
  const auto all = std::make_shared<const std::vector<Figure>>(std::move(figures));
  const bool has_range = std::ranges::any_of(*all, &KeyRange::exists, &Figure::range);
  for (std::size_t i = 0;
       const Column& column : figure_columns(value, has_range, options_.for_people)) {
    add(column,
        [all, has_range, position = i++, for_people = options_.for_people](const RowIndex& at) {
          std::vector<Cell> cells;
          append_figure(cells, (*all)[at.point], has_range, for_people);
          return cells[position];
        });
  }
}

void TableBuilder::add_ranges(const std::string& name, std::span<const KeyRange> ranges) {
  const auto all = std::make_shared<const std::vector<KeyRange>>(ranges.begin(), ranges.end());
  add({name + "_q025", "keys allow"}, [all](const RowIndex& at) { return (*all)[at.point].low; });
  add({name + "_q975", "to"}, [all](const RowIndex& at) { return (*all)[at.point].high; });
}

void TableBuilder::read_figure(const std::string& column, const std::string& name,
                               const Index& index) {
  for (const char* end : {"", "_low", "_high", "_q025", "_q975"})
    read(column + end, name + end, index);
}

void TableBuilder::read(Column column, const std::string& name, Index index) {
  if (!study_.file.has(name)) return;
  add(std::move(column), [cursor = Cursor(study_.file, name, 1 << 14), index = std::move(index)](
                             const RowIndex& at) mutable { return cursor[index(at)]; });
}

void TableBuilder::read_interval(const std::string& name, const std::string& heading,
                                 const Index& index) {
  read({name, heading}, name, index);
  read({name + "_low", "95% low"}, name + "_low", index);
  read({name + "_high", "high"}, name + "_high", index);
}

void TableBuilder::read_mean(std::size_t outcome, std::string heading) {
  read({study_.outcome_names[outcome], std::move(heading)}, "outcome_mean",
       [outcome, count = study_.outcome_names.size()](const RowIndex& at) {
         return at.point * count + outcome;
       });
}

void TableBuilder::add_days(const std::vector<double>& days, std::uint64_t RowIndex::*snapshot) {
  add("day", [&days, snapshot](const RowIndex& at) { return days[at.*snapshot]; });
  if (const std::optional<StartDate> start = study_.scenario.start_date) {
    add("date", [&days, snapshot, start](const RowIndex& at) {
      return iso_text(start->date_of(static_cast<int>(days[at.*snapshot])));
    });
  }
}

void TableBuilder::add_samples() {
  add("sample", [](const RowIndex& at) { return count_cell(at.outer); });
  for (const std::string& key : study_.uncertain_keys())
    read(key, key, [](const RowIndex& at) { return at.outer; });
}

}  // namespace fadeout
