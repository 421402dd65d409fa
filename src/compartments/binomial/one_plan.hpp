// The plan of a batch whose lanes all run the same setting.
//
// The binomial kernel reads its plans through this class or through PackedPlans, which has the same
// functions. Here every figure is a scalar, so a single setting pays nothing for packing.
#pragma once

#include "compartments/binomial/case_classes.hpp"
#include "compartments/observables.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

/// Returns whether so few of the incubating die on a day that one draw for all their queues is
/// cheaper than one draw for each day of incubation.
constexpr bool pools_deaths(double death, double population) { return death * population < 20; }

template <CompartmentModel M>
bool pools_deaths(const Plan<M>& plan, int day) {
  return pools_deaths(death_of<M>(plan.on(day)), plan.population);
}

template <CompartmentModel M>
class OnePlan {
 public:
  using Classes = LaneClasses<M>;
  static constexpr bool is_region = false;
  void assign(const Plan<M>& plan, const Replicates& replicates) {
    plan_ = &plan;
    replicates_ = replicates;
  }

  [[nodiscard]] std::size_t starting_lanes() const { return replicates_.count; }

  /// Calls f(plan, replicates, first_lane) for each setting, with the lane numbers of day 0.
  template <class F>
  void for_each_setting(const F& f) const {
    f(*plan_, replicates_, std::size_t{0});
  }

  /// Returns a plan from which to read what all lanes have in common: the compartments and the days
  /// of the actions.
  [[nodiscard]] const Plan<M>& common() const { return *plan_; }
  [[nodiscard]] const Plan<M>& of(std::size_t /*lane*/) const { return *plan_; }

  /// Sets row[lane] to figure(plan) for each lane's plan.
  template <class T, class Figure>
  void fill(T* row, std::size_t lanes, const Figure& figure) const {
    for_lanes(lanes, [row, value = figure(*plan_)](std::size_t lane) { row[lane] = value; });
  }

  /// Sets row[lane] to figure(rates) for each lane's rates on `day`.
  template <class Figure>
  void fill_by_rates(double* row, std::size_t lanes, int day, const Figure& figure) const {
    fill(row, lanes, [&](const Plan<M>& plan) { return figure(plan.on(day)); });
  }

  [[nodiscard]] bool pools_deaths(int day) const { return fadeout::pools_deaths(*plan_, day); }

  // These return a function from a lane to its figure, for use in a loop over lanes.
  [[nodiscard]] auto lag() const { return constant(plan_->lag); }
  [[nodiscard]] auto population() const { return constant(1.0 * plan_->population); }
  [[nodiscard]] auto per_person() const { return constant(1.0 / plan_->population); }
  [[nodiscard]] auto detection() const { return constant(plan_->detection); }
  [[nodiscard]] auto rates(int day, std::size_t /*lanes*/) const {
    return constant(plan_->on(day));
  }
  [[nodiscard]] auto day_rates(int day, std::size_t /*lanes*/) const {
    return constant(DayRates<M>(*plan_, day));
  }

  /// Returns each lane's infectious share on `day` minus its lag. If the lanes' lags differ, the
  /// row is put together in `spare`.
  const double* delayed(const LaneHistory& history, int day, std::size_t /*lanes*/,
                        double* /*spare*/) const {
    return history.on(day - plan_->lag);
  }

  void move(std::size_t /*from*/, std::size_t /*to*/) {}

 private:
  template <class T>
  static auto constant(const T& value) {
    return [copy = value](std::size_t /*lane*/) -> const T& { return copy; };
  }

  const Plan<M>* plan_ = nullptr;
  Replicates replicates_;
};

}  // namespace fadeout
