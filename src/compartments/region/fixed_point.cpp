#include "compartments/region/fixed_point.hpp"

#include <algorithm>
#include <cmath>

#include "random/stable_math.hpp"

namespace fadeout {

void RegionFixedPoint::clear() {
  firsts_.assign(1, 0);
  state_.clear();
  courses_.clear();
}

void RegionFixedPoint::add_place(std::size_t size) {
  state_.resize(firsts_.emplace_back(firsts_.back() + size));
  courses_.emplace_back();
}

bool RegionFixedPoint::run(double tolerance, int max_steps, const Step& step) {
  for (int steps = 1;; ++steps) {
    image_ = state_;
    step(image_, courses_);
    if (largest_change(tolerance) <= 1 || steps == max_steps) break;
    accelerate(steps == 1);
  }
  const bool has_converged = largest_change(std::max(tolerance, 1e-6)) <= 1;
  state_ = image_;
  return has_converged;
}

double RegionFixedPoint::largest_change(double tolerance) {
  double largest = 0;
  for (std::size_t place = 0; place < courses_.size(); ++place) {
    const auto [before, after, peak] = courses_[place];
    if (peak < extinct_share && after <= before) continue;
    double change = 0;
    for (std::size_t i = firsts_[place]; i < firsts_[place + 1]; ++i)
      change = std::max(change, std::abs(image_[i] - state_[i]));
    // Near the threshold of transmission, one step changes little however far the state is from the
    // fixed point. So the tolerance scales with the square of the peak, down to what rounding
    // allows.
    const double rounding = firsts_[place + 1] - firsts_[place] > 1 ? 1e-13 : 1e-14 * peak;
    largest = std::max(
        largest, change / std::max({tolerance * peak * std::max(peak, 1e-3), rounding, 1e-300}));
  }
  return largest;
}

void RegionFixedPoint::accelerate(bool is_first) {
  constexpr double least_share = 1e-3 * extinct_share;
  constexpr double longest_leap = 1;
  const auto logarithm = [](double share) {
    return stable::log(share > least_share ? share : least_share);
  };
  logs_.resize(state_.size());
  image_logs_.resize(state_.size());
  std::ranges::transform(state_, logs_.begin(), logarithm);
  std::ranges::transform(image_, image_logs_.begin(), logarithm);
  double residual = 0;
  for (std::size_t i = 0; i < logs_.size(); ++i)
    residual += (image_logs_[i] - logs_[i]) * (image_logs_[i] - logs_[i]);
  // After a leap that made things much worse, the earlier steps say little about the next.
  if (is_first || residual > 100 * least_residual_) {
    anderson_.restart();
    least_residual_ = residual;
  }
  least_residual_ = std::min(least_residual_, residual);
  const std::span<const double> proposal = anderson_.next(logs_, image_logs_);
  // A leap against the direction of the step heads for a state that repels, so it is turned round.
  double along = 0;
  for (std::size_t i = 0; i < logs_.size(); ++i)
    along += (proposal[i] - logs_[i]) * (image_logs_[i] - logs_[i]);
  for (std::size_t place = 0; place < courses_.size(); ++place) {
    double longest = longest_leap;
    for (std::size_t i = firsts_[place]; i < firsts_[place + 1]; ++i)
      longest = std::max(longest, std::abs(proposal[i] - image_logs_[i]));
    const double factor = (along < 0 ? -longest_leap : longest_leap) / longest;
    for (std::size_t i = firsts_[place]; i < firsts_[place + 1]; ++i) {
      state_[i] = std::clamp(image_[i] * stable::exp(factor * (proposal[i] - image_logs_[i])),
                             least_share, 1.0);
    }
  }
}

}  // namespace fadeout
