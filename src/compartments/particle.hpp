// A stochastic kernel as a path that splitting can pause and clone.
#pragma once

#include "compartments/observables.hpp"

namespace fadeout {

/// The infections of a run that has not faded out, given the sum of its infectious shares over the
/// last `lag` days. Any score keeps splitting unbiased, so this one takes the delay line at its
/// mean.
template <CompartmentModel M>
double overt_and_covert(const Plan<M>& plan, int day, const PerState<M, std::int32_t>& people,
                        double in_line) {
  double covert = 0;
  if (const int lag = plan.lag; lag > 0) {
    covert = count_of<M, Role::negative>(people) * static_cast<double>(lag) *
             M::inoculation(plan.on(day), std::max(in_line, 0.0) / lag);
  }
  return std::max(infected_people<M>(people) + covert, 1e-9);
}

/// `Run` is People or Counts.
template <CompartmentModel M, class Run>
class DailyParticle final : public Particle {
 public:
  DailyParticle(const Plan<M>& plan, Run run) : plan_(&plan), run_(std::move(run)) {
    for (const double x : plan.start.history) in_line_ += x;
  }

  void copy_from(const Particle& other) override {
    *this = static_cast<const DailyParticle&>(other);
  }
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

  const Plan<M>* plan_;
  Run run_;
  double in_line_ = 0;  // the sum of the infectious shares of the last `lag` days
};

}  // namespace fadeout
