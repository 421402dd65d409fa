// The mean prevalence over the cycle that a large community repeats at its equilibrium.
#pragma once

#include "compartments/cohorts.hpp"
#include "compartments/observables.hpp"

namespace fadeout {

/// Follows the people of one exposure class through the days of the cycle.
template <CompartmentModel M>
class CycleFollower {
 public:
  CycleFollower(const Plan<M>& plan, std::size_t exposure_class)
      : plan_(plan), layout_(plan.untreated()) {
    for (std::size_t day = 0; day < plan.cycle.size(); ++day) {
      const auto& rates = plan.cycle[day];
      chances_.push_back(
          M::probabilities(rates, personal_inoculation<M>(rates, plan.start.inoculation[day],
                                                          plan.exposure[exposure_class].mean)));
    }
    const auto first =
        plan.start.shares.begin() + static_cast<std::ptrdiff_t>(exposure_class * layout_.stride());
    start_.assign(first, first + static_cast<std::ptrdiff_t>(layout_.stride()));
  }

  [[nodiscard]] double mean_of_all() const {
    std::vector<double> shares = start_;
    double sum = 0;
    for (std::size_t day = 0; day < chances_.size(); ++day) {
      sum += found(shares);
      advance(shares, day, day, death_of<M>(plan_.cycle[day]));
    }
    return sum / static_cast<double>(chances_.size());
  }

  /// Averages over cohorts that are born about a month apart, and over their days within the age
  /// group.
  [[nodiscard]] double mean_of(const AgeGroup& group) const {
    const std::size_t length = chances_.size();
    const std::size_t cohorts =
        plan_.cycle_changes.size() == 1 ? 1 : std::max<std::size_t>(length / 30, 1);
    const auto from = static_cast<std::size_t>(std::lround(group.from * days_per_year));
    const auto to =
        std::max(static_cast<std::size_t>(std::lround(group.to * days_per_year)), from + 1);
    const double survival = stable::exp(-1 / plan_.mean_age);
    double people = 0;
    double positive = 0;
    for (std::size_t cohort = 0; cohort < cohorts; ++cohort) {
      std::vector<double> shares(layout_.stride());
      shares[0] = 1;
      double alive = 1;
      for (std::size_t age = 0; age < to; ++age) {
        if (age >= from) {
          people += alive;
          positive += alive * found(shares);
          alive *= survival;
        }
        advance(shares, (cohort * length / cohorts + age) % length, age, 0);
      }
    }
    return positive / people;
  }

 private:
  [[nodiscard]] double found(std::span<const double> shares) const {
    PerState<M, double> people{};
    std::copy_n(shares.begin(), people.size(), people.begin());
    return found_positive<M>(plan_.detection, people);
  }

  void advance(std::vector<double>& shares, std::size_t day, std::size_t steps_taken,
               double death) const {
    if (!is_step_day<M>(static_cast<int>(day))) return;
    advance_shares<M>(shares.data(), layout_, layout_.queue == 0 ? 0 : steps_taken % layout_.queue,
                      chances_[day], death);
  }

  const Plan<M>& plan_;
  Compartments<M> layout_;
  std::vector<Probabilities<M>> chances_;  // by day of the cycle
  std::vector<double> start_;
};

/// The plan must start from its equilibrium.
template <CompartmentModel M>
double mean_at_equilibrium(const Plan<M>& plan, std::span<const AgeGroup> ages) {
  if (plan.start.inoculation.empty()) return plan.starting_prevalence();
  double mean = 0;
  for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
    const CycleFollower<M> follower(plan, k);
    mean += plan.exposure[k].share *
            (ages.empty() ? follower.mean_of_all() : follower.mean_of(ages[0]));
  }
  return mean;
}

}  // namespace fadeout
