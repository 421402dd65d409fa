// The interface through which settings with few replicates run together. A setting is one sample at
// one design point.
#pragma once

#include "simulation/system.hpp"

namespace fadeout {

/// Consecutive replicates of one setting. Replicate i has the key `key` with i added to its
/// replicate, and is run number `first_run + i` in the outcomes and the readings.
struct Replicates {
  StreamKey key;
  std::size_t first_run = 0;
  std::size_t count = 0;
};

/// What System::prepare() and baseline_prevalence() give for the setting whose first run has this
/// number.
struct PreparedSetting {
  std::size_t first_run;
  double baseline_prevalence;
  std::vector<std::string> warnings;
};

/// Collects settings, and runs the replicates of several side by side in one batch of SIMD lanes.
/// Every run gives the same numbers as it does through System::run().
class Packer {
 public:
  virtual ~Packer() = default;

  /// Returns whether two settings with this many replicates each fit into one batch.
  [[nodiscard]] virtual bool suits(std::size_t replicates) const = 0;

  /// Plans one more setting. Returns true when it is time to call prepare() and run().
  virtual bool add(Values values, const Replicates& replicates) = 0;

  /// Does the work of System::prepare() for all collected settings.
  virtual std::vector<PreparedSetting> prepare() = 0;

  /// Runs the collected settings, and forgets them.
  virtual void run(OutcomeTable& outcomes, Recorder& recorder, const std::atomic<bool>& stop) = 0;
};

}  // namespace fadeout
