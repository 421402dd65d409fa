// Minima and profiles of a deviance on the unit cube. Results do not depend on the threads.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace fadeout {

using Point = std::vector<double>;

/// -2 log likelihood, up to a constant. Several threads call it at once.
using Deviance = std::function<double(const Point&)>;

/// Stands for the deviance where the model refuses the values.
inline constexpr double impossible = 1e30;

struct Trial {
  Point at;
  double deviance = impossible;
};

/// Calls body(i) for i below `count`, on a team of threads, and passes on the first error.
void in_parallel(std::size_t count, int threads, const std::function<void(std::size_t)>& body);

/// The nearest minimum, with the coordinates in `fixed` left as they are.
Trial descend(const Deviance& deviance, Trial start, std::span<const std::size_t> fixed = {},
              double tolerance = 1e-9);

/// The lowest minimum from several starts, of which `guess` is one.
Trial minimise(const Deviance& deviance, const Point& guess, std::uint64_t seed, int threads);

/// Walks one coordinate up or down from the minimum, with the others at their best, until the
/// deviance has risen by `rise` or the cube ends. The last trial is that end.
std::vector<Trial> profile(const Deviance& deviance, const Trial& best, std::size_t coordinate,
                           bool upward, double rise);

/// `count` draws from the density exp(-deviance / 2), by differential-evolution Markov chains (ter
/// Braak 2006). `known` are points of high density that span it.
std::vector<Point> draw(const Deviance& deviance, std::span<const Trial> known, std::size_t count,
                        std::uint64_t seed, int threads);

}  // namespace fadeout
