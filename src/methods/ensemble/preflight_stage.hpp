// The second stage of a study examines every setting, with its calibrated transmission.
#pragma once

#include "methods/ensemble/pipeline.hpp"

namespace fadeout {

/// Throws InputError, naming the first point and sample of the share that is invalid.
StudyPreflight examine_study(Pipeline& pipeline, const Share& share);

}  // namespace fadeout
