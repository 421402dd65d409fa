#include "random/counts.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "random/binomial.hpp"

namespace fadeout {
namespace {

constexpr std::int32_t few = BinomialSum::few;

/// Calls visit(k, weight) for the hypergeometric distribution's values from the mode outwards,
/// until it returns false. The weights are relative to the mode's, and negligible ones are skipped.
template <class Visit>
void walk_from_mode(double total, double marked, double chosen, const Visit& visit) {
  constexpr double negligible = 0x1p-70;
  const double others = total - marked - chosen;
  const auto mode = static_cast<std::int32_t>((marked + 1) * (chosen + 1) / (total + 2));
  const auto next_over_own = [&](double k) {
    return (marked - k) * (chosen - k) / ((k + 1) * (others + k + 1));
  };
  double weight = 1;
  for (std::int32_t k = mode; weight > negligible; weight *= next_over_own(k++)) {
    if (!visit(k, weight)) return;
  }
  weight = 1;
  for (std::int32_t k = mode - 1; k >= std::max(-others, 0.0) && weight > negligible; --k) {
    weight /= next_over_own(k);
    if (!visit(k, weight)) return;
  }
}

}  // namespace

std::int32_t draw_binomial(Stream& stream, std::int32_t trials, double chance) {
  if (chance <= 0 || chance >= 1) return chance <= 0 ? 0 : trials;
  if (trials > few) return binomial_quantile(trials, chance, stream.next());
  std::int32_t successes = 0;
  for (std::int32_t trial = 0; trial < trials; ++trial) successes += stream.chance(chance) ? 1 : 0;
  return successes;
}

std::int64_t BinomialSum::total() {
  Stream own = stream_;
  std::int64_t successes = 0;
  for (const double chance : std::span(chances_).first(std::exchange(waiting_, 0)))
    successes += own.chance(chance) ? 1 : 0;
  stream_ = own;
  return total_ += successes;
}

std::int32_t draw_hypergeometric(Stream& stream, std::int32_t total, std::int32_t marked,
                                 std::int32_t chosen) {
  // The distribution is the same if the marked and the chosen change places.
  const auto [fewer, more] = std::minmax(marked, chosen);
  if (more == total) return fewer;
  std::int32_t both = 0;
  if (fewer <= few) {
    for (std::int32_t i = 0; i < fewer; ++i)
      both += stream.uniform() * (total - i) < more - both ? 1 : 0;
    return both;
  }
  double sum = 0;
  walk_from_mode(total, marked, chosen, [&](std::int32_t, double weight) {
    sum += weight;
    return true;
  });
  double left = stream.uniform() * sum;
  walk_from_mode(total, marked, chosen, [&](std::int32_t k, double weight) {
    both = k;
    left -= weight;
    return left > 0;
  });
  return both;
}

}  // namespace fadeout
