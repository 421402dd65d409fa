// Tuned code: the individual kernel for a two-state law, a long delay and people without traits.
//
// Today's chances depend on the cases of `lag` days ago, so they are known for lag + 1 days ahead.
// The kernel takes such a window as one row of (days x people) trials: the chances come from one
// vector loop, and the candidates from one scalar loop that has no branch but its end.
#pragma once

#include "model/kernel/gauge.hpp"
#include "model/kernel/sheet.hpp"
#include "random/simd.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// State 0 is negative and state 1 infectious, and exit s leads out of state s.
template <class L>
concept TwoStateLaw = Law<L> && L::states.size() == 2 && L::exits.size() == 2 &&
                      L::exits[0].from == 0 && L::step_days == 1 && !is_mortal<L>;

template <Law L>
class Sweep {
 public:
  static bool suits(const Plan<L>& plan) {
    const Campaign& campaign = plan.campaign;
    const auto is_plain = [](const Programme& programme) {
      return programme.correlation == 0 && programme.follow_up_days == 0 &&
             !programme.selects_by_age();
    };
    return TwoStateLaw<L> && plan.lag >= 4 && plan.exposure_cv == 0 && campaign.last_import < 0 &&
           campaign.protection_loss.empty() && campaign.strata.size() == 1 &&
           campaign.longest_round == 1 && std::ranges::all_of(campaign.programmes, is_plain);
  }

  void prepare(const Plan<L>& plan) {
    plan_ = &plan;
    const auto people = static_cast<std::uint64_t>(plan.population);
    state_.resize((people + 63) / 64 * 64);
    reciprocal_ = (std::uint64_t{1} << 63) / people + 1;
    // A window's events must fit 32 bits, and the stop flag must be seen soon.
    window_ = std::clamp((1 << 26) / plan.population, 1, std::min(plan.lag + 1, longest_window));
    cases_.resize(static_cast<std::size_t>(plan.lag + plan.days + 1 + plan.spare_days));
    new_cases_.resize(static_cast<std::size_t>(plan.days) + 1);
    std::ranges::transform(plan.start.history, cases_.begin(),
                           [&](double x) { return std::round(x * plan.population); });
  }

  Outcome run(const StreamKey& key, const Readout& readout, Sheet& sheet, std::int32_t id,
              const Batch& batch) {
    Outcome outcome;
    vectorised([&] { outcome = simulate(key, batch); });
    report(outcome, readout, sheet, id);
    return outcome;
  }

 private:
  static constexpr int longest_window = 64;

  /// Indexed by day, from -lag.
  double* cases() { return cases_.data() + plan_->lag; }

  Outcome simulate(const StreamKey& key, const Batch& batch) {
    const Plan<L>& plan = *plan_;
    trials_.seed(key, Purpose::transitions);
    std::int64_t now = plan.start.counts[1];
    std::fill(std::fill_n(state_.begin(), now, 1), state_.end(), 0);
    new_cases_[0] = 0;
    peak_ = 0;
    auto action = plan.campaign.actions.begin();
    const auto no_action = plan.campaign.actions.end();
    int fadeout_day = never;
    int day = 0;
    for (;; batch.poll()) {
      for (; action != no_action && action->day == day; ++action) {
        const double chance = action->chance * plan.campaign.programmes[action->programme].cure;
        if (now > 0) now -= static_cast<std::int64_t>(trials_.clear_each(state_, chance));
      }
      cases()[day] = static_cast<double>(now);
      if (now == 0) fadeout_day = first_clear_day(day);
      if (fadeout_day != never || day == plan.days) break;
      const int length = std::min(window_, (action == no_action ? plan.days : action->day) - day);
      now = sweep(day, length, now);
      day += length;
    }
    return {fadeout_day, static_cast<double>(new_cases_[static_cast<std::size_t>(day)]),
            static_cast<double>(now) / plan.population,
            static_cast<double>(std::max(peak_, now)) / plan.population};
  }

  /// The first day up to `day` that ends lag + 1 days without a case.
  int first_clear_day(int day) {
    int last_case = day;
    while (last_case >= -plan_->lag && cases()[last_case] == 0) --last_case;
    return last_case + plan_->lag < day ? last_case + plan_->lag + 1 : never;
  }

  /// Makes the transitions of `length` days, and returns the cases after them.
  std::int64_t sweep(int first, int length, std::int64_t now) {
    const Plan<L>& plan = *plan_;
    const typename L::Rates* rates = &plan.on(first);
    const double* lagged = cases() + first - plan.lag;
    const double per_person = 1.0 / plan.population;
    const std::int64_t days = length;
    double most = 0;
#pragma omp simd reduction(max : most)
    for (std::int64_t i = 0; i < (days + 7) / 8 * 8; ++i) {
      const auto chance = L::chances(rates[i], L::inoculation(rates[i], lagged[i] * per_person));
      chance_[static_cast<std::size_t>(i)] = chance[0];
      chance_[static_cast<std::size_t>(i) + longest_window] = chance[1];
      const double larger = chance[0] > chance[1] ? chance[0] : chance[1];
      const double counted = i < days ? larger : 0;
      most = counted > most ? counted : most;
    }

    // Infections count in the low half of `events` and recoveries in the high half. Storing the
    // running total, not adding to a day's counter, keeps successive candidates independent.
    const auto people = static_cast<std::uint64_t>(plan.population);
    const std::uint64_t reciprocal = reciprocal_;
    std::uint8_t* state = state_.data();
    std::uint64_t events = 0;
    trials_.for_each_candidate(
        people * static_cast<std::uint64_t>(length), Bound::above(most),
        [&](std::uint64_t trial, double mark) {
          const auto day = static_cast<std::uint64_t>((__uint128_t{2 * trial} * reciprocal) >> 64);
          const std::uint64_t person = trial - day * people;
          const std::uint64_t from = state[person];
          const std::uint64_t moves = mark < chance_[from * longest_window + day] ? 1 : 0;
          state[person] = static_cast<std::uint8_t>(from ^ moves);
          events_by_[day] = events += moves << (32 * from);
        });

    double* next_cases = cases() + first + 1;
    std::int64_t* new_cases = &new_cases_[static_cast<std::size_t>(first)];
    const std::int64_t before = now;
    const std::int64_t cases_so_far = new_cases[0];
    std::int64_t peak = peak_;
    events = 0;
    for (std::size_t i = 0; i < static_cast<std::size_t>(length); ++i) {
      peak = std::max(peak, now);  // the last day of the window may yet be treated
      events = std::max(events, std::exchange(events_by_[i], 0));
      const auto infections = static_cast<std::int64_t>(events & 0xFFFFFFFF);
      now = before + infections - static_cast<std::int64_t>(events >> 32);
      next_cases[i] = static_cast<double>(now);
      new_cases[i + 1] = cases_so_far + infections;
    }
    peak_ = peak;
    return now;
  }

  void report(const Outcome& outcome, const Readout& readout, Sheet& sheet, std::int32_t id) {
    const Plan<L>& plan = *plan_;
    const double total = plan.population;
    const auto line = [&](int day) { return cases()[day] * (1 / total); };
    const int end = outcome.fadeout_day == never ? plan.days + 1 : outcome.fadeout_day;
    double reported = 0;
    std::size_t slot = 0;
    for (; slot < readout.days.size() && readout.days[slot] < end; ++slot) {
      const int day = readout.days[slot];
      const PerState<L, double> people{total - cases()[day], cases()[day]};
      const auto so_far = static_cast<double>(new_cases_[static_cast<std::size_t>(day)]);
      read_run(
          plan, readout, slot, people, total, so_far - std::exchange(reported, so_far), line,
          [&] { return people; }, sheet.add(slot, id), sheet.stride());
    }
    if (outcome.new_cases > reported) {
      sheet.add_last(slot, id, (outcome.new_cases - reported) / (total * readout.interval(slot)));
    }
  }

  TrialStream trials_;
  alignas(64) std::array<double, 2 * longest_window> chance_{};  // by state, then by day
  std::array<std::uint64_t, longest_window> events_by_{};        // 0 on days without a candidate
  const Plan<L>* plan_ = nullptr;
  std::uint64_t reciprocal_ = 0;  // trial / people, by multiplication
  int window_ = 1;
  std::int64_t peak_ = 0;
  AlignedVector<std::uint8_t> state_;
  std::vector<double> cases_;
  std::vector<std::int64_t> new_cases_;  // up to each day
};

}  // namespace fadeout
