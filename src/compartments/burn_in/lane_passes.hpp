// Tuned code: the pass of cycle_pass.hpp across SIMD lanes.
//
// Each day of a pass waits for the day before, so a single community leaves the processor mostly
// idle. These passes fill the lanes with the exposure classes of one plan, or with several plans.
// Every lane does the plain pass's operations in the same order, and so gets the same bits.
#pragma once

#include <span>
#include <vector>

#include "compartments/burn_in/lane_doubles.hpp"
#include "compartments/mean_field.hpp"
#include "compartments/plan.hpp"
#include "random/simd.hpp"

namespace fadeout {

/// Computes personal_inoculation() for each of several exposures, and takes their common logarithm
/// only once.
template <CompartmentModel M>
void personal_inoculations(const typename M::Rates& rates, double h,
                           std::span<const double> exposures, double* out) {
  const double ceiling = M::ceiling(rates);
  if (h == 0) {
    std::fill_n(out, exposures.size(), h);
    return;
  }
  const double log_escape = stable::log1p(-std::min(h / ceiling, 1.0));
  const std::size_t count = exposures.size();
#pragma GCC ivdep
  for (std::size_t k = 0; k < count; ++k) {
    const double own = ceiling * (0 - stable::expm1(exposures[k] * log_escape));
    out[k] = exposures[k] == 1 ? h : own;
  }
}

/// Moves eight communities on by one step, given each lane's rates and inoculation rate.
template <CompartmentModel M, class RatesOf, class InoculationOf>
void advance_lanes(LaneDoubles* shares, const Compartments<M>& layout, std::size_t position,
                   const RatesOf& rates_of, const InoculationOf& inoculation_of) {
  constexpr std::size_t transitions = M::transitions.size();
  alignas(64) std::array<LaneDoubles::Array, transitions + 1> rows;
#pragma GCC ivdep
#pragma GCC unroll 1
  for (std::size_t lane = 0; lane < LaneDoubles::lanes; ++lane) {
    const Probabilities<M> own = M::probabilities(rates_of(lane), inoculation_of(lane));
    unrolled<transitions>([&](auto e) { rows[e][lane] = own[e]; });
    rows[transitions][lane] = death_of<M>(rates_of(lane));
  }
  std::array<LaneDoubles, transitions> chance;
  unrolled<transitions>([&](auto e) { chance[e].load(rows[e].data()); });
  LaneDoubles death;
  death.load(rows[transitions].data());
  advance_shares<M>(shares, layout, position, chance, death);
}

/// A pass of one plan, with an exposure class in each lane.
template <CompartmentModel M>
class ClassesPass {
  static constexpr std::size_t lanes = LaneDoubles::lanes;

 public:
  /// The arguments and the result are those of CyclePass::run().
  double run(Plan<M>& plan, std::span<double> state) {
    const Compartments<M> layout = plan.untreated();
    const std::size_t stride = layout.stride();
    const std::size_t classes = plan.exposure.size();
    const std::size_t vectors = (classes + lanes - 1) / lanes;
    const auto lag = static_cast<std::size_t>(plan.lag);
    // Spare lanes hold nobody, and have no weight.
    shares_.assign(vectors * stride, {});
    exposures_.assign(vectors * lanes, 1);
    weights_.assign(vectors * lanes, 0);
    for (std::size_t k = 0; k < classes; ++k) {
      exposures_[k] = plan.exposure[k].mean;
      weights_[k] = plan.exposure[k].share * plan.exposure[k].mean;
      for (std::size_t at = 0; at < stride; ++at) {
        shares_[k / lanes * stride + at].set(k % lanes, state[k * stride + at]);
      }
    }
    infectious_.resize(lag + plan.cycle.size());
    std::ranges::copy(state.last(lag), infectious_.begin());
    plan.start.inoculation.resize(plan.cycle.size());

    vectorised([&] { walk(plan, vectors); });

    for (std::size_t k = 0; k < classes; ++k) {
      for (std::size_t at = 0; at < stride; ++at) {
        state[k * stride + at] = shares_[k / lanes * stride + at][k % lanes];
      }
      if (layout.queue == 0) continue;
      rewind_queues<M>(&state[k * stride], layout, plan.cycle.size() % layout.queue);
    }
    std::ranges::copy(std::span(infectious_).last(lag), state.last(lag).begin());
    return std::ranges::max(std::span(infectious_).subspan(lag));
  }

 private:
  void walk(Plan<M>& plan, std::size_t vectors) {
    const Compartments<M> layout = plan.untreated();
    const std::size_t stride = layout.stride();
    const auto lag = static_cast<std::size_t>(plan.lag);
    own_inoculation_.resize(vectors * lanes);
    for (std::size_t day = 0, position = 0; day < plan.cycle.size(); ++day) {
      // The classes are added up in order, since another order would round differently.
      double x = 0;
      for (std::size_t v = 0; v < vectors; ++v) {
        const LaneDoubles& infectious = shares_[v * stride + infectious_state<M>];
        unrolled<lanes>([&](auto lane) { x += weights_[v * lanes + lane] * infectious[lane]; });
      }
      infectious_[lag + day] = x;
      const typename M::Rates rates = plan.cycle[day];
      const double h = plan.start.inoculation[day] = M::inoculation(rates, infectious_[day]);
      if (is_step_day<M>(static_cast<int>(day))) {
        double* own = own_inoculation_.data();
        personal_inoculations<M>(rates, h, exposures_, own);
        for (std::size_t v = 0; v < vectors; ++v) {
          advance_lanes<M>(
              &shares_[v * stride], layout,
              position, [&](std::size_t) -> const auto& { return rates; },
              [&](std::size_t lane) { return own[v * lanes + lane]; });
        }
      }
      if (++position >= layout.queue) position = 0;
    }
  }

  std::vector<LaneDoubles> shares_;  // by vector of classes, then by compartment
  AlignedVector<double> exposures_;
  AlignedVector<double> weights_;
  AlignedVector<double> own_inoculation_;
  std::vector<double> infectious_;  // from `lag` days before the cycle to its end
};

/// A pass of up to eight plans without unequal exposure, with a plan in each lane.
template <CompartmentModel M>
class PlansPass {
 public:
  static constexpr std::size_t lanes = LaneDoubles::lanes;

  static bool can_share(const Plan<M>& a, const Plan<M>& b) {
    return a.exposure.size() == 1 && b.exposure.size() == 1 && a.incubation == b.incubation &&
           a.cycle.size() == b.cycle.size();
  }

  /// Gives each plan a lane. Spare lanes repeat the last plan, with nobody in them.
  void assign(std::span<Plan<M>* const> plans) {
    layout_ = plans[0]->untreated();
    length_ = plans[0]->cycle.size();
    longest_lag_ = 0;
    changes_.clear();
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      plans_[lane] = plans[std::min(lane, plans.size() - 1)];
      longest_lag_ = std::max(longest_lag_, lag_of(lane));
      merge_days(changes_, plans_[lane]->cycle_changes);
    }
    changes_.push_back(static_cast<int>(length_));
    shares_.assign(layout_.stride(), {});
    infectious_.resize((longest_lag_ + length_) * lanes);
    std::fill_n(infectious_.begin(), longest_lag_ * lanes, 0.0);
    inoculation_.resize(length_ * lanes);
  }

  /// Sets the state from which a lane starts the next pass.
  void put(std::size_t lane, std::span<const double> state) {
    for (std::size_t at = 0; at < shares_.size(); ++at) shares_[at].set(lane, state[at]);
    for (std::size_t day = longest_lag_ - lag_of(lane); const double x : state.last(lag_of(lane))) {
      infectious_[day++ * lanes + lane] = x;
    }
  }

  void run() {
    vectorised([&] {
      if constexpr (incubates<M>) {
        walk(shares_.data());
      } else {
        // A copy that fits in registers shortens the wait of each day for the day before.
        PerState<M, LaneDoubles> shares;
        unrolled<M::states.size()>([&](auto state) { shares[state] = shares_[state]; });
        walk(shares.data());
        unrolled<M::states.size()>([&](auto state) { shares_[state] = shares[state]; });
      }
    });
  }

  /// Reads a lane's state after the pass, and returns its largest infectious share on the way.
  [[nodiscard]] double get(std::size_t lane, std::span<double> state) const {
    for (std::size_t at = 0; at < shares_.size(); ++at) state[at] = shares_[at][lane];
    if (layout_.queue > 0) rewind_queues<M>(state.data(), layout_, length_ % layout_.queue);
    std::size_t day = longest_lag_ + length_ - lag_of(lane);
    for (double& x : state.last(lag_of(lane))) x = infectious_[day++ * lanes + lane];
    return peaks_[lane];
  }

  /// Reads a lane's inoculation rate on each day of the pass.
  void get_inoculation(std::size_t lane, std::vector<double>& out) const {
    out.resize(length_);
    for (std::size_t day = 0; day < length_; ++day) out[day] = inoculation_[day * lanes + lane];
  }

 private:
  [[nodiscard]] std::size_t lag_of(std::size_t lane) const {
    return static_cast<std::size_t>(plans_[lane]->lag);
  }

  void walk(LaneDoubles* shares) {
    const Compartments<M> layout = layout_;
    double* const today = &infectious_[longest_lag_ * lanes];
    double* const inoculation = inoculation_.data();
    std::array<const double*, lanes> delayed;
    unrolled<lanes>([&](auto lane) { delayed[lane] = today - lag_of(lane) * lanes + lane; });
    LaneDoubles peak;
    std::size_t day = 0;
    std::size_t position = 0;
    for (const int change : std::span(changes_).subspan(1)) {
      std::array<typename M::Rates, lanes> rates;
      for (std::size_t lane = 0; lane < lanes; ++lane) rates[lane] = plans_[lane]->cycle[day];
      for (; day < static_cast<std::size_t>(change); ++day) {
        shares[infectious_state<M>].store(today + day * lanes);
        peak.raise_to(shares[infectious_state<M>]);
        alignas(64) LaneDoubles::Array h;
        LaneDoubles::gather(delayed, day * lanes).store(h.data());
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          h[lane] = M::inoculation(rates[lane], h[lane]);
        }
        std::ranges::copy(h, inoculation + day * lanes);
        if (is_step_day<M>(static_cast<int>(day))) {
          advance_lanes<M>(
              shares, layout,
              position, [&](std::size_t lane) -> const auto& { return rates[lane]; },
              [&](std::size_t lane) { return h[lane]; });
        }
        if (++position >= layout.queue) position = 0;
      }
    }
    peak.store(peaks_.data());
  }

  std::array<const Plan<M>*, lanes> plans_{};
  Compartments<M> layout_;
  std::size_t length_ = 0;
  std::size_t longest_lag_ = 0;
  std::vector<int> changes_;  // the days on which any lane's rates change, and the cycle's length
  std::vector<LaneDoubles> shares_;    // by compartment
  AlignedVector<double> infectious_;   // by day from `longest_lag_` before the cycle, then by lane
  AlignedVector<double> inoculation_;  // by day of the cycle, then by lane
  LaneDoubles::Array peaks_{};
};

}  // namespace fadeout
