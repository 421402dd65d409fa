// Does the tasks of all stages of a study, on one thread.
#pragma once

#include "methods/ensemble/summariser.hpp"
#include "methods/ensemble/tasks.hpp"
#include "parallel/job.hpp"

namespace fadeout {

/// Adds the factors that a task needs, which another rank would otherwise have to find again.
void write_known_factors(const Experiment& experiment, ByteReader input, ByteWriter& out);

/// Returns the indices that the study's sampling gives. It calls poll() before each resample.
std::vector<Interval> indices_of(const Experiment& experiment, const Response& response,
                                 std::function<void()> poll);

class StudyWorker final : public Worker {
 public:
  StudyWorker(const Experiment& experiment, const StopSource& stop)
      : experiment_(experiment), stop_(stop), settings_(experiment, stop) {}

  void run(ByteReader input, RecordWriter& out) override;

 private:
  void perform(const CalibrationTask& task, RecordWriter& out);
  void perform(const CalibrationRunTask& task, RecordWriter& out);
  void perform(const PreflightTask& task, RecordWriter& out);
  void perform(const RunBlock& block, RecordWriter& out);
  void perform(const SummaryTask& task, RecordWriter& out);
  void perform(const IndexTask& task, RecordWriter& out);

  Summariser& summariser();

  const Experiment& experiment_;
  const StopSource& stop_;
  SettingMaker settings_;

  // These take time or memory, so each is made when a task first needs it.
  std::optional<CalibrationRuns> calibration_runs_;
  SettingId calibrating_{};
  std::optional<Examiner> examiner_;
  std::optional<BlockRunner> runner_;
  std::optional<Summariser> summariser_;
};

}  // namespace fadeout
