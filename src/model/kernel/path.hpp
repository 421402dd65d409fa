// A stochastic kernel as a path that splitting can pause and clone.
#pragma once

#include "model/kernel/gauge.hpp"

namespace fadeout {

/// The infections of a run that has not faded out, given the sum of its infectious shares over the
/// last `lag` days. Any score keeps splitting unbiased, so this one takes the delay line at its
/// mean.
template <Law L>
double overt_and_covert(const Plan<L>& plan, int day, const PerState<L, std::int32_t>& people,
                        double in_line) {
  double covert = 0;
  if (const int lag = plan.lag; lag > 0) {
    covert = count_of<L, Role::negative>(people) * static_cast<double>(lag) *
             L::inoculation(plan.on(day), std::max(in_line, 0.0) / lag);
  }
  return std::max(infected_people<L>(people) + covert, 1e-9);
}

/// `Run` is People or Counts.
template <Law L, class Run>
class PathOf final : public Path {
 public:
  PathOf(const Plan<L>& plan, Run run) : plan_(&plan), run_(std::move(run)) {
    for (const double x : plan.start.history) in_line_ += x;
  }

  void become(const Path& other) override { *this = static_cast<const PathOf&>(other); }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    double least = unbounded;
    for (;;) {
      const int day = run_.day();
      const double score = infections() * weight[static_cast<std::size_t>(day)];
      least = std::min(least, score);
      if (score < level || score == 0 || day == plan_->days) return least;
      if (stop.load(std::memory_order_relaxed)) throw Interrupted{};
      in_line_ += run_.infectious_share(day) - run_.infectious_share(day - plan_->lag);
      run_.next_day();
    }
  }

 private:
  [[nodiscard]] double infections() const {
    return run_.is_clear() ? 0 : overt_and_covert(*plan_, run_.day(), run_.counts(), in_line_);
  }

  const Plan<L>* plan_;
  Run run_;
  double in_line_ = 0;  // the sum of the infectious shares of the last `lag` days
};

}  // namespace fadeout
