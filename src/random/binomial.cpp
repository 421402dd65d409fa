#include "random/binomial.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "random/lane_words.hpp"

namespace fadeout {
namespace {

/// Returns the binomial quantile for 0 < p <= 1/2. Probabilities are taken relative to the mode's,
/// so no factorial or power is needed, and each tail is summed from its far end, so both keep their
/// relative accuracy.
double lower_quantile(double n, double p, std::uint64_t bits) {
  constexpr double negligible = 0x1p-80;
  const double odds = p / (1 - p);
  struct Term {
    double k;
    double weight;
  };
  const auto up = [&](Term t) { return Term{t.k + 1, t.weight * ((n - t.k) * odds / (t.k + 1))}; };
  const auto down = [&](Term t) {
    return Term{t.k - 1, t.weight * (t.k / ((n - t.k + 1) * odds))};
  };

  Term low{std::floor((n + 1) * p), 1};
  Term high = low;
  double total = 1;
  for (Term t = down(low); t.weight > negligible; t = down(t)) total += (low = t).weight;
  for (Term t = up(high); t.weight > negligible; t = up(t)) total += (high = t).weight;

  const bool lower_half = bits >> 63 == 0;
  const double tail = (static_cast<double>(lower_half ? bits : ~bits) + 0.5) * 0x1p-64 * total;
  Term t = lower_half ? low : high;
  if (lower_half) {
    for (double sum = t.weight; sum <= tail && t.k < high.k; sum += t.weight) t = up(t);
  } else {
    for (double sum = t.weight; sum < tail && t.k > low.k; sum += t.weight) t = down(t);
  }
  return t.k;
}

}  // namespace

std::int32_t binomial_quantile(std::int32_t n, double p, std::uint64_t bits) {
  if (n <= 0 || p < 0x1p-200) return 0;
  if (p >= 1) return n;
  if (p <= 0.5) return static_cast<std::int32_t>(lower_quantile(n, p, bits));
  return n - static_cast<std::int32_t>(lower_quantile(n, 1 - p, ~bits));
}

void LaneStreams::resize(std::size_t lanes) {
  stride_ = padded_lanes(lanes);
  state_.assign(4 * stride_, 0);
}

void LaneStreams::seed(std::size_t lane, const StreamKey& key, Purpose purpose,
                       std::uint32_t index) {
  const SeedWords words = seed_words(key, purpose, index);
  for (std::size_t i = 0; i < words.size(); ++i) {
    state_[i * stride_ + lane] = static_cast<std::uint32_t>(words[i]);
  }
}

void LaneStreams::move(std::size_t from, std::size_t to) {
  for (std::size_t row = 0; row < state_.size(); row += stride_) {
    state_[row + to] = state_[row + from];
  }
}

Stream LaneStreams::aside(std::size_t lane, Purpose purpose) const {
  const auto word = [&](std::size_t i) { return state_[i * stride_ + lane]; };
  return {{word(0), word(1), word(2), word(3)}, purpose};
}

void LaneStreams::skip(std::size_t count) {
  alignas(64) std::array<std::uint32_t, max_lanes> words;
  next_lane_words(state_.data(), stride_, words.data(), padded_lanes(count));
}

void LaneStreams::binomials(const std::int32_t* n, const double* p, std::int32_t* out,
                            std::size_t count) {
  alignas(64) std::array<std::uint32_t, max_lanes> words;
  const std::size_t padded = padded_lanes(count);
  next_lane_words(state_.data(), stride_, words.data(), padded);
  // A single lane, as in splitting, mostly draws 0. The bound P(0) >= 1 - n p detects that cheaply.
  if (count == 1 && (words[0] + 2.0) * 0x1p-32 < 1 - n[0] * p[0]) {
    std::fill_n(out, lane_group, 0);
    return;
  }
  if (!quick_binomial_quantiles(n, p, words.data(), out, padded)) return;
  for (std::size_t lane = 0; lane < padded; ++lane) {
    if (out[lane] != in_doubt) continue;
    const std::uint64_t low_bits = aside(lane, Purpose::tie_break).next() >> 32;
    out[lane] = binomial_quantile(n[lane], p[lane], std::uint64_t{words[lane]} << 32 | low_bits);
  }
}

}  // namespace fadeout
