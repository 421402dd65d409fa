// Wraps the event kernel as a particle that splitting can pause and clone. It is scored only at the
// end of each window. Splitting stays unbiased, as it does for any fixed set of scoring days.
#pragma once

#include "compartments/events/kernel.hpp"
#include "compartments/particle.hpp"

namespace fadeout {

template <CompartmentModel M>
class EventParticle final : public Particle {
 public:
  /// All particles of one system share its `window`.
  EventParticle(const Plan<M>& plan, const PopulationInitialiser<M>& initialiser,
                WindowSimulator<M>& window, int step_days, const StreamKey& key)
      : plan_(&plan), window_(&window) {
    run_.prepare_for_steps(plan, step_days);
    run_.start(initialiser, window, key, nullptr);
  }

  void copy_from(const Particle& other) override {
    *this = static_cast<const EventParticle&>(other);
  }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    window_->selector().watch(&stop);
    for (double least = unbounded;; run_.next_window(*window_)) {
      const double score = infections() * weight[static_cast<std::size_t>(run_.day())];
      least = std::min(least, score);
      if (score < level || score == 0 || run_.day() == plan_->days) return least;
      window_->selector().poll();
    }
  }

 private:
  [[nodiscard]] double infections() const {
    if (run_.has_faded_out()) return 0;
    const int today = run_.day();
    const double* line = &run_.counts().share(today - plan_->lag);
    return overt_and_covert(*plan_, today, run_.counts().people_on(today),
                            std::accumulate(line, line + plan_->lag, 0.0));
  }

  EventKernel<M> run_;
  const Plan<M>* plan_;
  WindowSimulator<M>* window_;
};

}  // namespace fadeout
