#include "design/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "random/stable_math.hpp"
#include "scenario/family.hpp"

namespace fadeout {

// Quantiles are computed in long double, so that the last bits, in which processors differ, are
// rounded away.
using Real = long double;

namespace {

/// Says what `meanlog` and `sdlog` would be if they were meant as a plain mean and deviation.
std::string logarithm_hint(const UncertainKey& uncertain) {
  const double mean = uncertain.arguments[2];
  const double deviation = uncertain.arguments[3];
  std::string hint = "meanlog and sdlog are logarithms";
  if (mean <= 0) return hint;
  const double variance = std::log1p(deviation * deviation / (mean * mean));
  return hint + fmt::format(
                    ": for a mean of {} and a standard deviation of {}, write meanlog = {:.5g}, "
                    "sdlog = {:.4g}",
                    number_text(mean), number_text(deviation), std::log(mean) - variance / 2,
                    std::sqrt(variance));
}

}  // namespace

Distribution::Distribution(const UncertainKey& uncertain, const Slot& slot)
    : low_(slot.parameter->min), high_(slot.parameter->max), whole_(slot.parameter->is_whole()) {
  if (uncertain.family == Family::choice) {
    quantile_ = [choices = uncertain.values](double unit) {
      return choices[static_cast<std::size_t>(unit * static_cast<double>(choices.size()))];
    };
    return;
  }
  const std::vector<double>& a = uncertain.arguments;
  if (is_set(a[0])) low_ = a[0];
  if (is_set(a[1])) high_ = a[1];
  // A whole number takes half a unit on each side, so that the two ends get a full share.
  const double from = low_ - (whole_ ? 0.5 : 0);
  const double to = high_ + (whole_ ? 0.5 : 0);
  switch (uncertain.family) {
    case Family::uniform: quantile_ = [=](double unit) { return from + unit * (to - from); }; break;
    case Family::loguniform:
      quantile_ = [=](double unit) { return from * stable::pow(to / from, unit); };
      break;
    case Family::triangular:
      quantile_ = [law = triangular_law(from, a[2], to)](double unit) {
        return static_cast<double>(law.quantile(unit));
      };
      break;
    case Family::beta:
      low_ = is_set(a[0]) ? a[0] : 0;
      high_ = is_set(a[1]) ? a[1] : 1;
      if (low_ >= high_ || low_ < slot.parameter->min || (whole_ && !is_set(a[1]))) {
        reject(slot.where, "{}: beta lies between 0 and 1; give `min` and `max`", slot.key);
      }
      quantile_ = [law = beta_law(a[2], a[3]), low = low_, high = high_](double unit) {
        return static_cast<double>(low + (high - low) * law.quantile(unit));
      };
      break;
    case Family::normal: truncate(normal_law(a[2], a[3]), uncertain, slot); break;
    case Family::gamma: truncate(gamma_law(a[2], a[3]), uncertain, slot); break;
    default: truncate(lognormal_law(a[2], a[3]), uncertain, slot); break;
  }
}

void Distribution::truncate(const Law& law, const UncertainKey& uncertain, const Slot& slot) {
  const Real first = law.cdf(low_ - (whole_ ? 0.5 : 0));
  const Real last = law.cdf(high_ + (whole_ ? 0.5 : 0));
  const std::string& family = family_names[static_cast<std::size_t>(uncertain.family)];
  if (last - first < 1e-6L) {
    reject(slot.where, "{}: next to nothing of this {} distribution lies {}; check its units{}",
           slot.key, family, range_text(),
           uncertain.family == Family::lognormal ? "; " + logarithm_hint(uncertain) : "");
  }
  const Real lost = (is_set(uncertain.arguments[0]) ? 0 : first) +
                    (is_set(uncertain.arguments[1]) ? 0 : 1 - last);
  lost_ = static_cast<double>(lost);
  quantile_ = [=](double unit) {
    const Real level = std::min(first + unit * (last - first), 1 - 0x1p-64L);
    return static_cast<double>(law.quantile(level));
  };
}

void Distribution::review(const UncertainKey& uncertain, const Slot& slot, double usual,
                          Remarks& remarks) const {
  const bool is_lognormal = uncertain.family == Family::lognormal;
  if (lost_ <= 1e-9 && !is_lognormal) return;
  const double low = (*this)(0.025);
  const double high = (*this)(0.975);
  const std::string draws =
      fmt::format("a median of {}, with 95% from {} to {}", rounded_text((*this)(0.5)),
                  rounded_text(low), rounded_text(high));
  if (lost_ > 1e-9) {
    const std::string percent = lost_ > 0.999   ? "over 99.9"
                                : lost_ < 0.001 ? "under 0.1"
                                                : rounded_text(100 * lost_, 3);
    remarks.doubt(slot.key, slot.where,
                  "the {} distribution of {} is truncated to values {}, which cuts off {}% of it "
                  "and leaves {}; {}",
                  family_names[static_cast<std::size_t>(uncertain.family)], slot.key, range_text(),
                  percent, draws,
                  is_lognormal && lost_ > 0.1
                      ? logarithm_hint(uncertain)
                      : "to choose the ends yourself, give `min` and `max`");
  } else if (const double meanlog = uncertain.arguments[2];
             (usual < low || usual > high) && meanlog > usual / 2 && meanlog < 2 * usual) {
    remarks.doubt(slot.key, slot.where, "{} is {} elsewhere, but its distribution has {}; {}",
                  slot.key, number_text(usual), draws, logarithm_hint(uncertain));
  }
}

std::string Distribution::range_text() const {
  return "from " + number_text(low_) + (high_ == unbounded ? " up" : " to " + number_text(high_));
}

double Distribution::operator()(double unit) const {
  const double value = quantile_(unit);
  return std::clamp(whole_ ? std::round(value) : value, low_, high_);
}

}  // namespace fadeout
