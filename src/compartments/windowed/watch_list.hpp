// The watch list lets thinning (see random/trials.hpp) use two bounds instead of one. When few
// people are in the states that are left soonest, as when cases are few, those people are listed
// and drawn at the full bound. The other states are called resting, and their people are drawn at a
// lower bound. The choice of resting states changes a run's cost and its random draws, but not the
// distribution of its results.
#pragma once

#include <memory>
#include <span>

#include "compartments/people/community.hpp"
#include "random/flags.hpp"

namespace fadeout {

/// This bit is set in the state byte of a person on the list.
inline constexpr std::uint8_t watched = 8;

struct Watched {
  Person person;
  std::int32_t since;  ///< the first day on which the list draws for them
};

/// Everyone who is not on the list is in a resting state. People join the list as they leave those
/// states, and stay on it until it is rebuilt.
template <CompartmentModel M>
class WatchList {
  static_assert(M::states.size() <= watched);
  static constexpr unsigned all = (1U << M::states.size()) - 1;

 public:
  void start(std::size_t population) {
    // Pages that are never written take no memory.
    if (population >= capacity_) {
      entries_ = std::make_unique_for_overwrite<Watched[]>(capacity_ = population + 1);
    }
    size_ = 0;
    resting_ = all;
    waste_ = 0;
  }

  [[nodiscard]] bool is_in_use() const { return resting_ != all; }
  [[nodiscard]] unsigned resting() const { return resting_; }  ///< a bit for each state
  [[nodiscard]] std::span<const Watched> entries() const { return {entries_.get(), size_}; }

  /// Returns where the next entries go. There is always room for one more than will be kept.
  Watched* end() { return &entries_[size_]; }
  void keep_up_to(const Watched* end) { size_ = static_cast<std::size_t>(end - entries_.get()); }

  [[nodiscard]] double resting_limit(const PerState<M, double>& limits) const {
    return limit_of(resting_, limits);
  }
  [[nodiscard]] double full_limit(const PerState<M, double>& limits) const {
    return limit_of(all, limits);
  }

  /// Rebuilds the list once the candidates that a better one would have saved pay for the work.
  /// state_of(person) gives a person's state today.
  template <class StateOf>
  void review(const PerState<M, double>& limits, const PerState<M, std::int32_t>& people, int days,
              std::span<std::uint8_t> states, const StateOf& state_of) {
    const auto population = static_cast<double>(states.size());
    const double full = full_limit(limits);
    const auto cost = [&](unsigned resting, double listed) {
      const double candidates = days * (population * limit_of(resting, limits) + listed * full);
      return resting == all ? candidates : listed_candidate * candidates + second_pass;
    };
    unsigned best = all;
    double least = cost(all, 0);
    if (!is_in_use() && least < 2 * second_pass) return;
    unrolled<M::states.size()>([&](auto widest) {
      unsigned resting = 0;
      std::int32_t listed = 0;
      unrolled<M::states.size()>([&](auto state) {
        constexpr bool may_rest = !has_role<M>(state, Role::incubating);
        const bool rests = may_rest && limits[state] <= limits[widest];
        resting |= (rests ? 1U : 0U) << state;
        listed += rests ? 0 : people[state];
      });
      const double own = cost(resting, listed);
      best = own < least ? resting : best;
      least = std::min(own, least);
    });
    waste_ += std::max(cost(resting_, static_cast<double>(size_)) - least, 0.0);
    const double looks = (resting_ & ~best) == 0 ? static_cast<double>(size_) : population;
    if (waste_ > one_look * looks + second_pass) rebuild(best, states, state_of);
  }

  /// Prepares for an intervention that moves people to `state`. If that is not a resting state,
  /// they would be missing from the list, so the list is taken out of use.
  template <class StateOf>
  void allow(std::size_t state, std::span<std::uint8_t> states, const StateOf& state_of) {
    if ((resting_ >> state & 1) == 0) rebuild(all, states, state_of);
  }

 private:
  // These costs are in units of one candidate in a run without a list. Looking at a person during a
  // rebuild is priced at a third of its true cost, since a saving tends to last for several
  // windows.
  static constexpr double listed_candidate = 1.25;
  static constexpr double second_pass = 6;
  static constexpr double one_look = 0.06;

  static double limit_of(unsigned states, const PerState<M, double>& limits) {
    double limit = 0;
    unrolled<M::states.size()>([&](auto state) {
      limit = std::max(limit, (states >> state & 1) != 0 ? limits[state] : 0);
    });
    return limit;
  }

  template <class StateOf>
  void rebuild(unsigned resting, std::span<std::uint8_t> states, const StateOf& state_of) {
    Watched* next = entries_.get();
    const auto look_at = [&, state_of](Person person) {
      const std::size_t state = state_of(person);
      const std::size_t listed = ~resting >> state & 1;
      states[person] = static_cast<std::uint8_t>(state | listed * watched);
      *next = {person, 0};
      next += listed;
    };
    if ((resting_ & ~resting) == 0) {
      for (const Watched entry : entries()) look_at(entry.person);
    } else if constexpr (!incubates<M>) {
      next = look_at_everyone(resting, states);
    } else {
      const auto population = static_cast<Person>(states.size());
#pragma GCC unroll 4
      for (Person person = 0; person < population; ++person) look_at(person);
    }
    keep_up_to(next);
    resting_ = resting;
    waste_ = 0;
  }

  /// Rebuilds the list from everyone by vector loops, and returns its end. It needs a model without
  /// incubation, whose stored states are never out of date.
  Watched* look_at_everyone(unsigned resting, std::span<std::uint8_t> states) {
    PerState<M, std::uint8_t> bit{};
    unrolled<M::states.size()>(
        [&](auto state) { bit[state] = (resting >> state & 1) != 0 ? 0 : watched; });
    alignas(64) std::array<std::uint8_t, max_flags> flags;
    std::array<Person, max_flags + flag_group> listed;
    Watched* next = entries_.get();
    for (std::size_t first = 0; first < states.size(); first += max_flags) {
      const std::size_t count = std::min(max_flags, states.size() - first);
      std::uint8_t* own = &states[first];
      for (std::size_t i = 0; i < count; ++i) {
        const std::uint8_t state = own[i] % watched;
        std::uint8_t flag = 0;
        unrolled<M::states.size()>([&](auto other) {
          const std::uint8_t mask = state == std::uint8_t{other} ? 0xFF : 0;
          flag |= static_cast<std::uint8_t>(bit[other] & mask);
        });
        own[i] = state | flag;
        flags[i] = flag;
      }
      const std::size_t size =
          list_flagged(flags.data(), count, static_cast<Person>(first), listed.data());
      for (const Person person : std::span(listed).first(size)) *next++ = {person, 0};
    }
    return next;
  }

  std::unique_ptr<Watched[]> entries_;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  unsigned resting_ = all;
  double waste_ = 0;
};

}  // namespace fadeout
