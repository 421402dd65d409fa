// One run's census for every day. Moves are booked in any order, as changes to their day; closing a
// window turns its changes into counts by a running sum.
#pragma once

#include "model/kernel/community.hpp"
#include "model/kernel/gauge.hpp"
#include "model/kernel/sheet.hpp"
#include "model/sweep/census.hpp"
#include "model/sweep/window.hpp"

namespace fadeout {

template <Law L>
class Daybook {
 public:
  void prepare(const Plan<L>& plan) {
    plan_ = &plan;
    countable_days_ = std::numeric_limits<std::int32_t>::max() / plan.population;
    by_day_.resize(static_cast<std::size_t>(plan.days + plan.incubation) + 1);
    shares_.resize(static_cast<std::size_t>(earliest() + plan.days) + 1 + plan.spare_days);
    std::fill_n(shares_.begin(), earliest(), 0);
    std::ranges::copy(plan.start.history, shares() - plan.lag);
  }

  void start(const Community<L>& people) {
    std::fill_n(by_day_.begin(), std::min(booked_, by_day_.size()), Census<L>{});
    turn_to(0);
    for (std::size_t state = 0; state < L::states.size(); ++state) {
      on(0) += Census<L>::of(state, people.counts[state]);
    }
    for (const std::vector<Person>& due : people.maturing) {
      for (const Person person : due)
        book_maturing(people.state[person], people.matures_on[person]);
    }
    note_share();
  }

  /// The last day whose changes have become counts.
  [[nodiscard]] int today() const { return today_; }
  PerState<L, std::int32_t> people_on(int day) { return on(day).people(plan_->population); }

  /// The infectious share, indexed by day up to today. Days before 0 are there too.
  double* shares() { return shares_.data() + earliest(); }

  /// For the usual move, a first exit, on a day of the window. `from` may be any number below 16.
  void book_exits(std::size_t from, std::size_t row, std::uint32_t people) {
    exits_[from][row] += people;
  }

  /// `day` is that of the transition, which shows on the day after.
  void book_move(std::size_t from, std::size_t to, int day) {
    on(day + 1) += Census<L>::of_move(from, to);
  }
  void book_maturing(std::size_t state, int day) { on(day + 1) += maturing(state); }
  void cancel_maturing(std::size_t state, int day) { on(day + 1) -= maturing(state); }

  /// Today, `people` go from a state to state 0.
  void cure(std::size_t state, std::int64_t people) {
    on(today_) -= Census<L>::of(state, people);
    note_share();
  }

  void close_window(int days) {
    Census<L>* census = &on(today_ + 1);
    Census<L>* after_incubation = census + plan_->incubation;
    double* share = shares() + today_ + 1;
    const double per_person = 1.0 / plan_->population;
    Census<L> sum = on(today_);
    for (std::size_t row = 0; row < static_cast<std::size_t>(days); ++row) {
      Census<L> later;
      unrolled<L::states.size()>([&](auto from) {
        constexpr std::size_t to = first_exit<L>[from];
        constexpr Census<L> move = Census<L>::of_move(from, to);
        constexpr Census<L> end = maturing(to);
        if constexpr (to != from) {
          const std::uint32_t movers = std::exchange(exits_[from][row], 0);
          sum += move * movers;
          later += end * movers;
        }
      });
      if constexpr (incubates<L>) after_incubation[row] += later;
      census[row] = sum += census[row];
      share[row] = per_person * sum.in(infectious_state<L>);
    }
    turn_to(today_ + days);
  }

  /// `never`, unless the run has faded out by today.
  int fadeout_day() {
    if (infected_people<L>(people_on(today_)) > 0) return never;
    int day = today_;
    while (day >= -plan_->lag && shares()[day] == 0) --day;
    day += plan_->lag + 1;
    while (day < today_ && infected_people<L>(people_on(day)) > 0) ++day;
    return day <= today_ ? day : never;
  }

  /// Of a run that is over.
  Outcome report(const Readout& readout, Sheet& sheet, std::int32_t id) {
    const Plan<L>& plan = *plan_;
    const double total = plan.population;
    const auto line = [share = shares()](int day) { return share[day]; };
    const int faded = fadeout_day();
    const int end = faded == never ? plan.days + 1 : faded;
    int reported = 0;
    std::size_t slot = 0;
    for (; slot < readout.days.size() && readout.days[slot] < end; ++slot) {
      const int day = readout.days[slot];
      const PerState<L, std::int32_t> people = people_on(day);
      read_run(
          plan, readout, slot, people, total, new_cases_between(std::exchange(reported, day), day),
          line, [&] { return as_doubles<L>(people); }, sheet.add(slot, id), sheet.stride());
    }
    if (const double cases = new_cases_between(reported, today_); cases > 0) {
      sheet.add_last(slot, id, cases / (total * readout.interval(slot)));
    }
    return {faded, new_cases_between(0, today_),
            found_positive<L>(plan.detection, people_on(today_)) / total, most_found() / total};
  }

 private:
  static constexpr Census<L> maturing(std::size_t state) {
    return Census<L>::of_move(state, matured<L>[state]);
  }

  [[nodiscard]] int earliest() const { return plan_->lag + plan_->incubation; }
  Census<L>& on(int day) { return by_day_[static_cast<std::size_t>(day)]; }

  void note_share() {
    shares()[today_] = 1.0 / plan_->population * on(today_).in(infectious_state<L>);
  }

  void turn_to(int day) {
    today_ = day;
    booked_ = static_cast<std::size_t>(day + plan_->incubation) + 1;
  }

  /// A census counts new cases modulo 2^32, so a long span is taken in parts.
  double new_cases_between(int from, int to) {
    double cases = 0;
    for (; to - from > countable_days_; from += countable_days_) {
      cases += on(from + countable_days_).new_cases() - on(from).new_cases();
    }
    return cases + (on(to).new_cases() - on(from).new_cases());
  }

  [[nodiscard]] double most_found() const {
    Ordered most = 0;
    const PerState<L, double> detection = plan_->detection;
    for (const Census<L>& census : std::span(by_day_).first(static_cast<std::size_t>(today_) + 1)) {
      most = std::max(most, std::bit_cast<Ordered>(found_positive<L>(detection, census.people(0))));
    }
    return std::bit_cast<double>(most);
  }

  std::array<std::array<std::uint32_t, Window<L>::longest>, 16> exits_{};
  const Plan<L>* plan_ = nullptr;
  AlignedVector<Census<L>> by_day_;  // counts up to today, and changes after it
  std::vector<double> shares_;
  std::size_t booked_ = 0;  // between windows, by_day_ is zero from here on
  int countable_days_ = 1;
  int today_ = 0;
};

}  // namespace fadeout
