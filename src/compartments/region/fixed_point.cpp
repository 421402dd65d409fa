#include "compartments/region/fixed_point.hpp"

#include <algorithm>
#include <cmath>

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
  anderson_.restart();
  for (int steps = 1;; ++steps) {
    image_ = state_;
    step(image_, courses_);
    if (largest_change(tolerance) <= 1 || steps == max_steps) break;
    accelerate();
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
    const double rounding = firsts_[place + 1] - firsts_[place] > 1 ? 1e-14 : 1e-14 * peak;
    largest = std::max(
        largest, change / std::max({tolerance * peak * std::max(peak, 1e-3), rounding, 1e-300}));
  }
  return largest;
}

// A region without infection is a fixed point too, and acceleration finds it even where it repels.
// So no share may lose more than nine tenths, and a place whose infection grows may lose no more
// than half.
void RegionFixedPoint::accelerate() {
  const std::span<const double> proposal = anderson_.next(state_, image_);
  for (std::size_t place = 0; place < courses_.size(); ++place) {
    const double most = courses_[place].after > courses_[place].before ? 0.5 : 0.9;
    double step = 1;
    for (std::size_t i = firsts_[place]; i < firsts_[place + 1]; ++i) {
      const double drop = image_[i] - proposal[i];
      if (step * drop > most * image_[i]) step = most * image_[i] / drop;
    }
    for (std::size_t i = firsts_[place]; i < firsts_[place + 1]; ++i) {
      state_[i] = std::min(image_[i] + step * (proposal[i] - image_[i]), 1.0);
    }
  }
}

}  // namespace fadeout
