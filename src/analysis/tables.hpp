// A result file as tidy tables, with the swept keys as columns.
#pragma once

#include <limits>

#include "analysis/stored_study.hpp"
#include "cli/printer.hpp"

namespace fadeout {

struct TableOptions {
  Shape shape = Shape::rows;
  std::size_t max_points = std::numeric_limits<std::size_t>::max();
  std::size_t max_outcomes = outcomes::count;
  bool differences = false;  ///< from the first point
  bool for_people = false;   ///< leave out what is not defined
};

void print_points(Printer& printer, const StoredStudy& study, const TableOptions& options);
void print_series(Printer& printer, const StoredStudy& study, const TableOptions& options);
void print_replicates(Printer& printer, const StoredStudy& study, const TableOptions& options);
void print_samples(Printer& printer, const StoredStudy& study, const TableOptions& options);
/// Within a point and an outcome, the most influential key comes first.
void print_sensitivity(Printer& printer, const StoredStudy& study, const TableOptions& options);

/// What a run ends with. People see the first points only.
void print_overview(const StoredStudy& study, Format format);

}  // namespace fadeout
