// Divides gamma-distributed exposure to bites into classes, for the burn-in. Simulated people get
// exact gamma values instead.
#pragma once

#include <vector>

namespace fadeout {

struct ExposureClass {
  double share;
  double mean;
  double upper;  ///< the exposure at which the next class begins
};

/// Returns the classes of a gamma distribution with mean 1, or a single class if `cv` is 0.
std::vector<ExposureClass> exposure_classes(double cv);

}  // namespace fadeout
