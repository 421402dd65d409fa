// Makes Runs of whatever a kernel simulates at once, which is one run or a group in SIMD lanes.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <optional>
#include <vector>

#include "simulation/interrupt.hpp"
#include "simulation/runs.hpp"

namespace fadeout {

/// These are the functions of Runs, for at most most_runs() of them. The pointers lead to an entry
/// for each.
template <class G>
concept RunGroup = std::copyable<G> &&
    requires(G group, StreamKey key, std::size_t run, const Probe& probe, double* values,
             const std::atomic<bool>& stop) {
  { group.most_runs() } -> std::same_as<std::size_t>;
  group.start(key, run, stop);
  group.advance_to(0, stop);
  group.read(probe, values);
  group.copy_run(group, run, run);  // from a run of that group, to one of this
  group.reseed(key);
  group.scale_transmission(values);
};

/// All groups have the same size, so the last may have some runs that nobody reads.
template <RunGroup Group>
class GroupedRuns final : public Runs {
 public:
  GroupedRuns(Group blank, const std::atomic<bool>& stop) : blank_(std::move(blank)), stop_(stop) {}

  void start(const StreamKey& key, std::size_t count) override {
    groups_.resize((count + blank_.most_runs() - 1) / blank_.most_runs(), blank_);
    count_ = count;
    size_ = (count + groups_.size() - 1) / groups_.size();
    padded_.assign(size_ * groups_.size(), 1);
    each([&](Group& group, std::size_t first) { group.start(key.of_run(first), size_, stop_); });
  }

  void advance_to(int day) override {
    for (Group& group : groups_) group.advance_to(day, stop_);
  }

  void read(const Probe& probe, std::span<double> values) override {
    each([&](Group& group, std::size_t first) { group.read(probe, &padded_[first]); });
    std::copy_n(padded_.begin(), values.size(), values.begin());
  }

  void reorder(std::span<const std::uint32_t> parents) override {
    const auto size = static_cast<std::uint32_t>(size_);
    for (std::uint32_t run = 0; const std::uint32_t parent : parents) {
      if (parent != run)
        groups_[run / size].copy_run(groups_[parent / size], parent % size, run % size);
      ++run;
    }
  }

  void reseed(const StreamKey& key) override {
    each([&](Group& group, std::size_t first) { group.reseed(key.of_run(first)); });
  }

  void scale_transmission(const double* factors) override {
    std::fill(std::copy_n(factors, count_, padded_.begin()), padded_.end(), 1);
    each([&](Group& group, std::size_t first) { group.scale_transmission(&padded_[first]); });
  }

 private:
  template <class F>
  void each(const F& f) {
    for (std::size_t i = 0; i < groups_.size(); ++i) f(groups_[i], i * size_);
  }

  Group blank_;
  const std::atomic<bool>& stop_;
  std::vector<Group> groups_;
  std::size_t count_ = 0;
  std::size_t size_ = 1;  // of a group
  std::vector<double> padded_;
};

/// Makes a group of one of a run that goes day by day. Starter::start(run, key, stop) must take it
/// to day 0, and may find it empty or used.
template <class Run, class Starter>
class SingleRun {
 public:
  explicit SingleRun(Starter& starter) : starter_(&starter) {}

  [[nodiscard]] static std::size_t most_runs() { return 1; }

  void start(const StreamKey& key, std::size_t /*count*/, const std::atomic<bool>& stop) {
    starter_->start(run_, key, stop);
  }

  void advance_to(int day, const std::atomic<bool>& stop) {
    for (Run& own = run(); own.day() < day; own.next_day()) throw_if_stopped(&stop);
  }

  void read(const Probe& probe, double* value) { *value = run().read(probe); }
  void copy_run(const SingleRun& source, std::size_t /*from*/, std::size_t /*to*/) {
    run_ = source.run_;
  }
  void reseed(const StreamKey& key) { run().reseed(key); }
  void scale_transmission(const double* factor) { run().scale_transmission(factor); }

 private:
  Run& run() { return run_.value(); }

  Starter* starter_;
  std::optional<Run> run_;
};

template <RunGroup Group>
std::unique_ptr<Runs> runs_of(Group blank, const std::atomic<bool>& stop) {
  return std::make_unique<GroupedRuns<Group>>(std::move(blank), stop);
}

}  // namespace fadeout
