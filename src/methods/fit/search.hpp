// Minima and profiles of a deviance on the unit cube. Each function runs on one thread.
#pragma once

#include <functional>
#include <span>
#include <tuple>
#include <vector>

namespace fadeout {

using Position = std::vector<double>;

/// Gives -2 times the log likelihood, up to a constant.
using Deviance = std::function<double(const Position&)>;

/// Stands for the deviance where the model refuses the values.
inline constexpr double impossible = 1e30;

struct Trial {
  Position at;
  double deviance = impossible;

  static auto fields(auto& self) { return std::tie(self.at, self.deviance); }
};

inline constexpr double usual_step = 0.02;

/// Returns the nearest minimum, with the coordinates in `fixed` left as they are. The search begins
/// with moves of `step`.
Trial descend(const Deviance& deviance, Trial start, std::span<const std::size_t> fixed,
              double tolerance, double step = usual_step);

/// A trial that is lower than its neighbours, and a step short enough to stay on its slope.
struct Basin {
  Trial trial;
  double step;
};

/// Returns up to `count` basins, the lowest first. The trials must be sorted by deviance.
std::vector<Basin> basins_among(std::span<const Trial> trials, std::size_t count);

/// Finds the nearest minimum as precisely as the deviance allows, by two methods in turn.
Trial polish(const Deviance& deviance, Trial start);

inline constexpr double finest_tolerance = 1e-9;

/// Walks one coordinate up or down from the minimum, with the others at their best, until the
/// deviance has risen by `rise` or the cube ends. The last trial is that end.
std::vector<Trial> profile(const Deviance& deviance, const Trial& best, std::size_t coordinate,
                           bool upward, double rise);

}  // namespace fadeout
