#include "stats/columns.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "random/simd.hpp"

namespace fadeout {

void column_means(std::span<const double> table, std::span<double> out) {
  const std::size_t columns = out.size();
  const std::size_t rows = table.size() / columns;
  std::ranges::fill(out, 0);
  vectorised([=] {
    for (std::size_t row = 1; row < rows; ++row) {
      for (std::size_t i = 0; i < columns; ++i) out[i] += table[row * columns + i] - table[i];
    }
    for (std::size_t i = 0; i < columns; ++i)
      out[i] = table[i] + out[i] / static_cast<double>(rows);
  });
}

void column_deviations(std::span<const double> table, std::span<double> out) {
  const std::size_t columns = out.size();
  const std::size_t rows = table.size() / columns;
  std::vector<double> means(columns);
  column_means(table, means);
  std::ranges::fill(out, 0);
  vectorised([=, mean = means.data()] {
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t i = 0; i < columns; ++i) {
        const double deviation = table[row * columns + i] - mean[i];
        out[i] += deviation * deviation;
      }
    }
    const double degrees = std::max(static_cast<double>(rows) - 1, 1.0);
    for (std::size_t i = 0; i < columns; ++i) out[i] = std::sqrt(out[i] / degrees);
  });
}

// Batcher's odd-even merge sort compares fixed pairs of rows, so all columns are sorted at once.
void sort_columns(std::span<double> table, std::size_t columns) {
  const std::size_t rows = table.size() / columns;
  vectorised([=] {
    const auto order = [=](double* low, double* high) {
#pragma omp simd
      for (std::size_t column = 0; column < columns; ++column) {
        const double a = low[column];
        const double b = high[column];
        low[column] = a < b ? a : b;
        high[column] = a > b ? a : b;
      }
    };
    for (std::size_t run = 1; run < rows; run *= 2) {
      for (std::size_t gap = run; gap > 0; gap /= 2) {
        for (std::size_t start = gap % run; start + gap < rows; start += 2 * gap) {
          for (std::size_t row = start; row < std::min(start + gap, rows - gap); ++row) {
            if ((row ^ (row + gap)) >= 2 * run) continue;
            order(&table[row * columns], &table[(row + gap) * columns]);
          }
        }
      }
    }
  });
}

}  // namespace fadeout
