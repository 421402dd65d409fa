// One pass of a large community through the days of its cycle, which the burn-in repeats.
//
// The state of a community is each exposure class's compartments, followed by its infectious share
// on the `lag` days before. A pass replaces the state by the one a cycle later, and returns the
// largest infectious share on the way.
#pragma once

#include <vector>

#include "compartments/mean_field.hpp"
#include "compartments/plan.hpp"

namespace fadeout {

/// Returns the infectious share as mosquitoes meet it, with each exposure class weighted by its
/// bites.
template <CompartmentModel M>
double weighted_infectious_share(const Plan<M>& plan, const double* share) {
  double x = 0;
  for (const ExposureClass& group : plan.exposure) {
    x += group.share * group.mean * share[infectious_state<M>];
    share += plan.untreated().stride();
  }
  return x;
}

/// The plain pass, which takes one class at a time. Those in lane_passes.hpp give the same bits.
template <CompartmentModel M>
class CyclePass {
 public:
  /// Takes `state` through one cycle and returns the largest infectious share. It also sets the
  /// plan's inoculation rates before day 0 to those of this pass.
  double run(Plan<M>& plan, std::span<double> state) {
    const Compartments<M> layout = plan.untreated();
    const auto lag = static_cast<std::size_t>(plan.lag);
    const std::size_t length = plan.cycle.size();
    infectious_.resize(lag + length);
    std::ranges::copy(state.last(lag), infectious_.begin());
    plan.start.inoculation.resize(length);

    double peak = 0;
    std::size_t position = 0;
    const auto walk = [&](auto current_x, auto advance) {
      for (std::size_t day = 0; day < length; ++day) {
        peak = std::max(peak, infectious_[lag + day] = current_x());
        const double h = plan.start.inoculation[day] =
            M::inoculation(plan.cycle[day], infectious_[day]);
        if (is_step_day<M>(static_cast<int>(day))) advance(plan.cycle[day], h);
        if (++position >= layout.queue) position = 0;
      }
    };
    if (!incubates<M> && plan.exposure.size() == 1) {
      // The usual case fits in registers, which matters when every sample has its own burn-in.
      PerState<M, double> share{};
      std::copy_n(state.begin(), share.size(), share.begin());
      walk([&] { return share[infectious_state<M>]; },
           [&](const auto& rates, double h) {
             advance_shares<M>(share.data(), {}, 0, M::probabilities(rates, h), death_of<M>(rates));
           });
      std::ranges::copy(share, state.begin());
    } else {
      walk([&] { return weighted_infectious_share(plan, state.data()); },
           [&](const auto& rates, double h) {
             for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
               const double own = personal_inoculation<M>(rates, h, plan.exposure[k].mean);
               advance_shares<M>(&state[k * layout.stride()], layout, position,
                                 M::probabilities(rates, own), death_of<M>(rates));
             }
           });
    }
    for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
      rewind_queues<M>(&state[k * layout.stride()], layout, position);
    }
    std::ranges::copy(std::span(infectious_).last(lag), state.last(lag).begin());
    return peak;
  }

 private:
  std::vector<double> infectious_;  // from `lag` days before the cycle to its end
};

}  // namespace fadeout
