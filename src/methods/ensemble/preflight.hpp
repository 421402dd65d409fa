// A look at every point and sample before any work starts: is it valid, and what will it cost?
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// Of a point's dearest sample, in nanoseconds. The figures are the same on every machine.
struct Cost {
  double run = 0;    ///< per replicate
  double setup = 0;  ///< per sample
};

struct StudyPreflight {
  std::vector<Cost> costs;  ///< by point
  double thread_bytes = 0;
  std::vector<std::string> warnings;  ///< the scenario's and the design's too
  int last_change = 1;  ///< the latest results revision that changed the study's numbers
};

/// Throws InputError, naming the first point and sample that is invalid.
StudyPreflight preflight_study(const Experiment& experiment, int threads, const StopSource& stop);

}  // namespace fadeout
