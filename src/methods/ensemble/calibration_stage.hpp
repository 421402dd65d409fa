// The first stage of a study calibrates each setting once, however many points and samples share
// it.
#pragma once

#include "methods/ensemble/pipeline.hpp"

namespace fadeout {

/// Returns the first setting of each calibration that a share needs, with the calibration's key.
std::vector<std::pair<SettingId, std::uint64_t>> calibrations_in(const Experiment& experiment,
                                                                 const Share& share,
                                                                 const StopSource& stop);

/// Leaves the factors with the experiment. Throws one InputError for all the settings that cannot
/// be calibrated, once the others are.
void calibrate_study(Pipeline& pipeline, const Share& share);

}  // namespace fadeout
