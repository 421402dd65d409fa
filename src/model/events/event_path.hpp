// The event kernel as a path that splitting can pause and clone. It is scored at the end of each
// window, which keeps splitting unbiased as any fixed days would.
#pragma once

#include "model/events/event_run.hpp"
#include "model/kernel/path.hpp"

namespace fadeout {

template <Law L>
class EventPath final : public Path {
 public:
  /// The paths of one simulator share its `transitions`.
  EventPath(const Plan<L>& plan, const Founder<L>& founder, Transitions<L>& transitions,
            int step_days, const StreamKey& key)
      : plan_(&plan), transitions_(&transitions) {
    run_.prepare_for_steps(plan, step_days);
    run_.start(founder, transitions, key, nullptr);
  }

  void become(const Path& other) override { *this = static_cast<const EventPath&>(other); }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    transitions_->selector().watch(&stop);
    for (double least = unbounded;; run_.next_window(*transitions_)) {
      const double score = infections() * weight[static_cast<std::size_t>(run_.day())];
      least = std::min(least, score);
      if (score < level || score == 0 || run_.day() == plan_->days) return least;
      transitions_->selector().poll();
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

  EventRun<L> run_;
  const Plan<L>* plan_;
  Transitions<L>* transitions_;
};

}  // namespace fadeout
