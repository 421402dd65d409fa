// Foresees the time of a study's stages, for `fadeout check`. It goes by short trials on this
// computer, which take a fraction of a second in all, or a few seconds with calibration by
// simulation or a large region.
#pragma once

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// All times are in seconds on one core. With `precision` they are upper bounds.
struct TimeEstimate {
  double calibration = 0;
  double preflight = 0;
  double runs = 0;
  double analysis = 0;  ///< the summaries and the indices
  double writing = 0;   ///< which only rank 0's one thread can do

  [[nodiscard]] double on(int threads) const {
    return std::max((calibration + preflight + runs + analysis + writing) / threads, writing);
  }
};

/// Returns the time for all calibrations. Call it before any other calibration, since the
/// experiment keeps the factors.
double estimate_calibration(const Experiment& experiment, const StopSource& stop);

/// Gives the other parts.
TimeEstimate estimate_time(const Experiment& experiment, const StudyPreflight& preflight,
                           double file_bytes);

}  // namespace fadeout
