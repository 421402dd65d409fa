// Builds a table of a stored study from columns that are functions of a row's index.
#pragma once

#include <functional>

#include "analysis/tables.hpp"
#include "results/point_labels.hpp"
#include "stats/figure.hpp"

namespace fadeout {

/// Where a row stands: its point, and up to two indices within that.
struct RowIndex {
  std::uint64_t point = 0;
  std::uint64_t outer = 0;
  std::uint64_t inner = 0;
};

using Index = std::function<std::uint64_t(const RowIndex&)>;

inline std::uint64_t by_point(const RowIndex& at) { return at.point; }

/// Returns the columns of a figure, and the cells to match. For people a range takes the place of
/// the interval, whose half width comes after it.
std::vector<Column> figure_columns(const Column& value, bool has_range, bool for_people);
void append_figure(std::vector<Cell>& row, const Figure& figure, bool has_range, bool for_people);

/// The first columns are the point, its names and its keys.
class TableBuilder {
 public:
  TableBuilder(const StoredStudy& study, const TableOptions& options);

  void add(Column column, std::function<Cell(const RowIndex&)> cell);

  /// These add columns with a value for each point.
  void add(Column column, std::vector<double> values);
  void add_intervals(const std::string& name, const std::string& heading,
                     std::vector<Interval> intervals);
  void add_figures(const Column& value, std::vector<Figure> figures);
  void add_ranges(const std::string& name, std::span<const KeyRange> ranges);

  /// These add columns from a data set, if the file has that data set.
  void read(Column column, const std::string& name, Index index = by_point);
  void read_interval(const std::string& name, const std::string& heading,
                     const Index& index = by_point);

  /// Adds a figure's data sets, with its range if it has one.
  void read_figure(const std::string& column, const std::string& name,
                   const Index& index = by_point);

  /// Adds an outcome's mean at the point.
  void read_mean(std::size_t outcome, std::string heading);

  /// Adds the sample, which is the outer index, and its keys.
  void add_samples();

  /// Adds the output day that one of a row's indices stands for, and its date if it has one. The
  /// days must outlive the table.
  void add_days(const std::vector<double>& days, std::uint64_t RowIndex::*snapshot);

  /// Writes one row for each point.
  void write(TableWriter& out, std::string name, std::string title = "") {
    write(out, std::move(name), std::move(title), [](std::uint64_t, const auto& emit) { emit(); });
  }

  /// Calls rows(point, emit) for each point, where emit(outer, inner) writes a row.
  template <class Rows>
  void write(TableWriter& out, std::string name, std::string title, Rows rows) {
    out.begin({std::move(name), columns_, std::move(title), options_.shape});
    std::vector<Cell> row(cells_.size());
    const std::span<const std::size_t> chosen = options_.points;
    const std::size_t count = chosen.empty() ? study_.points : chosen.size();
    for (std::size_t index = 0; index < std::min(count, options_.max_points); ++index) {
      const std::uint64_t point = chosen.empty() ? index : chosen[index];
      rows(point, [&](std::uint64_t outer = 0, std::uint64_t inner = 0) {
        for (std::size_t i = 0; i < row.size(); ++i) row[i] = cells_[i]({point, outer, inner});
        out.row(row);
      });
    }
  }

 private:
  const StoredStudy& study_;
  const TableOptions& options_;
  std::vector<Column> columns_;
  std::vector<std::function<Cell(const RowIndex&)>> cells_;
};

}  // namespace fadeout
