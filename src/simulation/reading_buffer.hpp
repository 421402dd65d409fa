// Collects the readings of runs that finish one after another, and hands them to the recorder many
// runs at a time, which is faster to tally.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "simulation/system.hpp"

namespace fadeout {

class ReadingBuffer {
 public:
  /// Calls simulate(run) for each run of the batch, and passes the readings that those calls add to
  /// the batch's recorder.
  template <class Simulate>
  void fill(const OutputSpec& outputs, const Batch& batch, const Simulate& simulate) {
    make_room(outputs, batch.runs);
    for (std::size_t run = 0; run < batch.runs; ++run) {
      simulate(run);
      if ((run + 1) % stride_ == 0 || run + 1 == batch.runs) flush(batch.recorder);
    }
  }

  [[nodiscard]] std::size_t stride() const { return stride_; }

  /// Adds a reading, and returns where its first channel goes. The others follow at intervals of
  /// stride().
  double* add(std::size_t snapshot, std::int32_t run) {
    const std::size_t column = filled_[snapshot]++;
    runs_[snapshot * (stride_ + 16) + column] = run;
    return &values_[snapshot * snapshot_size_ + column];
  }

  /// Adds the last reading of a run that faded out before the day of `snapshot`. Every channel is
  /// zero except the incidence since the previous output day.
  void add_last(std::size_t snapshot, std::int32_t run, double incidence) {
    double* out = add(snapshot, run);
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      out[channel * stride_] = channel == OutputSpec::incidence ? incidence : 0;
    }
  }

 private:
  /// Makes room for up to `runs` runs between two flushes, or fewer if they are long.
  void make_room(const OutputSpec& outputs, std::size_t runs) {
    constexpr std::size_t budget = std::size_t{1} << 18;
    channels_ = outputs.channel_count();
    const std::size_t snapshots = outputs.days.size();
    stride_ = std::clamp<std::size_t>(budget / (snapshots * channels_), 1,
                                      std::min<std::size_t>(runs, 64));
    // An extra cache line between snapshots keeps one run's writes out of a single cache set.
    snapshot_size_ = channels_ * stride_ + 8;
    values_.resize(snapshots * snapshot_size_);
    runs_.resize(snapshots * (stride_ + 16));
    filled_.assign(snapshots, 0);
  }

  void flush(Recorder& recorder) {
    for (std::size_t snapshot = 0; snapshot < filled_.size() && filled_[snapshot] > 0; ++snapshot) {
      recorder.record({snapshot,
                       {&runs_[snapshot * (stride_ + 16)], std::exchange(filled_[snapshot], 0)},
                       &values_[snapshot * snapshot_size_],
                       stride_});
    }
  }

  std::size_t channels_ = 0;
  std::size_t stride_ = 0;
  std::size_t snapshot_size_ = 0;
  std::vector<double> values_;
  std::vector<std::int32_t> runs_;
  std::vector<std::uint32_t> filled_;
};

}  // namespace fadeout
