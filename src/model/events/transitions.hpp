// Infections, recoveries and deaths within one window of days, person by person.
//
// The chances of a window are known when it opens, so people move independently of each other
// within it, and each can be simulated on their own and as late as possible.
//
// One uniform u serves a person for many days. Let q be at least their chance of moving on any day.
// They are a candidate after j = floor(u / q) quiet days. Given that they got so far, u is uniform
// on [j q, 1), so the mark (u - j q) / (1 - j q) is uniform on [0, 1), and decides that day as a
// fresh uniform would. A mark below q implies that the day is the candidate's, so no move is
// missed. After a candidate day the person draws a new u. Most people's u is too large for the
// whole window, and its first byte shows that.
#pragma once

#include "model/events/exit_limits.hpp"
#include "model/events/population.hpp"
#include "random/bulk_stream.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// It holds nothing from one window to the next, so the runs of one thread can share it.
template <Law L>
class Transitions {
 public:
  void prepare(const Plan<L>& plan) {
    plan_ = &plan;
    unequal_ = plan.exposure_cv > 0;
    limits_ = {};
    limits_.prepare(plan);
    own_row_.assign(plan.campaign.actions.empty() ? 1 : static_cast<std::size_t>(plan.population),
                    0);
    own_row_mask_ = plan.campaign.actions.empty() ? 0 : ~Person{0};
  }

  Selector& selector() { return selector_; }

  /// Opens the window of the `days` steps from the population's today. There may be none.
  void open(Population<L>& population, BulkStream& stream, int days) {
    population_ = &population;
    stream_ = &stream;
    first_day_ = population.counts.today();
    common_row_ = 0;
    if (std::exchange(has_own_rows_, false)) std::ranges::fill(own_row_, 0);
    vectorised([&] { find_chances(static_cast<std::size_t>(days)); });
  }

  /// Simulates one person up to `day`, so that their state is the one of that morning.
  void advance(Person person, int day) {
    const auto end = static_cast<Row>(day - first_day_);
    const Row row = take_over(person, end);
    const double u = stream_->uniform();
    if (u < (end - row) * limit(person)) [[unlikely]] {
      follow_one({person, row, end, u});
    }
  }

  /// The same for at most `most_flags` different people, each up to day_of(person).
  template <class DayOf>
  void advance(std::span<const Person> listed, const DayOf& day_of) {
    follow(listed.size(), [&, first_day = first_day_](std::size_t i, double u) {
      const auto end = static_cast<Row>(day_of(listed[i]) - first_day);
      return Candidate{listed[i], take_over(listed[i], end), end, u};
    });
  }

  void advance_everyone(int day) {
    const auto end = static_cast<Row>(day - first_day_);
    if (end == common_row_) return;
    const double days = end - common_row_;
    const double size = population_->size();
    const double chance = days * limits_.greatest(population_->people.most_exposure);
    // Skipping saves a look at everyone, but cannot tell the people of a quiet state from the rest.
    if (chance * size < (unequal_ ? 0.03 : 0.015) * size + 6) {
      skip_to_candidates(end, Bound::above(chance));
    } else {
      scan_for_candidates(end, days);
    }
    common_row_ = end;
  }

 private:
  /// A day of the window, counted from its first.
  using Row = std::uint16_t;
  static constexpr std::size_t batch = BulkStream::longest_draw;
  static_assert(batch <= longest_window);

  /// A person to be simulated for the steps from `row` up to but not including `end`. Once placed,
  /// `row` is their candidate day and `u` its mark.
  struct Candidate {
    Person person;
    Row row;
    Row end;
    double u;
  };

  /// What a first exit does, by the state that it leaves. The last entry is for staying.
  struct Effect {
    PackedCounts<L> at_once;
    PackedCounts<L> after_incubation;
  };
  static constexpr std::size_t stays = L::states.size();
  static constexpr auto effects = [] {
    std::array<Effect, stays + 1> table{};
    for (std::size_t from = 0; from < stays; ++from) {
      const std::size_t to = first_exit<L>[from];
      table[from] = {PackedCounts<L>::of_move(from, to), end_of_incubation<L>(to)};
    }
    return table;
  }();

  /// By stored state and by whether the first exit is taken: the state that is stored afterwards.
  static constexpr auto stored_after = [] {
    PerState<L, std::array<std::uint8_t, 2>> table{};
    for (std::uint8_t from = 0; from < stays; ++from) {
      table[from] = {from, matured<L>[first_exit<L>[from]]};
    }
    return table;
  }();

  void find_chances(std::size_t days) {
    const typename L::Rates* rates = &plan_->on(first_day_);
    double* h = &population_->counts.inoculation(first_day_);
    find_inoculation<L>(rates, &population_->counts.share(first_day_ - plan_->lag), days, h);
    if (!unequal_) {
      chances_.fill(rates, h, days);
      return limits_.set(chances_.limits());
    }
    const std::size_t padded = padded_days(days);
#pragma GCC ivdep
    for (std::size_t day = 0; day < padded; ++day) {
      log_escape_[day] = log_escape<L>(rates[day], h[day]);
    }
    limits_.set(first_day_, days, log_escape_.data());
  }

  [[nodiscard]] double limit(Person person) const {
    const std::size_t state = population_->people.state[person];
    return unequal_ ? limits_.at(state, population_->exposure(person)) : limits_.base[state];
  }

  [[nodiscard]] Row row_of(Person person) const {
    return std::max<Row>(own_row_[person & own_row_mask_], common_row_);
  }

  /// Returns the row that a person has reached, and notes that the caller takes them to `end`.
  Row take_over(Person person, Row end) {
    const Row row = row_of(person);
    own_row_[person] = static_cast<std::uint8_t>(end);
    has_own_rows_ = true;
    return row;
  }

  /// Finds the people whose u is below a bound by geometric gaps between them.
  void skip_to_candidates(Row end, Bound bound) {
    const std::uint64_t size = population_->size();
    for (std::uint64_t next = bound.gap(stream_->exponential()); next < size; selector_.poll()) {
      std::size_t count = 0;
      for (; next < size && count < skipped_to_.size(); ++count) {
        skipped_to_[count] = static_cast<Person>(next);
        next += 1 + bound.gap(stream_->exponential());
      }
      follow(count, [&](std::size_t i, double u) {
        return Candidate{skipped_to_[i], row_of(skipped_to_[i]), end, u * bound.chance};
      });
    }
  }

  /// Draws the first byte of everyone's u, and the rest of it only where that byte is small enough.
  void scan_for_candidates(Row end, double days) {
    // The margin covers the rounding of single precision.
    const double scale = 256 * days * (1 + 0x1p-16);
    PerState<L, std::uint8_t> highest{};
    for (std::size_t state = 0; state < highest.size(); ++state) {
      highest[state] = static_cast<std::uint8_t>(std::min(scale * limits_.base[state], 255.0));
    }
    selector_.for_each_part(population_->size(), [&](std::size_t first, std::size_t count) {
      stream_->words(words_.data(), (count + 7) / 8);
      const auto* bytes = reinterpret_cast<const std::uint8_t*>(words_.data());
      const auto by_state = [=, states = population_->people.state.data()](std::size_t person) {
        const std::uint8_t state = states[person];
        std::uint8_t own = 0;
        unrolled<stays>([&](auto other) {
          if constexpr (!has_role<L>(other, Role::incubating)) {
            const std::uint8_t mask = state == std::uint8_t{other} ? 0xFF : 0;
            own |= static_cast<std::uint8_t>(highest[other] & mask);
          }
        });
        return bytes[person - first] <= own;
      };
      const std::span<const Person> listed =
          unequal_ ? selector_.list(first, count, or_bitten(by_state, bytes, first, scale))
                   : selector_.list(first, count, by_state);
      follow(listed.size(), [&](std::size_t i, double u) {
        const Person person = listed[i];
        return Candidate{person, row_of(person), end, (bytes[person - first] + u) * 0x1p-8};
      });
    });
  }

  /// Widens a test of the first byte by the bites that a negative person gets.
  template <class Test>
  auto or_bitten(const Test& by_state, const std::uint8_t* bytes, std::size_t first, double scale) {
    const auto scaled = [&](double chance) { return static_cast<float>(scale * chance); };
    return [=, states = population_->people.state.data(),
            exposure = population_->rough_exposure.data(), base = scaled(limits_.base[0]),
            slope = scaled(limits_.slope[0]), cap = scaled(limits_.cap)](std::size_t person) {
      const float bites = slope * exposure[person];
      const auto highest = static_cast<std::int32_t>(base + (bites < cap ? bites : cap));
      return static_cast<bool>(
          by_state(person) | (is_negative<L>(states[person]) & (bytes[person - first] <= highest)));
    };
  }

  [[gnu::noinline]] void follow_one(Candidate candidate) {
    follow_from(1,
                [&](std::size_t, std::size_t) { return [&](std::size_t) { return candidate; }; });
  }

  /// Simulates `count` different people to their ends. candidate(i, u) describes one of them, given
  /// a fresh uniform.
  template <class Describe>
  void follow(std::size_t count, const Describe& candidate) {
    follow_from(count, [&](std::size_t first, std::size_t size) {
      return [&, first, u = stream_->uniforms(size)](std::size_t i) {
        return candidate(first + i, u[i]);
      };
    });
  }

  /// batch_of(first, size) returns a function that describes the people of one batch.
  template <class BatchOf>
  void follow_from(std::size_t count, const BatchOf& batch_of) {
    Candidate* kept = candidates_.data();
    for (std::size_t first = 0; first < count; first += batch) {
      const std::size_t size = std::min(batch, count - first);
      const auto describe = batch_of(first, size);
      kept = unequal_ ? place<true>(size, describe, kept) : place<false>(size, describe, kept);
    }
    if (kept == candidates_.data()) return;
    unequal_ ? decide_all<true>(kept) : decide_all<false>(kept);
  }

  /// Finds each person's candidate day and mark, and keeps those whose day is before their end.
  /// Whether it is cannot be predicted, so all are written and only the kept ones counted.
  template <bool Unequal, class Describe>
  Candidate* place(std::size_t count, const Describe& describe, Candidate* kept) {
    const std::uint8_t* states = population_->people.state.data();
    for (std::size_t i = 0; i < count; ++i) {
      const auto [person, row, end, u] = describe(i);
      const std::size_t state = states[person];
      const double q =
          Unequal ? limits_.at(state, population_->exposure(person)) : limits_.base[state];
      const double days = Unequal ? u / q : u * limits_.inverse_base[state];
      const auto quiet = static_cast<std::int64_t>(days);
      const double passed = static_cast<double>(quiet) * q;
      // Rounding could make the mark negative, and so lower than a chance of 0.
      *kept = {person, static_cast<Row>(row + quiet), end, std::abs((u - passed) / (1 - passed))};
      kept += row + quiet < end ? 1 : 0;
    }
    return kept;
  }

  /// Decides the candidates' days, then the next days of those who have another, and so on.
  template <bool Unequal>
  [[gnu::noinline]] void decide_all(Candidate* last) {
    Candidate* const all = candidates_.data();
    while (last != all) {
      Candidate* again = all;
      for (Candidate* first = all; first < last; first += batch) {
        const std::span<const Candidate> some(first, std::min(first + batch, last));
        if constexpr (Unequal) vectorised([&] { find_personal_chances(some); });
        again = decide<Unequal>(some, again);
      }
      last = place<Unequal>(
          static_cast<std::size_t>(again - all), [all](std::size_t i) { return all[i]; }, all);
    }
  }

  void find_personal_chances(std::span<const Candidate> some) {
    for (std::size_t i = 0; i < some.size(); ++i) {
      personal_rates_[i] = plan_->on(first_day_ + some[i].row);
      personal_[i] = population_->exposure(some[i].person) * log_escape_[some[i].row];
    }
    const std::size_t padded = padded_days(some.size());
#pragma GCC ivdep
    for (std::size_t i = 0; i < padded; ++i) {
      personal_inoculation_[i] = inoculation_of_escape<L>(personal_rates_[i], personal_[i]);
    }
    chances_.fill(personal_rates_.data(), personal_inoculation_.data(), some.size());
  }

  /// Moves the candidates whose marks say so, and lists those whose next u gives them another day.
  /// Whether a candidate moves is a coin toss, so table look-ups stand for branches.
  template <bool Unequal>
  Candidate* decide(std::span<const Candidate> some, Candidate* again) {
    // These are locals, since a store to a state could change any member for all the compiler
    // knows.
    Population<L>& population = *population_;
    std::uint8_t* states = population.people.state.data();
    std::int32_t* waits_until = population.waits_until.data();
    const Person mask = population.waiting_mask;
    const int first_day = first_day_;
    const int incubation = plan_->incubation;
    PackedCounts<L>* tomorrow = &population.counts.on(first_day + 1);
    const bool has_traits = Unequal || (is_mortal<L> && population.ages.is_used());
    const double* next_u = stream_->uniforms(some.size());

    for (std::size_t i = 0; i < some.size(); ++i) {
      const auto [person, row, end, drawn] = some[i];
      const auto mark = std::bit_cast<Ordered>(drawn);
      const std::size_t column = Unequal ? i : row;
      const int day = first_day + row;
      const std::size_t from = states[person];
      std::int32_t& until = waits_until[incubates<L> ? person : person & mask];
      // The difference wraps around if the mark takes the first exit.
      const auto beyond = static_cast<std::uint64_t>(mark - chances_.end(0, from, column));
      const std::size_t exits = beyond >> 63 & (day >= until ? 1 : 0);
      const Effect& effect = effects[stays + ((from - stays) & (0 - exits))];
      std::size_t to = stored_after[from][exits];
      states[person] = static_cast<std::uint8_t>(to);
      tomorrow[row] += effect.at_once;
      if constexpr (incubates<L>) {
        tomorrow[row + incubation] += effect.after_incubation;
        const bool is_infected = exits & is_negative<L>(from);
        until += (day + 1 + incubation - until) & -static_cast<int>(is_infected);
        if (has_traits)
          population.book_traits(person, day + 1 + incubation * is_infected, from, to);
      } else if (has_traits) {
        population.book_traits(person, day + 1, from, to);
      }
      if constexpr (WindowChances<L>::has_other_fates) {
        const Ordered others = chances_.end(2, from, column) - chances_.end(0, from, column);
        if (beyond < static_cast<std::uint64_t>(others)) [[unlikely]] {
          to = move_otherwise(person, day, mark >= chances_.end(1, from, column));
        }
      }

      const auto next = static_cast<Row>(row + 1);
      const double q = Unequal ? limits_.at(to, population.exposure(person)) : limits_.base[to];
      *again = {person, next, end, next_u[i]};
      again += next_u[i] < (end - next) * q ? 1 : 0;
    }
    return again;
  }

  /// A second exit or a death, which are rare. Returns the state that is stored afterwards.
  [[gnu::noinline]] std::size_t move_otherwise(Person person, int day, bool dies) {
    if (dies) {
      population_->replace(person, day);
    } else if (!population_->waits(person, day)) {
      population_->take_exit(person, day + 1, fates<L>[population_->people.state[person]][1]);
    }
    return population_->people.state[person];
  }

  WindowChances<L> chances_;  // by day, or with unequal exposure by the candidates of one batch
  alignas(64) std::array<typename L::Rates, batch> personal_rates_{};
  alignas(64) std::array<double, batch> personal_{};  // a candidate's own log_escape
  alignas(64) std::array<double, batch> personal_inoculation_{};
  alignas(64) std::array<double, longest_window> log_escape_{};
  alignas(64) std::array<std::uint64_t, most_flags / 8> words_{};
  std::array<Candidate, most_flags + batch> candidates_{};
  std::array<Person, 4 * batch> skipped_to_{};
  Selector selector_;
  ExitLimits<L> limits_;

  const Plan<L>* plan_ = nullptr;
  Population<L>* population_ = nullptr;
  BulkStream* stream_ = nullptr;
  bool unequal_ = false;
  int first_day_ = 0;
  // Everyone has been simulated up to the common row, and some people further, up to their own.
  Row common_row_ = 0;
  std::vector<std::uint8_t> own_row_;
  Person own_row_mask_ = 0;  // 0 if no intervention ever advances a single person
  bool has_own_rows_ = false;
};

}  // namespace fadeout
