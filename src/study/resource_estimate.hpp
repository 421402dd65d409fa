// Estimates the time, memory and disk space that a study needs, for `fadeout check`.
#pragma once

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// With `precision` these are upper bounds.
struct ResourceEstimate {
  double runs = 0;
  double core_seconds = 0;
  double memory_bytes = 0;  ///< of rank 0
  double file_bytes = 0;
  std::vector<Fact> facts;  ///< of the first point and sample
  std::string sinks;        ///< the sentence on the sinks of a calibrated region, for that setting
  std::vector<std::string> warnings;  ///< from preparing that setting
};

/// Estimates the resources. It times a few short pilot runs, which take a fraction of a second in
/// all, or a few seconds for a large region.
ResourceEstimate estimate_resources(const Experiment& experiment, const StudyPreflight& preflight,
                                    int threads);

/// Gives only the runs, the bytes and a rough time, which takes no trial runs.
ResourceEstimate estimate_sizes(const Experiment& experiment, const StudyPreflight& preflight,
                                int threads);

}  // namespace fadeout
