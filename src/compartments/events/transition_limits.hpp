// Upper limits on a person's daily chance of leaving their state, over the days of one window.
//
// With unequal exposure the limits assume two things of the model: a negative person leaves their
// state only by inoculation or death, and no other probability rises with the inoculation rate.
#pragma once

#include "compartments/people/window_thresholds.hpp"
#include "compartments/plan.hpp"

namespace fadeout {

template <CompartmentModel M>
class TransitionLimits {
 public:
  /// The limit of a person in a state is base + min(cap, slope * exposure). Where all are exposed
  /// alike, it is the base. No base is 0.
  PerState<M, double> base{};
  PerState<M, double> slope{};
  double cap = 0;

  void prepare(const Plan<M>& plan) {
    plan_ = &plan;
    unbitten_.assign(plan.exposure_cv > 0 ? block_of(plan.days) + 1 : 0, {});
    for (int day = 0; day <= plan.days && !unbitten_.empty(); ++day) {
      const auto& rates = plan.on(day);
      if (day % static_cast<int>(longest_window) > 0 && rates == plan.on(day - 1)) continue;
      const PerState<M, Thresholds> ends =
          thresholds_of<M>(M::probabilities(rates, 0), death_of<M>(rates));
      PerState<M, double>& most = unbitten_[block_of(day)];
      for (std::size_t state = 0; state < most.size(); ++state) {
        most[state] = std::max(most[state], ends[state][2]);
      }
    }
  }

  /// Sets the limits for people who are all exposed alike.
  void set(const PerState<M, double>& limits) {
    for (std::size_t state = 0; state < limits.size(); ++state) {
      base[state] = std::max(limits[state], least);
    }
  }

  /// Sets the limits for unequal exposure on `days` days from `first`. A person of exposure w is
  /// inoculated with the chance c (1 - exp(w log_escape)), where c is the model's ceiling. That is
  /// below both c and -c w log_escape.
  void set(int first, std::size_t days, const double* log_escape) {
    const PerState<M, double>& early = unbitten_[block_of(first)];
    const PerState<M, double>& late = unbitten_[block_of(first + static_cast<int>(days))];
    Ordered highest = 0;
    Ordered steepest = 0;
    const typename M::Rates* rates = &plan_->on(first);
    for (std::size_t day = 0; day < days; ++day) {
      const double ceiling = M::ceiling(rates[day]);
      highest = std::max(highest, std::bit_cast<Ordered>(ceiling));
      steepest = std::max(steepest, std::bit_cast<Ordered>(ceiling * -log_escape[day]));
    }
    cap = std::bit_cast<double>(highest);
    for (std::size_t state = 0; state < base.size(); ++state) {
      base[state] = std::max({early[state], late[state], least});
      slope[state] = has_role<M>(state, Role::negative) ? std::bit_cast<double>(steepest) : 0;
    }
  }

  [[nodiscard]] double at(std::size_t state, double exposure) const {
    return base[state] + std::min(cap, slope[state] * exposure);
  }

  /// Returns a limit that holds for all people, given the greatest exposure among them.
  [[nodiscard]] double greatest(double max_exposure) const {
    double most = 0;
    for (std::size_t state = 0; state < base.size(); ++state) {
      most = std::max(most, at(state, max_exposure));
    }
    return most;
  }

 private:
  static constexpr double least = 0x1p-60;

  static std::size_t block_of(int day) { return static_cast<std::size_t>(day) / longest_window; }

  const Plan<M>* plan_ = nullptr;
  // The limits of someone who is never bitten, in blocks of days. A window touches at most two.
  std::vector<PerState<M, double>> unbitten_;
};

}  // namespace fadeout
