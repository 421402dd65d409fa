// A result as tidy tables, with the swept keys as columns.
#pragma once

#include <limits>
#include <span>

#include "results/stored_study.hpp"
#include "results/table.hpp"

namespace fadeout {

struct TableOptions {
  Shape shape = Shape::rows;
  std::size_t max_points = std::numeric_limits<std::size_t>::max();
  std::span<const std::size_t> points;  ///< the points to write, or all if it is empty
  bool differences = false;  ///< whether to compare each point with the first strategy or point
  bool for_people = false;   ///< whether to leave out what is not defined
};

class TableBuilder;

/// Adds the replicates that each point ran, and whether they were enough for `precision`.
void add_precision(TableBuilder& table, const StoredStudy& study);

/// Adds each point's difference from the first strategy or point, if the options ask for it.
void add_difference(TableBuilder& table, const StoredStudy& study, std::size_t outcome,
                    const TableOptions& options);

/// Returns the output days. A study that has none is an InputError.
std::vector<double> output_days(const StoredStudy& study);

void write_points(TableWriter& out, const StoredStudy& study, const TableOptions& options);
void write_series(TableWriter& out, const StoredStudy& study, const TableOptions& options);
void write_replicates(TableWriter& out, const StoredStudy& study, const TableOptions& options);
void write_samples(TableWriter& out, const StoredStudy& study, const TableOptions& options);

/// Writes the indices. Within a point and an outcome, the most influential key comes first.
void write_sensitivity(TableWriter& out, const StoredStudy& study, const TableOptions& options);

}  // namespace fadeout
