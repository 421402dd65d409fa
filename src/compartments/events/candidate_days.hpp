// Simulates people who may move within one window of days, a batch at a time.
//
// One uniform u serves a person for many days. Let q be at least their chance of moving on any day.
// Their candidate day, the first on which they may move, comes after j = floor(u / q) quiet days.
// Given that they got so far, u is uniform on [j q, 1). So the number (u - j q) / (1 - j q), called
// the mark, is uniform on [0, 1), and decides that day as a fresh uniform would. A mark below q
// implies that the day is the candidate day, so no move is missed. After a candidate day the person
// draws a new u, which is usually too large to give another in the rest of the window.
#pragma once

#include <utility>

#include "compartments/events/population.hpp"
#include "compartments/events/transition_limits.hpp"
#include "compartments/people/window_rates.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout {

/// A person to be simulated for the steps from `row` up to but not including `end`. A row is a day
/// of the window, counted from its first.
struct Candidate {
  Person person;
  int row;
  int end;
  double u;
};

template <CompartmentModel M>
class CandidateDays {
 public:
  void prepare(const Plan<M>& plan) {
    plan_ = &plan;
    unequal_ = plan.exposure_cv > 0;
    limits_ = {};
    limits_.prepare(plan);
  }

  /// Works out the chances of the `days` steps from the population's today.
  void open(Population<M>& population, BulkStream& stream, int days) {
    population_ = &population;
    stream_ = &stream;
    first_day_ = population.counts.today();
    size_ = 0;
    const auto rows = static_cast<std::size_t>(days);
    is_steady_ = has_steady_rates(*plan_, first_day_, rows);
    vectorised([&] {
      with_rates(*plan_, first_day_, rows, [&](auto rates_of) { find_chances(rates_of, rows); });
    });
  }

  [[nodiscard]] const TransitionLimits<M>& limits() const { return limits_; }

  /// Simulates `count` different people, each up to their `end`. describe(i, u) returns the i-th
  /// Candidate, given a fresh uniform u.
  template <class Describe>
  void follow(std::size_t count, const Describe& describe) {
    for (std::size_t done = 0; done < count;) {
      const std::size_t more = std::min(batch - size_, count - done);
      const double* u = stream_->uniforms(more);
      add(more, [=](std::size_t i) { return describe(done + i, u[i]); });
      done += more;
      if (size_ == batch) decide_batch();
    }
    while (size_ > 0) decide_batch();
  }

  [[gnu::noinline]] void follow(Candidate one) {
    add(1, [=](std::size_t) { return one; });
    while (size_ > 0) decide_batch();
  }

 private:
  static constexpr std::size_t batch = BulkStream::longest_draw;
  static_assert(batch <= longest_window);
  static constexpr bool skips_waits = !is_mortal<M> && !incubates<M>;

  template <class T>
  struct alignas(64) Column : std::array<T, batch> {};

  /// The changes in counts that a candidate day causes. This table and the next two are indexed by
  /// the day's outcome: twice the stored state if the person stays, and one more if they take the
  /// first transition.
  struct Effect {
    PackedCounts<M> at_once;
    PackedCounts<M> after_incubation;
  };
  static constexpr std::size_t outcomes = 2 * M::states.size();
  static constexpr auto effects = [] {
    std::array<Effect, outcomes> table{};
    for (std::size_t from = 0; from < M::states.size(); ++from) {
      const std::size_t to = first_transition<M>[from];
      table[2 * from + 1] = {PackedCounts<M>::of_move(from, to), end_of_incubation<M>(to)};
    }
    return table;
  }();

  /// The state that is stored after each outcome.
  static constexpr auto stored_after = [] {
    std::array<std::uint8_t, outcomes> table{};
    for (std::size_t from = 0; from < M::states.size(); ++from) {
      table[2 * from] = static_cast<std::uint8_t>(from);
      table[2 * from + 1] = matured<M>[first_transition<M>[from]];
    }
    return table;
  }();

  /// A mask for each outcome, with all bits set if an incubation begins.
  static constexpr auto begins_incubation = [] {
    std::array<std::int32_t, outcomes> table{};
    for (std::size_t from = 0; from < M::states.size(); ++from) {
      table[2 * from + 1] = has_role<M>(first_transition<M>[from], Role::incubating) ? -1 : 0;
    }
    return table;
  }();

  /// The change in infectious people that each outcome leads to.
  static constexpr auto infectious_change = [] {
    std::array<std::int32_t, outcomes> table{};
    for (std::size_t outcome = 0; outcome < outcomes; ++outcome) {
      table[outcome] = std::int32_t{stored_after[outcome] == infectious_state<M>} -
                       std::int32_t{outcome / 2 == infectious_state<M>};
    }
    return table;
  }();

  template <class RatesOf>
  void find_chances(RatesOf rates_of, std::size_t days) {
    double* h = &population_->counts.inoculation(first_day_);
    find_inoculation<M>(rates_of, &population_->counts.share(first_day_ - plan_->lag), days, h);
    if (!unequal_) {
      chances_.fill(rates_of, h, days);
      return limits_.set(chances_.limits());
    }
    const std::size_t padded = padded_days(days);
#pragma GCC ivdep
    for (std::size_t day = 0; day < padded; ++day) {
      log_escape_[day] = log_escape<M>(rates_of(day), h[day]);
    }
    limits_.set(first_day_, days, log_escape_.data());
  }

  /// Appends candidate(i) for each i below `count`.
  template <class Describe>
  void add(std::size_t count, const Describe& candidate) {
    const std::size_t first = std::exchange(size_, size_ + count);
    const std::uint8_t* states = population_->people.state.data();
    for (std::size_t i = 0; i < count; ++i) {
      const Candidate one = candidate(i);
      person_[first + i] = one.person;
      row_[first + i] = one.row;
      end_[first + i] = one.end;
      mark_[first + i] = one.u;
      limit_[first + i] = limits_.base[states[one.person]];
    }
    // In a model without deaths, nothing can happen to a waiting person (see population.hpp), so
    // they start at the end of their wait.
    if (const std::int32_t* until = population_->waits_until.data();
        skips_waits && population_->can_wait()) {
      const int first_day = first_day_;
      for (std::size_t i = first; i < first + count; ++i) {
        row_[i] = std::max(row_[i], until[person_[i]] - first_day);
      }
    }
    for (std::size_t i = first; unequal_ && i < first + count; ++i) {
      exposure_[i] = population_->exposure(person_[i]);
      limit_[i] = limits_.at(states[person_[i]], exposure_[i]);
    }
  }

  /// Decides one candidate day for everyone in the batch, and keeps those who may have another.
  [[gnu::noinline]] void decide_batch() {
    const double* next_u = stream_->uniforms(padded_size());
    std::size_t kept = 0;
    vectorised([&] {
      place(next_u);
      if (unequal_) {
        find_personal_chances();
        decide<true>();
        kept = carry_out<true>();
      } else {
        decide<false>();
        kept = carry_out<false>();
      }
    });
    size_ = 0;
    add(kept, [this, next_u](std::size_t k) {
      const std::size_t i = kept_[k];
      return Candidate{person_[i], row_[i] + 1, end_[i], next_u[i]};
    });
  }

  /// Rounds the batch's size up to a multiple of 8. That must not depend on the vector width, since
  /// it decides how many random numbers are drawn.
  [[nodiscard]] std::size_t padded_size() const { return (size_ + 7) / 8 * 8; }

  /// Turns each row into the candidate day and each u into its mark. Someone whose day is beyond
  /// their end gets a mark that moves nobody.
  void place(const double* next_u) {
    constexpr Ordered never_met = std::numeric_limits<Ordered>::max();
    const std::size_t padded = padded_size();
    // One loop would not vectorise, since the compiler would join its choices into branches.
#pragma GCC ivdep
    for (std::size_t i = 0; i < padded; ++i) {
      const double days = mark_[i] / limit_[i];
      needed_limit_[i] = days < 1e3 ? days : 1e3;
    }
#pragma GCC ivdep
    for (std::size_t i = 0; i < padded; ++i) {
      const auto quiet = static_cast<std::int32_t>(needed_limit_[i]);
      const double passed = quiet * limit_[i];
      const std::int32_t left = end_[i] - 1 - (row_[i] + quiet);
      // Rounding could make the mark negative, and so lower than a chance of 0.
      const auto mark = std::bit_cast<Ordered>(std::abs((mark_[i] - passed) / (1 - passed)));
      mark_[i] = std::bit_cast<double>(mark | (Ordered{left >> 31} & never_met));
      const std::int32_t days_left = left & ~(left >> 31);
      row_[i] = std::max(end_[i] - 1 - days_left, 0);
      needed_limit_[i] = (next_u[i] + 0x1p-1000) / days_left;
    }
  }

  void find_personal_chances() {
    const std::size_t size = size_;
    for (std::size_t i = 0; i < size; ++i) {
      personal_escape_[i] = exposure_[i] * log_escape_[static_cast<std::size_t>(row_[i])];
    }
    const auto fill = [&](auto rates_of) {
      const std::size_t padded = padded_days(size);
#pragma GCC ivdep
      for (std::size_t i = 0; i < padded; ++i) {
        personal_inoculation_[i] = inoculation_of_escape<M>(rates_of(i), personal_escape_[i]);
      }
      chances_.fill(rates_of, personal_inoculation_.data(), size);
    };
    const typename M::Rates* rates = &plan_->on(first_day_);
    if (is_steady_) return fill([own = *rates](std::size_t) { return own; });
    for (std::size_t i = 0; i < size; ++i) personal_rates_[i] = rates[row_[i]];
    fill([this](std::size_t i) -> const typename M::Rates& { return personal_rates_[i]; });
  }

  // The next two functions copy members to locals, since the compiler must assume that a store to a
  // state could change any member. The processor cannot predict whether a candidate moves, so table
  // look-ups take the place of branches.

  /// Finds each candidate's outcome from their mark.
  template <bool Unequal>
  void decide() {
    const std::uint8_t* states = population_->people.state.data();
    const std::int32_t* waits_until = population_->waits_until.data();
    const Person mask = incubates<M> ? ~Person{0} : population_->waiting_mask;
    const int first_day = first_day_;
    for (std::size_t i = 0, size = size_; i < size; ++i) {
      const Person person = person_[i];
      const auto mark = std::bit_cast<Ordered>(mark_[i]);
      const std::size_t column = Unequal ? i : static_cast<std::uint32_t>(row_[i]);
      const std::size_t from = states[person];
      // The difference wraps around if the mark takes the first transition.
      const auto beyond = static_cast<std::uint64_t>(mark - chances_.threshold(0, from, column));
      const bool is_free = skips_waits || first_day + row_[i] >= waits_until[person & mask];
      outcome_[i] = static_cast<std::uint32_t>(2 * from + (beyond >> 63 & (is_free ? 1 : 0)));
      if constexpr (WindowThresholds<M>::has_other_transitions) {
        const Ordered others =
            chances_.threshold(2, from, column) - chances_.threshold(0, from, column);
        if (beyond < static_cast<std::uint64_t>(others)) [[unlikely]] {
          outcome_[i] = 2 * move_otherwise(person, first_day + row_[i],
                                           mark >= chances_.threshold(1, from, column));
        }
      }
    }
  }

  /// Lists the candidates whose outcome has an entry other than 0 in a table.
  std::span<const std::uint32_t> those_with(const std::array<std::int32_t, outcomes>& table) {
    std::size_t count = 0;
    for (std::uint32_t i = 0, size = static_cast<std::uint32_t>(size_); i < size; ++i) {
      kept_[count] = i;
      count += static_cast<std::size_t>(table[outcome_[i]] & 1);
    }
    return {kept_.data(), count};
  }

  /// Moves the candidates, lists in `kept_` those who may have another day, and returns how many
  /// those are.
  template <bool Unequal>
  std::size_t carry_out() {
    Population<M>& population = *population_;
    const std::size_t size = size_;
    const int incubation = plan_->incubation;
    const int first_shown = first_day_ + 1;
    PackedCounts<M>* changes = &population.counts.on(first_shown);
    const bool has_ages = is_mortal<M> && population.ages.is_used();
    if (Unequal && !has_ages && !population.imports.is_used()) {
      std::int64_t* exposure = &population.counts.infectious_exposure(first_shown);
      const std::int64_t* weights = population.people.exposure.data();
      for (const std::uint32_t i : those_with(infectious_change)) {
        exposure[row_[i] + (incubation & begins_incubation[outcome_[i]])] +=
            weights[person_[i]] * infectious_change[outcome_[i]];
      }
    } else if (Unequal || has_ages) {
      for (std::size_t i = 0; i < size; ++i) {
        const int delay = incubation & begins_incubation[outcome_[i]];
        population.book_traits(person_[i], first_shown + row_[i] + delay, outcome_[i] / 2,
                               stored_after[outcome_[i]]);
      }
    } else if (const std::uint8_t* is_imported = population.imports.flags();
               population.imports.is_used()) {
      for (std::size_t i = 0; i < size; ++i) {
        if ((is_imported[person_[i]] & outcome_[i]) == 0) continue;
        population.imports.end(population.people, person_[i], first_shown + row_[i]);
      }
    }
    if constexpr (incubates<M>) {
      std::int32_t* waits_until = population.waits_until.data();
      for (const std::uint32_t i : those_with(begins_incubation)) {
        waits_until[person_[i]] = first_shown + row_[i] + incubation;
        changes[row_[i] + incubation].add_whole(effects[outcome_[i]].after_incubation);
      }
    }
    std::uint8_t* states = population.people.state.data();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint32_t outcome = outcome_[i];
      const std::uint8_t to = states[person_[i]] = stored_after[outcome];
      changes[row_[i]].add_whole(effects[outcome].at_once);
      const double limit = Unequal ? limits_.at(to, exposure_[i]) : limits_.base[to];
      kept_[kept] = static_cast<std::uint32_t>(i);
      kept += std::bit_cast<std::uint64_t>(needed_limit_[i]) < std::bit_cast<std::uint64_t>(limit)
                  ? 1U
                  : 0U;
    }
    return kept;
  }

  /// Carries out a second transition or a death, both of which are rare. Returns the state that is
  /// stored afterwards.
  [[gnu::noinline]] std::uint32_t move_otherwise(Person person, int day, bool dies) {
    if (dies) {
      population_->replace(person, day);
    } else if (!population_->waits(person, day)) {
      population_->take_transition(person, day + 1,
                                   destinations<M>[population_->people.state[person]][1]);
    }
    return population_->people.state[person];
  }

  // These columns have one entry for each candidate in the batch.
  Column<Person> person_{};
  Column<std::int32_t> row_{};
  Column<std::int32_t> end_{};
  Column<double> mark_{};
  Column<double> limit_{};
  Column<double> needed_limit_{};  // at a lower limit, the next u gives no further candidate day
  Column<std::uint32_t> outcome_{};
  Column<std::uint32_t> kept_{};
  // With unequal exposure, each candidate has chances of their own.
  Column<double> exposure_{};
  Column<typename M::Rates> personal_rates_{};
  Column<double> personal_escape_{};
  Column<double> personal_inoculation_{};

  alignas(64) std::array<double, longest_window> log_escape_{};
  WindowThresholds<M> chances_;  // by day, or with unequal exposure by candidate
  TransitionLimits<M> limits_;
  const Plan<M>* plan_ = nullptr;
  Population<M>* population_ = nullptr;
  BulkStream* stream_ = nullptr;
  std::size_t size_ = 0;
  int first_day_ = 0;
  bool unequal_ = false;
  bool is_steady_ = false;
};

}  // namespace fadeout
