// What the kernels of a region count: its people on each day, and each place's cases over a run.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "compartments/region/plan.hpp"
#include "random/stable_math.hpp"
#include "simulation/output_spec.hpp"

namespace fadeout {

/// The totals of one place in one run, in people.
struct PlaceTotals {
  double new_cases = 0;
  double caught_away = 0;  ///< the new cases that were caught in another place
  double introduced = 0;
  double brought_in = 0;        ///< by an importation, from outside the region
  double early_indigenous = 0;  ///< the indigenous cases up to Plan::elimination_start
  /// The chance that a case from outside the region caused each of the new cases since then that
  /// are not indigenous. It is kept only if RegionPlan::traces_outside().
  double all_from_outside = 1;
  double infected = 0;  ///< on the latest day, without the suppressed cases
  double suppressed = 0;
  double found = 0;   ///< those whom a survey would find positive on the latest day
  Spending searches;  ///< Its cost, like all of `responses`, is for the population of the kind.
  Spending responses;
  std::span<const Payment> payments;  ///< for the responses

  [[nodiscard]] double indigenous() const {
    return std::max(new_cases - caught_away - introduced, 0.0);
  }
};

/// Returns `so_far` times the chance that each of some `cases` has a source with that `chance`.
inline double and_all_of(double so_far, double cases, double chance) {
  if (cases == 0 || so_far == 0) return so_far;
  return chance > 0 ? so_far * stable::pow(chance, cases) : 0;
}

/// The sums over all places on some consecutive days, for each run of a batch. Whole numbers add up
/// exactly, in any order.
template <CompartmentModel M>
class RegionDays {
 public:
  // The rows of a day begin with one for the people in each state.
  static constexpr std::size_t new_cases = M::states.size();
  /// This row is above 0 if any case is suppressed.
  static constexpr std::size_t suppressed = new_cases + 1;
  /// This row is above 0 if any response is under way.
  static constexpr std::size_t responding = suppressed + 1;
  /// From here on each age group has two rows: its people, and those found positive.
  static constexpr std::size_t first_age = responding + 1;

  /// Only a model's own series can need the people in a negative state.
  static constexpr bool is_counted(std::size_t state) {
    return has_own_series<M> || !has_role<M>(state, Role::negative);
  }

  /// `outputs` is null if no day is an output day.
  void start(const OutputSpec* outputs, std::size_t runs, std::size_t places, bool wants_places) {
    outputs_ = outputs;
    runs_ = runs;
    places_ = wants_places ? places : 0;
    rows_ = first_age + (outputs != nullptr ? 2 * outputs->ages.size() : 0);
    first_snapshot_ = end_snapshot_ = 0;
  }

  /// Goes on to the next days, with all sums at 0.
  void open(int first_day, int days) {
    first_day_ = first_day;
    sums_.assign(static_cast<std::size_t>(days) * rows_ * runs_, 0);
    snapshots_.assign(static_cast<std::size_t>(days), std::nullopt);
    first_snapshot_ = end_snapshot_;
    for (; outputs_ != nullptr && end_snapshot_ < outputs_->days.size() &&
           outputs_->days[end_snapshot_] < first_day + days;
         ++end_snapshot_) {
      snapshots_[static_cast<std::size_t>(outputs_->days[end_snapshot_] - first_day)] =
          end_snapshot_;
    }
    prevalence_.resize((end_snapshot_ - first_snapshot_) * runs_ * places_);
  }

  [[nodiscard]] int first_day() const { return first_day_; }
  [[nodiscard]] int last_day() const {
    return first_day_ + static_cast<int>(snapshots_.size()) - 1;
  }

  /// Returns a day's position among the output days, if it is one.
  [[nodiscard]] std::optional<std::size_t> snapshot_of(int day) const {
    return snapshots_[static_cast<std::size_t>(day - first_day_)];
  }

  /// Returns the age groups to count on a day.
  [[nodiscard]] std::span<const AgeGroup> ages_on(int day) const {
    return snapshot_of(day) ? std::span(outputs_->ages) : std::span<const AgeGroup>{};
  }

  /// Returns one row's sum for each run.
  double* sums(int day, std::size_t row) {
    return &sums_[(static_cast<std::size_t>(day - first_day_) * rows_ + row) * runs_];
  }

  PerState<M, double> people(int day, std::size_t run) {
    PerState<M, double> all{};
    for (std::size_t state = 0; state < all.size(); ++state) all[state] = sums(day, state)[run];
    return all;
  }

  /// Returns where each place's prevalence goes. It is empty unless that is wanted on this day.
  std::span<double> prevalence(int day, std::size_t run) {
    const std::optional<std::size_t> snapshot = snapshot_of(day);
    if (!snapshot) return {};
    return std::span(prevalence_)
        .subspan(((*snapshot - first_snapshot_) * runs_ + run) * places_, places_);
  }

 private:
  const OutputSpec* outputs_ = nullptr;
  std::size_t runs_ = 0;
  std::size_t places_ = 0;
  std::size_t rows_ = 0;
  int first_day_ = 0;
  std::size_t first_snapshot_ = 0;
  std::size_t end_snapshot_ = 0;
  std::vector<std::optional<std::size_t>> snapshots_;
  std::vector<double> sums_;        // by day, row and run
  std::vector<double> prevalence_;  // by output day, run and place
};

}  // namespace fadeout
