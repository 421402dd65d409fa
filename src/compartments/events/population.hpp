// The people of the event kernel. Each of their moves is booked in the counts, which means that it
// is recorded as a change for the day on which it shows.
//
// Nobody is visited on the day that their incubation or their protection ends. Instead, each person
// has a day until which they wait: before it, they can die but take no transition. A waiting person
// in a negative state is protected. One in an overt state is still incubating on the way to it.
#pragma once

#include <utility>

#include "compartments/events/age_counts.hpp"
#include "compartments/events/imported_cases.hpp"
#include "compartments/people/daily_counts.hpp"
#include "compartments/people/initialiser.hpp"

namespace fadeout {

/// The true state of a waiting person, by their stored state.
template <CompartmentModel M>
inline constexpr auto while_waiting = [] {
  PerState<M, std::uint8_t> table{};
  std::iota(table.begin(), table.end(), 0);
  for (std::size_t state = 0; state < M::states.size(); ++state) {
    if (!has_role<M>(state, Role::incubating)) continue;
    table[matured<M>[state]] = static_cast<std::uint8_t>(state);
  }
  return table;
}();

/// Gives everyone the same day.
struct SameDay {
  int day;

  int operator()(Person /*person*/) const { return day; }
};

template <CompartmentModel M>
class Population {
 public:
  Community<M> people;
  DailyCounts<M> counts;
  AgeCounts<M> ages;
  ImportedCases<M> imports;
  /// The day on which each person's wait ends. If nobody can ever wait, everyone shares entry 0,
  /// which is always in the past.
  std::vector<std::int32_t> waits_until;
  Person waiting_mask = 0;
  /// Each person's exposure as a share of the greatest, rounded up to 16 bits, for the vector loop
  /// that finds candidates.
  std::vector<std::uint16_t> rough_exposure;

  /// Prepares for runs that report what `outputs` asks for, and hold `days` days of counts.
  void prepare(const Plan<M>& plan, const OutputSpec& outputs, int days) {
    plan_ = &plan;
    counts.prepare(plan, days);
    ages.prepare(outputs);
    const bool protects = !plan.campaign.protection_loss.empty();
    waiting_mask = incubates<M> || protects ? ~Person{0} : 0;
    protected_.resize(
        protects && outputs.reports(quantities::covert) ? static_cast<std::size_t>(days) + 2 : 0);
  }

  void start(const PopulationInitialiser<M>& initialiser, const StreamKey& key,
             const std::atomic<bool>* stop) {
    initialiser.populate_quickly(people, key, stop);
    counts.start(people);
    imports.start(*plan_);
    if (ages.is_used()) ages.start(people);
    std::ranges::fill(protected_, PerState<M, std::int32_t>{});
    waits_until.assign(waiting_mask == 0 ? 1 : people.size(), 0);
    for (const std::vector<Person>& due : people.maturing) {
      for (const Person person : due) {
        const std::uint8_t state = people.state[person];
        waits_until[person] = people.matures_on[person] + 1;
        people.state[person] = matured<M>[state];
        if (ages.is_used()) {
          ages.book(people.born[person], waits_until[person], state, people.state[person]);
        }
      }
    }
    rough_exposure.resize(people.exposure.size());
    const double scale = 0x1p16 * people.exposure_unit / people.max_exposure;
    std::ranges::transform(people.exposure, rough_exposure.begin(), [=](std::int64_t units) {
      return static_cast<std::uint16_t>(std::min(static_cast<double>(units) * scale + 1, 65535.0));
    });
  }

  [[nodiscard]] Person size() const { return people.size(); }

  [[nodiscard]] bool can_wait() const { return waiting_mask != 0; }

  [[nodiscard]] double exposure(Person person) const {
    return static_cast<double>(people.exposure[person]) * people.exposure_unit;
  }

  // The day passed to the functions below must not be before the person's latest move.

  [[nodiscard]] bool waits(Person person, int day) const {
    return day < waits_until[person & waiting_mask];
  }

  [[nodiscard]] std::size_t state_on(Person person, int day) const {
    const std::size_t stored = people.state[person];
    if constexpr (!incubates<M>) return stored;
    return waits(person, day) ? while_waiting<M>[stored] : stored;
  }

  [[nodiscard]] bool is_susceptible(Person person, int day) const {
    return has_role<M>(people.state[person], Role::negative) && !waits(person, day);
  }

  /// Moves a person between two states from `day` on, without counting a new case. Neither state
  /// may be incubating, and the two may be the same.
  void move(Person person, int day, std::size_t from, std::size_t to) {
    book(person, day, from, to);
    people.state[person] = static_cast<std::uint8_t>(to);
  }

  /// Cures some people of any infection, also one that is incubating, each on day_of(person).
  template <class DayOf>
  void cure(std::span<const Person> listed, DayOf day_of) {
    for (std::size_t first = 0; first < listed.size(); first += piece)
      cure_piece(listed.subspan(first, std::min(piece, listed.size() - first)), day_of);
  }

  /// Returns a function that cures a person on a day if the uniform number `mark` is below the
  /// chance that a search detects their state, and tells whether it did.
  auto searcher() {
    return [this, states = people.state.data(), detection = plan_->detection.data(),
            today = counts.today(), from_today = &counts.on(counts.today()),
            has_traits = counts.has_exposure() || ages.is_used(),
            is_imported = imports.is_used() ? imports.flags() : nullptr](Person person, int day,
                                                                         double mark) {
      const std::size_t stored = states[person];
      const bool found = mark < detection[incubates<M> ? state_on(person, day) : stored];
      const std::size_t treated = stored * found;  // a cure changes nothing in state 0
      const std::size_t to = stored - treated + M::states[treated].cured;
      from_today[day - today].add_whole(cures[2 * treated].at_once);
      states[person] = static_cast<std::uint8_t>(to);
      if (has_traits) [[unlikely]] {
        book_traits(person, day, stored, to);
      } else if (is_imported != nullptr && is_imported[person] != 0 && found) [[unlikely]] {
        imports.end(people, person, day);
      }
      return found;
    };
  }

  /// Protects the i-th of some negative people for days(i) days from day_of(person), instead of any
  /// protection that they have.
  template <class DayOf, class Days>
  void protect(std::span<const Person> listed, DayOf day_of, Days days) {
    for (std::size_t i = 0; !protected_.empty() && i < listed.size(); ++i) {
      const int day = day_of(listed[i]);
      cancel_wait(listed[i], day);
      count_protection(listed[i], day, day + days(i), 1);
    }
    std::int32_t* until = waits_until.data();
    for (std::size_t i = 0; i < listed.size(); ++i) until[listed[i]] = day_of(listed[i]) + days(i);
  }

  /// Makes a person who is not waiting take a transition to `to`, which shows on `day`.
  void take_transition(Person person, int day, std::size_t to) {
    const std::size_t from = people.state[person];
    move(person, day, from, to);
    count_new_case(day, from, to, 1);
    if (!has_role<M>(to, Role::incubating)) return;
    const int until = waits_until[person] = day + plan_->incubation;
    move(person, until, to, matured<M>[to]);
    count_new_case(until, to, matured<M>[to], 1);
  }

  /// Replaces a person who dies in the step from `day` to the next with a newborn.
  void replace(Person person, int day) {
    const std::size_t from = state_on(person, day);
    if (waits(person, day)) cancel_wait(person, day + 1);
    move(person, day + 1, from, 0);
    if (people.born.empty()) return;
    if (ages.is_used()) {
      ages.book(people.born[person], day + 1, 0, ages.absent);
      ages.book(day + 1, day + 1, ages.absent, 0);
    }
    people.born[person] = day + 1;
  }

  /// Books a move in the summed exposure, the age groups and the imported cases, but not in the
  /// counts by state.
  void book_traits(Person person, int day, std::size_t from, std::size_t to) {
    if (counts.has_exposure()) {
      counts.infectious_exposure(day) +=
          people.exposure[person] * ((to == infectious_state<M>)-(from == infectious_state<M>));
    }
    if (is_mortal<M> && ages.is_used()) ages.book(people.born[person], day, from, to);
    if (imports.is_used() && to != infectious_state<M>) imports.end(people, person, day);
  }

  /// Turns the daily changes in protected people into counts. Call it once when the run is over,
  /// before unprotected_people().
  void close_protection() {
    for (std::size_t day = 1; day < protected_.size(); ++day) {
      for (std::size_t state = 0; state < M::states.size(); ++state) {
        protected_[day][state] += protected_[day - 1][state];
      }
    }
  }

  /// Returns the people by state on a day, without those whom a drug protects. The protected are
  /// counted only if the outputs include covert infections.
  [[nodiscard]] PerState<M, double> unprotected_people(int day) const {
    PerState<M, double> all = as_doubles<M>(counts.people_on(day));
    for (std::size_t state = 0; !protected_.empty() && state < all.size(); ++state) {
      all[state] -= protected_[static_cast<std::size_t>(day)][state];
    }
    return all;
  }

 private:
  static constexpr std::size_t piece = 128;

  // Additions to one count in memory wait for each other. So a single day's sum is made apart, and
  // only the few who are incubating take back its end.
  template <class DayOf>
  void cure_piece(std::span<const Person> listed, DayOf day_of) {
    constexpr bool is_same_day = std::is_same_v<DayOf, SameDay>;
    std::uint8_t* states = people.state.data();
    std::int32_t* until = waits_until.data();
    std::array<int, piece> days;
    std::array<std::uint32_t, piece> which, incubating;
    std::size_t waiting = 0;
    const int today = counts.today();
    PackedCounts<M>* from_today = &counts.on(today);
    PackedCounts<M> sum;
    for (std::uint32_t i = 0; const Person person : listed) {
      const std::uint32_t stored = states[person];
      const int day = days[i] = day_of(person);
      const bool is_incubating = incubates<M> && (day < until[person]) & !is_negative<M>(stored);
      const Cure& own = cures[which[i] = 2 * stored + std::uint32_t{is_incubating}];
      (is_same_day ? sum : from_today[day - today]) += own.at_once;
      states[person] = own.to;
      if constexpr (incubates<M>) incubating[waiting] = i;
      waiting += std::size_t{is_incubating};
      ++i;
    }
    if constexpr (is_same_day) from_today[day_of.day - today] += sum;
    for (const std::uint32_t i : std::span(incubating).first(waiting)) {
      days[i] = std::exchange(until[listed[i]], 0);
      from_today[days[i] - today].add_whole(cures[which[i]].when_due);
    }
    if (!counts.has_exposure() && !ages.is_used() && !imports.is_used()) return;
    for (std::size_t i = 0; i < listed.size(); ++i)
      book_traits(listed[i], days[i], which[i] / 2, cures[which[i]].to);
  }

  static constexpr auto one_in = [] {
    PerState<M, PackedCounts<M>> table{};
    for (std::size_t state = 0; state < table.size(); ++state) {
      table[state] = PackedCounts<M>::of(state);
    }
    return table;
  }();

  /// The changes in counts that a cure causes. The table's index is twice the stored state, plus 1
  /// if the person is incubating.
  struct Cure {
    PackedCounts<M> at_once;
    PackedCounts<M> when_due;  ///< takes back the end of the incubation
    std::uint8_t to;
  };
  static constexpr auto cures = [] {
    std::array<Cure, 2 * M::states.size()> table{};
    for (std::size_t stored = 0; stored < M::states.size(); ++stored) {
      const std::size_t waiting = while_waiting<M>[stored];
      table[2 * stored].at_once = PackedCounts<M>::of_move(stored, M::states[stored].cured);
      table[2 * stored + 1].at_once = PackedCounts<M>::of_move(waiting, M::states[stored].cured);
      table[2 * stored].to = table[2 * stored + 1].to = M::states[stored].cured;
      table[2 * stored + 1].when_due -= end_of_incubation<M>(waiting);
    }
    return table;
  }();

  void book(Person person, int day, std::size_t from, std::size_t to) {
    PackedCounts<M> change = one_in[to];
    change -= one_in[from];
    counts.on(day) += change;
    book_traits(person, day, from, to);
  }

  void count_new_case(int day, std::size_t from, std::size_t to, int change) {
    if (is_new_case<M>(from, to)) counts.on(day) += PackedCounts<M>::of_new_cases(change);
  }

  /// Takes back what was booked for the end of a person's incubation or protection.
  void cancel_wait(Person person, int day) {
    const std::size_t stored = people.state[person];
    const int until = std::exchange(waits_until[person], 0);
    if (!has_role<M>(stored, Role::negative)) {
      book(person, until, stored, while_waiting<M>[stored]);
      count_new_case(until, while_waiting<M>[stored], stored, -1);
    } else if (!protected_.empty() && day < until) {
      count_protection(person, day, until, -1);
    }
  }

  void count_protection(Person person, int day, int until, std::int32_t change) {
    const std::size_t state = people.state[person];
    protected_[static_cast<std::size_t>(day)][state] += change;
    protected_[std::min(static_cast<std::size_t>(until), protected_.size() - 1)][state] -= change;
  }

  const Plan<M>* plan_ = nullptr;
  std::vector<PerState<M, std::int32_t>> protected_;  // changes by day, and counts once closed
};

}  // namespace fadeout
