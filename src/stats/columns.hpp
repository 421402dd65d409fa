// Statistics of each column of a small table that is stored row by row.
#pragma once

#include <cstddef>
#include <span>

namespace fadeout {

/// `out` has one entry per column. A column of equal values gives that value, and 0.
void column_means(std::span<const double> table, std::span<double> out);
void column_deviations(std::span<const double> table, std::span<double> out);

void sort_columns(std::span<double> table, std::size_t columns);

}  // namespace fadeout
