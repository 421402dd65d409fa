// Finds the states of people of each age on day 0, by following birth cohorts through the burn-in's
// cycle of days.
#pragma once

#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "compartments/mean_field.hpp"
#include "compartments/plan.hpp"

namespace fadeout {

/// Divides birth dates into bands of about a month, which repeat with the cycle. Band 0 ends on day
/// 0, band 1 lies before it, and negative bands are born during the run.
class BirthBands {
 public:
  explicit BirthBands(std::size_t cycle_days)
      : cycle_(static_cast<std::int64_t>(cycle_days)),
        per_cycle_(std::max<std::int64_t>(cycle_ / 30, 1)) {}

  /// Returns the age on day 0 of the band's youngest members.
  [[nodiscard]] int youngest(int band) const { return half_step(2 * std::int64_t{band}); }
  /// Returns the age on day 0 of the cohort that stands for the band.
  [[nodiscard]] int middle(int band) const { return half_step(2 * std::int64_t{band} + 1); }

 private:
  [[nodiscard]] int half_step(std::int64_t halves) const {
    return static_cast<int>(
        std::floor(static_cast<double>(halves * cycle_) / static_cast<double>(2 * per_cycle_)));
  }

  std::int64_t cycle_;
  std::int64_t per_cycle_;
};

/// Returns the share of people whose age in days lies in [from, to).
inline double share_aged(double from, double to, double mean_age) {
  return stable::exp(-from / mean_age) - stable::exp(-to / mean_age);
}

/// Returns, for each age in days, the shares by compartment on day 0 of that cohort's survivors.
/// Death does not depend on the state, so survivors follow the model's dynamics without death.
template <CompartmentModel M>
std::vector<std::vector<double>> cohorts_aged(const Plan<M>& plan, std::span<const int> ages,
                                              std::size_t exposure_class = 0) {
  const Compartments<M> layout = plan.untreated();
  const std::size_t length = plan.start.inoculation.size();
  if (length == 0) {  // no past is known, so age says nothing
    const auto first = plan.start.shares.begin();
    return {ages.size(), {first, first + static_cast<std::ptrdiff_t>(layout.stride())}};
  }
  std::vector<Probabilities<M>> probabilities;
  for (std::size_t day = 0; day < length; ++day) {
    const auto& rates = plan.cycle[day];
    probabilities.push_back(
        M::probabilities(rates, personal_inoculation<M>(rates, plan.start.inoculation[day],
                                                        plan.exposure[exposure_class].mean)));
  }

  // Cohorts born on the same day of the cycle live the same life, so the oldest one serves for all.
  std::map<std::size_t, std::multimap<int, std::size_t>> by_birthday;
  for (std::size_t i = 0; i < ages.size(); ++i) {
    by_birthday[(length - static_cast<std::size_t>(ages[i]) % length) % length].emplace(ages[i], i);
  }
  std::vector<std::vector<double>> cohorts(ages.size());
  for (const auto& [birthday, wanted] : by_birthday) {
    std::vector<double> share(layout.stride());
    share[0] = 1;
    std::size_t day = birthday;
    std::size_t position = 0;
    int age = 0;
    for (const auto& [wanted_age, index] : wanted) {
      for (; age < wanted_age; ++age) {
        advance_shares<M>(share.data(), layout, position, probabilities[day], 0);
        if (++day == length) day = 0;
        if (++position >= layout.queue) position = 0;
      }
      cohorts[index] = share;
      rewind_queues<M>(cohorts[index].data(), layout, position);
    }
  }
  return cohorts;
}

}  // namespace fadeout
