// What the stages of a study have in common. They all run on the method's thread of rank 0.
#pragma once

#include "methods/ensemble/holdings.hpp"
#include "methods/ensemble/share.hpp"
#include "methods/ensemble/tasks.hpp"
#include "parallel/scheduler.hpp"

namespace fadeout {

/// Turns the progress of all stages into one share, which never falls.
class ProgressMeter {
 public:
  explicit ProgressMeter(Scheduler& scheduler) : scheduler_(scheduler) {}

  /// Says how far calibration has got, and what share of the whole study it is.
  void set_calibrated(double done, double weight) {
    calibrated_ = done * weight;
    show(calibrated_);
  }

  /// Adds work that comes after the preflight, or takes it away. It is in estimated nanoseconds.
  void expect(double work) { expected_ += work; }

  void advance(double work, std::uint64_t runs = 0) {
    done_ += work;
    progress_.runs += runs;
    show(done_ >= expected_ * (1 - 1e-9) ? 1 : calibrated_ + (1 - calibrated_) * done_ / expected_);
  }

 private:
  void show(double share) {
    progress_.share = std::clamp(share, progress_.share, 1.0);
    scheduler_.set_progress(progress_);
  }

  Scheduler& scheduler_;
  Progress progress_;
  double calibrated_ = 0;
  double expected_ = 0;
  double done_ = 0;
};

struct Pipeline {
  const Experiment& experiment;
  Scheduler& scheduler;
  const StopSource& stop;
  Holdings holdings{};
  ProgressMeter meter{scheduler};

  void submit(const StudyTask& task, Scheduler::OnDone on_done) {
    scheduler.submit(input_of(task), std::move(on_done));
  }
};

}  // namespace fadeout
