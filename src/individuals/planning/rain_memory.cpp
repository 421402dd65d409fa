#include "individuals/planning/rain_memory.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fadeout::individuals {
namespace {

/// A daily table then gives what its monthly totals would.
constexpr int month_days = 30;
constexpr double shortest_month_days = 28;

/// Showers rise and fall many times as much as their monthly mean does, and a smooth curve hardly
/// more than its mean.
constexpr double roughness_of_showers = 1.2;

/// Returns the sum of all rises and falls, once around the cycle.
double ups_and_downs(std::span<const double> cycle) {
  double sum = std::abs(cycle.front() - cycle.back());
  for (std::size_t day = 1; day < cycle.size(); ++day) sum += std::abs(cycle[day] - cycle[day - 1]);
  return sum;
}

}  // namespace

int usual_rain_memory(const Curve& table, std::span<const double> cycle) {
  if (table.usual_gap() >= shortest_month_days) return 1;
  const double of_means = ups_and_downs(recent_rain(cycle, cycle, month_days));
  return ups_and_downs(cycle) > roughness_of_showers * of_means ? month_days : 1;
}

std::vector<double> recent_rain(std::span<const double> rain, std::span<const double> cycle,
                                int memory) {
  std::vector<double> all;
  const auto length = std::ssize(cycle);
  for (int day = 1 - memory; day < 0; ++day)
    all.push_back(cycle[static_cast<std::size_t>((day % length + length) % length)]);
  all.insert(all.end(), rain.begin(), rain.end());
  // A running sum would leave a trace of rounding in a dry season, and so each day is summed anew.
  std::vector<double> means(rain.size());
  for (auto first = all.begin(); double& mean : means) {
    mean = std::accumulate(first, first + memory, 0.0) / memory;
    ++first;
  }
  return means;
}

}  // namespace fadeout::individuals
