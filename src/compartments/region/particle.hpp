// How splitting scores a run of a region.
#pragma once

#include <algorithm>
#include <vector>

#include "compartments/region/run.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// It is scored at the end of each window. Splitting stays unbiased, as it does for any fixed set
/// of scoring days, and for any score.
template <LinkableModel M, RegionKernel<M> Kernel>
class RegionParticle final : public Particle {
 public:
  RegionParticle(const RegionPlan<M>& region, const Kernel& prepared, const StreamKey& key,
                 double clearance_rate)
      : region_(&region),
        clearance_rate_(clearance_rate),

        infectious_(static_cast<std::size_t>(region.common().lag)) {
    run_.kernel = prepared;
    // A particle is scored about twenty times in the course of one infection.
    const double days = std::clamp(0.05 / std::max(clearance_rate, 1e-9), 1.0, 16.0);
    run_.start(region, nullptr, key, 1, false, static_cast<int>(days));
    for (const PlacePlan<M>& place : region.places) {
      for (std::size_t i = 0; i < infectious_.size(); ++i)
        infectious_[i] += place.plan.population * place.plan.start.history[i];
    }
    remember_days();
  }

  void copy_from(const Particle& other) override {
    *this = static_cast<const RegionParticle&>(other);
  }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    for (double least = unbounded;; remember_days()) {
      const double score = infections() * weight[static_cast<std::size_t>(run_.day())];
      least = std::min(least, score);
      if (score < level || score == 0 || run_.day() == region_->common().days) return least;
      throw_if_stopped(&stop);
      run_.next_window(&stop);
    }
  }

 private:
  void remember_days() {
    for (int day = run_.days.first_day(); !infectious_.empty() && day <= run_.day(); ++day) {
      infectious_[static_cast<std::size_t>(day) % infectious_.size()] =
          *run_.days.sums(day, infectious_state<M>);
    }
  }

  /// Counts the cases of the last `lag` days as if each caused one other in its course.
  double infections() {
    if (run_.fates()[0].fadeout_day != never) return 0;
    const double covert =
        clearance_rate_ * std::accumulate(infectious_.begin(), infectious_.end(), 0.0);
    return std::max(infected_people<M>(run_.days.people(run_.day(), 0)) +
                        *run_.days.sums(run_.day(), run_.days.suppressed) + covert,
                    1e-9);
  }

  const RegionPlan<M>* region_;
  double clearance_rate_;
  RegionRun<M, Kernel> run_;
  std::vector<double>
      infectious_;  // the region's infectious people on the last `lag` days, as a ring
};

}  // namespace fadeout
