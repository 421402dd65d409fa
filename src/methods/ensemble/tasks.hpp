// The tasks of a study's stages, as they travel to a worker.
#pragma once

#include <variant>

#include "methods/ensemble/block_runner.hpp"
#include "methods/ensemble/preflight.hpp"
#include "parallel/encoding.hpp"
#include "parallel/records.hpp"

namespace fadeout {

/// One sample at one point.
struct SettingId {
  std::uint64_t point;
  std::uint64_t sample;

  auto operator<=>(const SettingId&) const = default;
};

/// The record of a calibration.
struct Calibrated {
  Calibration found;
  std::string failure;  ///< why nothing was

  static Block name(std::uint64_t key) { return RecordName{Content::calibration, key}.packed(); }
  static auto fields(auto& self) { return std::tie(self.found, self.failure); }
};

/// Gives a Calibrated for each setting.
struct CalibrationTask {
  std::vector<SettingId> settings;

  static auto fields(auto& self) { return std::tie(self.settings); }
};

/// Gives the values in each of some runs of a search, in the place of a Calibrated's factors.
struct CalibrationRunTask {
  SettingId setting;
  FactorTrial trial;
  Range runs;

  static auto fields(auto& self) { return std::tie(self.setting, self.trial, self.runs); }
};

/// Gives the PreflightFindings of each part.
struct PreflightTask {
  std::vector<PointSamples> parts;

  static auto fields(auto& self) { return std::tie(self.parts); }
};

/// Gives a point's summary.
struct SummaryTask {
  struct Part {
    Content content;
    ByteView record;

    static auto fields(auto& self) { return std::tie(self.content, self.record); }
  };

  std::uint64_t point;
  std::vector<Part> tallies;

  static auto fields(auto& self) { return std::tie(self.point, self.tallies); }
};

/// Gives the intervals of one outcome's indices, by kind and then by key.
struct IndexTask {
  Block name;
  Response response;

  static auto fields(auto& self) {
    return std::tie(self.name, self.response.mean, self.response.noise, self.response.resolution);
  }
};

// A RunBlock gives, for each point in turn, up to three records: its runs if
// Experiment::sends_runs(), its tally, and its summary if the block is the point's whole first
// wave. A summary that is sure to be final comes without the tally.

/// The first byte of a task is its position in this list.
using StudyTask = std::variant<CalibrationTask, CalibrationRunTask, PreflightTask, RunBlock,
                               SummaryTask, IndexTask>;

Bytes input_of(const StudyTask& task);
StudyTask read_task(ByteReader& in);

/// Returns the value of a record that holds one.
template <class T>
T value_in(const Stored& record) {
  Bytes buffer;
  ByteReader in(record.load(buffer));
  return decoded<T>(in);
}

}  // namespace fadeout
