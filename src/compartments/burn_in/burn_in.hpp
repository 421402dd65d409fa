// The burn-in finds the deterministic cycle that a community settles into without interventions.
#pragma once

#include "compartments/burn_in/fixed_point.hpp"
#include "compartments/burn_in/lane_passes.hpp"

namespace fadeout {

template <CompartmentModel M>
class BurnIn {
  static constexpr std::size_t lanes = PlansPass<M>::lanes;

 public:
  /// Sets each plan's start to the state that one pass through its cycle leaves unchanged, within
  /// the relative tolerance(plan). The list is reordered.
  template <class Tolerance>
  void settle(std::span<Plan<M>*> plans, const Tolerance& tolerance) {
    while (!plans.empty()) {
      std::size_t count = 1;
      for (std::size_t i = 1; i < plans.size() && count < lanes; ++i) {
        if (PlansPass<M>::can_share(*plans[0], *plans[i])) std::swap(plans[count++], plans[i]);
      }
      for (std::size_t i = 0; i < count; ++i) searches_[i].start(*plans[i], tolerance(*plans[i]));
      if (count > 1) search_together(plans.first(count));
      for (std::size_t i = 0; i < count; ++i) search_alone(*plans[i], searches_[i]);
      plans = plans.subspan(count);
    }
  }

 private:
  /// Runs several searches side by side until at most one is unfinished. A single search is faster
  /// alone.
  void search_together(std::span<Plan<M>* const> plans) {
    across_plans_.assign(plans);
    for (std::size_t left = plans.size(); left > 1;) {
      for (std::size_t lane = 0; lane < plans.size(); ++lane) {
        across_plans_.put(lane, searches_[lane].image());
      }
      across_plans_.run();
      for (std::size_t lane = 0; lane < plans.size(); ++lane) {
        FixedPointSearch<M>& search = searches_[lane];
        if (search.is_over()) continue;
        search.finish_pass(across_plans_.get(lane, search.image()));
        if (!search.is_over()) continue;
        across_plans_.get_inoculation(lane, plans[lane]->start.inoculation);
        --left;
      }
    }
  }

  void search_alone(Plan<M>& plan, FixedPointSearch<M>& search) {
    while (!search.is_over()) {
      search.finish_pass(plan.exposure.size() > 1 ? across_classes_.run(plan, search.image())
                                                  : plain_.run(plan, search.image()));
    }
    search.conclude(plan.start);
  }

  std::array<FixedPointSearch<M>, lanes> searches_;
  CyclePass<M> plain_;
  ClassesPass<M> across_classes_;
  PlansPass<M> across_plans_;
};

}  // namespace fadeout
