// Estimates the memory and disk space that a study needs, for `fadeout check`.
#pragma once

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// With `precision` these are upper bounds.
struct ResourceEstimate {
  double runs = 0;
  double memory_bytes = 0;  ///< of rank 0
  double file_bytes = 0;
  std::vector<Fact> facts;  ///< of the first point and sample
  std::string sinks;        ///< the sentence on the sinks of a calibrated region, for that setting
  std::vector<std::string> warnings;  ///< from preparing that setting
};

ResourceEstimate estimate_resources(const Experiment& experiment, const StudyPreflight& preflight,
                                    int threads);

/// These prepare no setting. The file's size is without the sums for --extend, which depend on the
/// runs.
double estimate_file_bytes(const Experiment& experiment);
double estimate_memory_bytes(const Experiment& experiment, const StudyPreflight& preflight,
                             int threads);

}  // namespace fadeout
