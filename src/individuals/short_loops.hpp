// Loops over the places or species of a run. Most have very few, and in a small village the
// bookkeeping of a general loop would take longer than its body.
#pragma once

#include <cstddef>
#include <type_traits>

namespace fadeout::individuals {

/// Calls work(count), where a count from 1 to `Most` is a constant that the compiler knows.
template <std::size_t Most, class Work>
[[gnu::always_inline]] inline auto with_small_count(std::size_t count, const Work& work) {
  if constexpr (Most == 0) {
    return work(count);
  } else {
    if (count == Most) return work(std::integral_constant<std::size_t, Most>{});
    return with_small_count<Most - 1>(count, work);
  }
}

}  // namespace fadeout::individuals
