// The records of a study are named by what they cover, and not by the task that made them. So a
// study may be cut into tasks in any way, and any study that needs the same work finds it.
#pragma once

#include <optional>

#include "methods/ensemble/experiment.hpp"

namespace fadeout {

/// Journals and shards store these numbers.
enum class Content : std::uint8_t {
  calibration,      ///< the factors of a calibration, or why there are none
  calibration_run,  ///< the prevalence in one run of a calibration's search
  preflight,        ///< what was found of some samples of a point
  runs,             ///< the outcomes of single runs
  tally,            ///< the sums over those runs
  summary,          ///< a point's part of the result
  indices           ///< the sensitivity indices of one outcome at a point
};

struct RecordName {
  Content content;
  std::uint64_t key = 0;  ///< the fingerprint of the point or the calibration
  Patch patch{};
  std::uint64_t draws = 0;  ///< the low bits of the fingerprint of the patch's draws

  // These describe a tally, or the one that a summary keeps.
  std::uint64_t held_replicates = 0;  ///< it has the trajectories of the replicates before this one
  bool has_tally = false;
  bool holds_all = false;  ///< whether it has every trajectory

  bool is_precise = false;  ///< whether a summary has reached `precision`

  /// Names something about a patch of the point with this key.
  static RecordName of(Content content, const Experiment& experiment, std::uint64_t key,
                       const Patch& patch);

  /// Returns nothing for the block of a release that named records by their position.
  static std::optional<RecordName> unpacked(const Block& block);
  [[nodiscard]] Block packed() const;

  /// Returns whether it holds the work of any of the study's runs.
  [[nodiscard]] bool is_of_runs() const { return content >= Content::runs; }
};

/// Returns the key of a point's records. Where a point stops depends on all its samples, and on
/// `precision`.
std::uint64_t key_of_point(const Experiment& experiment, std::size_t point);

/// Names the indices of an outcome, at a point with so many replicates.
Block name_of_indices(const Experiment& experiment, std::size_t point, std::uint64_t key,
                      std::uint64_t replicates, std::size_t outcome);

/// Names a run of the calibration with this key.
Block name_of_calibration_run(std::uint64_t key, const FactorTrial& trial, std::uint64_t run);

}  // namespace fadeout
