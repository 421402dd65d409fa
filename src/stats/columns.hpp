// Statistics of each column of a small table that is stored row by row.
#pragma once

#include <cstddef>
#include <span>

namespace fadeout {

/// These write each column's mean or standard deviation to `out`. A column of equal values has
/// exactly that mean, and a deviation of exactly 0.
void column_means(std::span<const double> table, std::span<double> out);
void column_deviations(std::span<const double> table, std::span<double> out);

void sort_columns(std::span<double> table, std::size_t columns);

}  // namespace fadeout
