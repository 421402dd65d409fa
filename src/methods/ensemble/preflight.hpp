// The preflight checks every point and sample before any work starts, and estimates what each will
// cost.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// The estimated time for a point's most costly sample, in nanoseconds. The figures are the same on
/// every machine.
struct Cost {
  double run = 0;    ///< per replicate
  double setup = 0;  ///< per sample
};

struct StudyPreflight {
  std::vector<Cost> costs;  ///< by point
  double thread_bytes = 0;
  std::vector<std::string> warnings;  ///< including those of the scenario and the design
  int last_change = 1;  ///< the latest results revision that changed the study's numbers
};

/// Checks the whole study. Throws InputError, naming the first point and sample that is invalid.
StudyPreflight preflight_study(const Experiment& experiment, int threads, const StopSource& stop);

}  // namespace fadeout
