// The preflight checks every point and sample before any run starts, and estimates what each will
// cost.
#pragma once

#include "methods/ensemble/setting_maker.hpp"

namespace fadeout {

/// The estimated time for a point's most costly sample, in nanoseconds. The figures are the same on
/// every machine.
struct Cost {
  double run = 0;    ///< per replicate
  double setup = 0;  ///< per sample

  [[nodiscard]] double of(const Patch& patch) const {
    return (setup + run * static_cast<double>(patch.replicates.count)) *
           static_cast<double>(patch.samples.count);
  }
};

struct StudyPreflight {
  std::vector<Cost> costs;  ///< by point
  double thread_bytes = 0;
  std::vector<std::string> warnings;  ///< including those of the scenario and the design
  int last_change = 1;  ///< the latest results revision that changed the study's numbers
};

/// Some samples of a point.
struct PointSamples {
  std::uint64_t point;
  Range samples;
};

/// What the preflight finds in some samples of a point. It has no texts, since those name lines of
/// the scenario's file, which only rank 0 has and the user may edit.
struct PreflightFindings {
  struct Warned {
    std::uint64_t text_sum;
    std::uint64_t first_sample;
  };

  Cost cost;
  double bytes = 0;
  std::int32_t last_change = 1;
  std::vector<Warned> warnings;
  std::vector<std::uint64_t> invalid;  ///< the first sample that is, if there is one

  static auto fields(auto& self) {
    return std::tie(self.cost, self.bytes, self.last_change, self.warnings, self.invalid);
  }
};

/// Each thread has its own.
class Examiner {
 public:
  /// With `calibrates_all` false, most settings of a large study are examined without transmission.
  Examiner(const Experiment& experiment, const StopSource& stop, bool calibrates_all);

  /// Throws InputError, naming the point and the sample.
  SettingPreflight examine(std::size_t point, std::size_t sample, bool with_calibration = true);

  PreflightFindings examine(const PointSamples& part);

 private:
  const Experiment& experiment_;
  const StopSource& stop_;
  bool calibrates_all_;
  std::unique_ptr<System> system_;
  SettingMaker maker_;
};

/// Adds up the findings, in any order.
class PreflightTotal {
 public:
  explicit PreflightTotal(const Experiment& experiment);

  void add(std::size_t point, const PreflightFindings& findings);
  [[nodiscard]] bool has_invalid() const { return first_invalid_.has_value(); }

  /// Throws InputError for the first setting that is invalid.
  StudyPreflight conclude(Examiner& examiner);

 private:
  using Position = std::pair<std::uint64_t, std::uint64_t>;  // a point and a sample

  const Experiment& experiment_;
  StudyPreflight total_;
  std::map<std::uint64_t, Position> first_warned_;  // by the text's sum
  std::optional<Position> first_invalid_;
};

/// Returns how many settings one task examines.
std::size_t preflight_piece(const Experiment& experiment, std::size_t threads);

/// Checks the whole study on this process's threads, with as little calibration as is quick. Throws
/// InputError, naming the first point and sample that is invalid.
StudyPreflight preflight_study(const Experiment& experiment, int threads, const StopSource& stop);

}  // namespace fadeout
