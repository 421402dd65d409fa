// Lists the people who pass a test, by vector loops over a few thousand people at a time.
#pragma once

#include <atomic>
#include <span>

#include "compartments/people/community.hpp"
#include "random/flags.hpp"
#include "random/simd.hpp"
#include "simulation/system.hpp"

namespace fadeout {

class Selector {
 public:
  /// Makes the loops below throw Interrupted once `stop` is raised.
  void watch(const std::atomic<bool>* stop) { stop_ = stop; }

  void poll() const { throw_if_stopped(stop_); }

  /// Calls f(first, count) for consecutive parts of the population, of at most `max_flags` people.
  template <class F>
  void for_each_part(std::size_t population, const F& f) const {
    for (std::size_t first = 0; first < population; first += max_flags, poll()) {
      f(first, std::min(max_flags, population - first));
    }
  }

  /// Returns the people of one part for whom holds(person) is true. The test should capture by
  /// value, and have no branches. The list is valid until the next call.
  template <class Holds>
  std::span<const Person> list(std::size_t first, std::size_t count, const Holds& holds) {
    vectorised([&holds, first, count, flags = flags_.data()] {
      const Holds own = holds;
      std::uint8_t* const out = flags;
      const std::size_t begin = first;
      const std::size_t size = count;
#pragma GCC ivdep
      for (std::size_t i = 0; i < size; ++i) out[i] = own(begin + i) ? 1 : 0;
    });
    return {listed_.data(),
            list_flagged(flags_.data(), count, static_cast<Person>(first), listed_.data())};
  }

  /// Calls visit(list) for each part of the population.
  template <class Holds, class Visit>
  void select(std::size_t population, const Holds& holds, const Visit& visit) {
    for_each_part(population,
                  [&](std::size_t first, std::size_t count) { visit(list(first, count, holds)); });
  }

 private:
  alignas(64) std::array<std::uint8_t, max_flags> flags_{};
  std::array<Person, max_flags + flag_group> listed_{};
  const std::atomic<bool>* stop_ = nullptr;
};

}  // namespace fadeout
