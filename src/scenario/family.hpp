// The names of the distributions and of their arguments.
#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

inline const std::vector<std::string> family_names{
    "uniform", "loguniform", "normal", "lognormal", "beta", "gamma", "triangular", "choice"};

/// All the keys that the table of a distribution can have.
inline const std::vector<std::string> distribution_keys{
    "distribution", "values", "min",  "max",   "mean",  "sd",  "meanlog",
    "sdlog",        "alpha",  "beta", "shape", "scale", "mode"};

/// Returns the names of a family's arguments. Except for `choice`, the first two are `min` and
/// `max`: the distribution's ends, or where it is cut off.
inline std::vector<std::string> family_arguments(Family family) {
  switch (family) {
    case Family::normal: return {"min", "max", "mean", "sd"};
    case Family::lognormal: return {"min", "max", "meanlog", "sdlog"};
    case Family::beta: return {"min", "max", "alpha", "beta"};
    case Family::gamma: return {"min", "max", "shape", "scale"};
    case Family::triangular: return {"min", "max", "mode"};
    case Family::choice: return {};
    default: return {"min", "max"};
  }
}

}  // namespace fadeout
