// Averages the prevalence of whole runs, for calibration and for the fit by likelihood. Runs that
// pause would have other draws, so methods/inference/observer.hpp cannot give their released
// numbers.
#pragma once

#include "simulation/system.hpp"
#include "stats/interval.hpp"

namespace fadeout {

/// One reading that counts towards a mean.
struct PrevalenceReading {
  std::size_t mean;
  std::optional<std::size_t> group{};  ///< of age, as a position in OutputSpec::ages
  std::optional<std::size_t> place{};  ///< Either all readings have one, or none.
};

/// The readings of each output day, from the first on.
using ReadingsByDay = std::vector<std::vector<PrevalenceReading>>;

/// Simulates runs of the setting that the system was last prepared with, and returns so many means.
/// One is unset if nobody was of its ages.
std::vector<double> mean_prevalences(System& system, const OutputSpec& outputs,
                                     const ReadingsByDay& readings, std::size_t means,
                                     const StreamKey& key, std::size_t runs,
                                     const std::atomic<bool>& stop);

}  // namespace fadeout
