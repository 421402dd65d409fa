// The prevalence that [calibrate] matches.
#pragma once

#include <optional>
#include <vector>

#include "simulation/inputs.hpp"
#include "simulation/output_spec.hpp"

namespace fadeout {

/// The day and the ages of the target prevalence.
struct Observed {
  std::optional<int> day;
  std::vector<AgeGroup> ages;  // It has one group or none.

  bool operator==(const Observed&) const = default;
};

/// `in` reads the table [calibrate].
Observed observed_in(const Inputs& in);

/// Calibration gives every factor the streams of this sample, which no run of a study has.
inline constexpr std::uint64_t calibration_sample = ~std::uint64_t{0};

/// Returns the channel of the target prevalence. With ages, the next channel says whether nobody
/// is of those ages.
inline std::size_t observed_channel(const OutputSpec& outputs) {
  return outputs.ages.empty() ? OutputSpec::prevalence : outputs.age_channel(0);
}

}  // namespace fadeout
