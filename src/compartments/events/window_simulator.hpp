// Simulates infections, recoveries and deaths within one window of days, person by person.
//
// The chances of a window are known when it opens, so people move independently of each other
// within it, and each can be simulated on their own and as late as possible. A person can move only
// if their uniform u is below the days to go times the limit on their daily chance. This file finds
// those few, and candidate_days.hpp simulates them.
#pragma once

#include <utility>

#include "compartments/events/candidate_days.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// This class keeps no state from one window to the next, so the runs of one thread can share it.
template <CompartmentModel M>
class WindowSimulator {
 public:
  void prepare(const Plan<M>& plan) {
    unequal_ = plan.exposure_cv > 0;
    candidates_.prepare(plan);
    own_row_.assign(static_cast<std::size_t>(plan.population), 0);
  }

  Selector& selector() { return selector_; }

  /// Opens the window of the `days` steps from the population's today. `days` may be 0.
  void open(Population<M>& population, BulkStream& stream, int days) {
    population_ = &population;
    stream_ = &stream;
    first_day_ = population.counts.today();
    common_row_ = 0;
    if (std::exchange(has_own_rows_, false)) std::ranges::fill(own_row_, 0);
    candidates_.open(population, stream, days);
  }

  /// Returns a function that simulates one person up to a day, so that their state is the one of
  /// that morning. It takes a fresh uniform, and is valid until everyone is advanced.
  auto advancer() {
    has_own_rows_ = true;
    return [this, first_day = first_day_, row_of = rows(), own_row = own_row_.data(),
            limit_of = limits()](Person person, int day, double u) {
      const int row = row_of(person);
      const int end = day - first_day;
      own_row[person] = static_cast<std::uint8_t>(end);
      if (u < (end - row) * limit_of(person)) [[unlikely]] {
        candidates_.follow({person, row, end, u});
      }
    };
  }

  /// Simulates at most `max_flags` different people, each up to day_of(person), which is not after
  /// `last_day`.
  template <class DayOf>
  void advance(std::span<const Person> listed, const DayOf& day_of, int last_day) {
    const int days = last_day - first_day_ - common_row_;
    if (days == 0) return;
    has_own_rows_ = true;
    const std::uint8_t* bytes = draw_bytes(listed.size());
    const auto end_of = [day_of, first = first_day_](Person one) { return day_of(one) - first; };
    const std::size_t count = find_among(listed, bytes, days);
    candidates_.follow(count, [=, row_of = rows(), found = found_.data()](std::size_t k, double u) {
      const Person person = listed[found[k]];
      return Candidate{person, row_of(person), end_of(person), extend_byte(bytes[found[k]], u)};
    });
    for (std::uint8_t* own_row = own_row_.data(); const Person person : listed) {
      own_row[person] = static_cast<std::uint8_t>(end_of(person));
    }
  }

  void advance_everyone(int day) {
    const int end = day - first_day_;
    if (end == common_row_) return;
    const double days = end - common_row_;
    const double size = population_->size();
    const double chance = days * candidates_.limits().greatest(population_->people.max_exposure);
    // Skipping by geometric gaps avoids looking at everyone, but it must use the highest limit for
    // all, even for people whose state is rarely left.
    if (chance * size < (unequal_ ? 0.02 : 0.012) * size + 4) {
      skip_to_candidates(end, Bound::above(chance));
    } else {
      scan_for_candidates(end, days);
    }
    common_row_ = end;
  }

 private:
  // The next two functions return functions of a person. They hold copies of what they need, which
  // a loop can keep in registers while it stores bytes.

  /// The function gives the row (the day of the window) up to which a person has been simulated.
  [[nodiscard]] auto rows() const {
    return [own_row = own_row_.data(), common = common_row_](Person person) {
      return std::max<int>(own_row[person], common);
    };
  }

  /// The function gives the limit on a person's daily chance of moving.
  [[nodiscard]] auto limits() const {
    return [limits = &candidates_.limits(), states = population_->people.state.data(),
            unequal = unequal_, population = population_](Person person) {
      return unequal ? limits->at(states[person], population->exposure(person))
                     : limits->base[states[person]];
    };
  }

  const std::uint8_t* draw_bytes(std::size_t count) {
    stream_->words(words_.data(), (count + 7) / 8);
    return reinterpret_cast<const std::uint8_t*>(words_.data());
  }

  /// Puts into `found_` the positions of those whose first byte allows a move within `days`.
  std::size_t find_among(std::span<const Person> listed, const std::uint8_t* bytes, int days) {
    alignas(64) std::array<std::uint8_t, max_flags> kinds;
    if (unequal_) {
      const auto limit_of = limits();
      for (std::size_t i = 0; i < listed.size(); ++i)
        kinds[i] = bytes[i] <= 256.0 * days * limit_of(listed[i]) ? 1 : 0;
      return list_flagged(kinds.data(), listed.size(), 0, found_.data());
    }
    const std::uint8_t* states = population_->people.state.data();
    for (std::size_t i = 0; i < listed.size(); ++i) kinds[i] = states[listed[i]];
    return list_low_bytes({bytes, kinds.data(), highest_bytes(days), {}}, listed.size(), 0,
                          found_.data());
  }

  /// Finds the people whose u is below `bound` by drawing the geometric gaps between them, and
  /// simulates them.
  void skip_to_candidates(int end, Bound bound) {
    const std::uint64_t size = population_->size();
    for (std::uint64_t next = bound.gap(stream_->exponential()); next < size; selector_.poll()) {
      std::size_t count = 0;
      for (; next < size && count < found_.size(); ++count) {
        found_[count] = static_cast<Person>(next);
        next += 1 + bound.gap(stream_->exponential());
      }
      candidates_.follow(count,
                         [=, found = found_.data(), row_of = rows()](std::size_t i, double u) {
                           return Candidate{found[i], row_of(found[i]), end, u * bound.chance};
                         });
    }
  }

  /// Draws the first byte of everyone's u, and the rest of it only where that byte is small enough.
  void scan_for_candidates(int end, double days) {
    const ByteTable highest = highest_bytes(days);
    const std::uint8_t* states = population_->people.state.data();
    selector_.for_each_part(population_->size(), [&](std::size_t first, std::size_t count) {
      const std::uint8_t* bytes = draw_bytes(count);
      const ByteTest test{bytes, states + first, highest,
                          unequal_ ? allowance_for_bites(days, first) : Allowance{}};
      const std::span<const Person> listed(
          found_.data(), list_low_bytes(test, count, static_cast<Person>(first), found_.data()));
      candidates_.follow(listed.size(), [=, row_of = rows()](std::size_t i, double rest) {
        const Person person = listed[i];
        return Candidate{person, row_of(person), end, extend_byte(bytes[person - first], rest)};
      });
    });
  }

  /// Returns, by state, the highest first byte of a u that can give a candidate day within `days`.
  /// With unequal exposure, allowance_for_bites() adds to it.
  [[nodiscard]] ByteTable highest_bytes(double days) const {
    ByteTable highest{};
    for (std::size_t state = 0; state < M::states.size(); ++state) {
      highest[state] =
          static_cast<std::uint8_t>(std::min(256 * days * candidates_.limits().base[state], 255.0));
    }
    return highest;
  }

  /// Returns how much each person's exposure raises their highest byte, for the people from
  /// `first`. It is rounded up so that nobody is missed.
  [[nodiscard]] Allowance allowance_for_bites(double days, std::size_t first) const {
    const TransitionLimits<M>& limits = candidates_.limits();
    const double slope = 256 * days * limits.slope[0] * population_->people.max_exposure + 2;
    Allowance bites{.weights = &population_->rough_exposure[first],
                    .slope = static_cast<std::uint16_t>(std::min(slope, 32767.0)),
                    .least = static_cast<std::uint8_t>(slope < 32767 ? 1 : 255)};
    for (std::size_t state = 0; state < M::states.size(); ++state) {
      if (!has_role<M>(state, Role::negative)) continue;
      bites.most[state] = static_cast<std::uint8_t>(std::min(256 * days * limits.cap + 1, 255.0));
    }
    return bites;
  }

  /// Returns the uniform whose first 8 bits are `byte`, and whose further bits come from the
  /// uniform `rest`.
  static double extend_byte(std::uint8_t byte, double rest) { return (byte + rest) * 0x1p-8; }

  CandidateDays<M> candidates_;
  alignas(64) std::array<std::uint64_t, max_flags / 8> words_{};
  std::array<std::uint32_t, max_flags + flag_group> found_{};
  Selector selector_;

  Population<M>* population_ = nullptr;
  BulkStream* stream_ = nullptr;
  bool unequal_ = false;
  int first_day_ = 0;
  // Everyone has been simulated up to the common row, and some people further, up to their own.
  int common_row_ = 0;
  std::vector<std::uint8_t> own_row_;
  bool has_own_rows_ = false;
};

}  // namespace fadeout
