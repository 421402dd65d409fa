// Gamma-distributed exposure in classes, for the burn-in. People themselves get exact gamma values.
#pragma once

#include <vector>

namespace fadeout {

struct ExposureClass {
  double share;
  double mean;
  double upper;  ///< the exposure at which the next class begins
};

/// Classes for a gamma distribution of mean 1; a single class if `cv` is 0.
std::vector<ExposureClass> exposure_classes(double cv);

}  // namespace fadeout
