// How splitting scores a run of a compartment model.
#pragma once

#include "compartments/observables.hpp"
#include "simulation/daily_particle.hpp"

namespace fadeout {

/// Returns the infections of a run that has not faded out, given the sum of its infectious shares
/// over the last `lag` days. Any score keeps splitting unbiased, so this one uses their mean.
template <CompartmentModel M>
double overt_and_covert(const Plan<M>& plan, int day, const PerState<M, std::int32_t>& people,
                        double recent_shares) {
  double covert = 0;
  if (const int lag = plan.lag; lag > 0) {
    covert = count_of<M, Role::negative>(people) * static_cast<double>(lag) *
             M::inoculation(plan.on(day), std::max(recent_shares, 0.0) / lag);
  }
  return std::max(infected_people<M>(people) + covert, 1e-9);
}

/// Adds what DailyParticle needs to an PlainKernel, or to a BinomialState with one lane.
template <CompartmentModel M, class Run>
class ScoredRun {
 public:
  ScoredRun(const Plan<M>& plan, Run run) : plan_(&plan), run_(std::move(run)) {
    for (const double x : plan.start.history) recent_shares_ += x;
  }

  void reseed(const StreamKey& key) { run_.reseed(key); }

  void next_day() {
    const int day = run_.day();
    recent_shares_ += run_.infectious_share(day) - run_.infectious_share(day - plan_->lag);
    run_.next_day();
  }

  [[nodiscard]] double infections() const {
    if (run_.is_clear()) return 0;
    return overt_and_covert(*plan_, run_.day(), run_.counts(), recent_shares_) + run_.suppressed();
  }

 private:
  const Plan<M>* plan_;
  Run run_;
  double recent_shares_ = 0;  // the sum of the infectious shares of the last `lag` days
};

template <CompartmentModel M, class Run>
std::unique_ptr<Particle> make_particle(const Plan<M>& plan, Run run) {
  using Scored = ScoredRun<M, Run>;
  return std::make_unique<DailyParticle<Scored>>(Scored(plan, std::move(run)));
}

}  // namespace fadeout
