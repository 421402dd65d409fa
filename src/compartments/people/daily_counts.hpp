// One run's people by state, for every day. A tuned kernel books moves in any order. To book a move
// is to record it as a change in the counts of the first day on which it shows. Closing a window of
// days then turns its changes into counts by a running sum.
#pragma once

#include "compartments/people/community.hpp"
#include "compartments/people/packed_counts.hpp"
#include "compartments/people/window_thresholds.hpp"
#include "random/simd.hpp"

namespace fadeout {

template <CompartmentModel M>
class DailyCounts {
 public:
  /// Makes room for `days` days after day 0. If the run is longer, its owner must call
  /// forget_past() in time.
  void prepare(const Plan<M>& plan, int days) {
    plan_ = &plan;
    today_ = first_held_ = 0;
    const auto size = static_cast<std::size_t>(days + plan.incubation) + 1;
    counts_.assign(size, {});
    exposure_.assign(plan.exposure_cv > 0 ? size : 0, 0);
    shares_.resize(size + static_cast<std::size_t>(plan.lag + plan.spare_days));
    inoculation_.resize(size + plan.spare_days);
  }

  void start(const Community<M>& people) {
    // An interrupted run may have booked changes for one more window, so those are cleared too.
    const std::size_t used = index(today_ + plan_->incubation) + 1 + longest_window;
    std::fill_n(counts_.begin(), std::min(used, counts_.size()), PackedCounts<M>{});
    std::fill_n(exposure_.begin(), std::min(used, exposure_.size()), 0);
    today_ = first_held_ = 0;
    std::ranges::copy(plan_->start.history, shares_.begin());
    for (std::size_t state = 0; state < M::states.size(); ++state) {
      on(0) += PackedCounts<M>::of(state, people.counts[state]);
    }
    all_exposure_ = static_cast<double>(people.all_exposure);
    if (has_exposure()) exposure_[0] = people.infectious_exposure;
    for (const std::vector<Person>& due : people.maturing) {
      for (const Person person : due) {
        const int day = people.matures_on[person] + 1;
        on(day) += end_of_incubation<M>(people.state[person]);
        if (has_exposure() && matured<M>[people.state[person]] == infectious_state<M>) {
          infectious_exposure(day) += people.exposure[person];
        }
      }
    }
    note_todays_share();
  }

  /// Returns the last day whose changes have become counts.
  [[nodiscard]] int today() const { return today_; }

  /// Returns the counts of a day up to today, or the changes booked for a later one.
  PackedCounts<M>& on(int day) { return counts_[index(day)]; }
  [[nodiscard]] const PackedCounts<M>& on(int day) const { return counts_[index(day)]; }

  /// Returns the summed exposure of the infectious people on a day up to today, or the change
  /// booked for a later one. Call it only if has_exposure().
  std::int64_t& infectious_exposure(int day) { return exposure_[index(day)]; }
  [[nodiscard]] bool has_exposure() const { return !exposure_.empty(); }

  [[nodiscard]] PerState<M, std::int32_t> people_on(int day) const {
    return on(day).people(plan_->population);
  }

  /// Returns the infectious share of any day from `lag` days before day 0 up to today.
  [[nodiscard]] const double& share(int day) const { return shares_[index(day + plan_->lag)]; }

  /// Returns the inoculation rate of a day before today. A kernel stores it as it opens a window.
  double& inoculation(int day) { return inoculation_[index(day)]; }
  [[nodiscard]] double inoculation(int day) const { return inoculation_[index(day)]; }

  /// Recomputes today's infectious share. Call it after changing today's counts.
  void note_todays_share() {
    shares_[index(today_ + plan_->lag)] =
        has_exposure() ? static_cast<double>(infectious_exposure(today_)) / all_exposure_
                       : 1.0 / plan_->population * on(today_).in(infectious_state<M>);
  }

  /// Moves today on by `days`, and turns those days' changes into counts. unbooked(i) gives any
  /// changes of the i-th day that have not been booked.
  template <class Unbooked>
  void close_window(int days, const Unbooked& unbooked) {
    const auto rows = static_cast<std::size_t>(days);
    PackedCounts<M>* counts = &on(today_ + 1);
    double* share = &shares_[index(today_ + 1 + plan_->lag)];
    const double per_person = 1.0 / plan_->population;
    PackedCounts<M> sum = on(today_);
    for (std::size_t row = 0; row < rows; ++row) {
      sum += unbooked(row);
      counts[row] = sum += counts[row];
      share[row] = per_person * sum.in(infectious_state<M>);
    }
    if (has_exposure()) {
      std::int64_t* exposure = &infectious_exposure(today_);
      const double all = all_exposure_;
      for (std::size_t row = 0; row < rows; ++row) {
        share[row] = static_cast<double>(exposure[row + 1] += exposure[row]) / all;
      }
    }
    today_ += days;
  }

  /// Drops the days that the future does not depend on, if `days` more would not fit otherwise.
  void forget_past(int days) {
    if (index(today_ + days + plan_->incubation) < counts_.size()) return;
    const auto drop = [gone = static_cast<std::ptrdiff_t>(index(today_))]<class V>(V& by_day) {
      if (by_day.empty()) return;
      std::fill(std::shift_left(by_day.begin(), by_day.end(), gone), by_day.end(),
                typename V::value_type{});
    };
    drop(counts_);
    drop(exposure_);
    drop(shares_);
    first_held_ = today_;
  }

 private:
  [[nodiscard]] std::size_t index(int day) const {
    return static_cast<std::size_t>(day - first_held_);
  }

  const Plan<M>* plan_ = nullptr;
  AlignedVector<PackedCounts<M>> counts_;  // between windows, zero beyond today + incubation
  std::vector<std::int64_t> exposure_;
  std::vector<double> shares_;
  std::vector<double> inoculation_;
  double all_exposure_ = 0;
  int first_held_ = 0;
  int today_ = 0;
};

}  // namespace fadeout
