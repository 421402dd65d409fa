// The search for the state that one pass through a plan's cycle leaves unchanged.
#pragma once

#include <cmath>
#include <vector>

#include "compartments/burn_in/anderson.hpp"
#include "compartments/burn_in/cycle_pass.hpp"

namespace fadeout {

/// The caller takes image() through the cycle and calls finish_pass(), until the search is over.
template <CompartmentModel M>
class FixedPointSearch {
 public:
  /// Starts a search, which ends once a pass changes the state by less than a relative `tolerance`.
  void start(const Plan<M>& plan, double tolerance) {
    plan_ = &plan;
    tolerance_ = tolerance;
    passes_ = 0;
    over_ = false;
    extinct_ = false;
    has_converged_ = true;
    everywhere(0.5);
    image_ = state_;
    anderson_.restart();
  }

  [[nodiscard]] bool is_over() const { return over_; }

  /// Returns the state that the caller must take through the next pass, in place.
  [[nodiscard]] std::span<double> image() { return image_; }

  /// Ends the search or chooses the next state to try. `peak` is the largest infectious share
  /// during the pass.
  void finish_pass(double peak) {
    constexpr int max_passes = 3000;
    constexpr double extinct = 1e-13;
    const double before = weighted_infectious_share(*plan_, state_.data());
    const double after = weighted_infectious_share(*plan_, image_.data());
    if (peak < extinct && after <= before) {
      everywhere(0);
      over_ = extinct_ = true;
      return;
    }
    double change = 0;
    for (std::size_t i = 0; i < state_.size(); ++i) {
      change = std::max(change, std::abs(image_[i] - state_[i]));
    }
    // Near the threshold of transmission, one pass changes little however far the state is from the
    // fixed point. So the tolerance scales with the square of the peak.
    if (change <= std::max(tolerance_ * peak * peak, 1e-15 * peak)) {
      state_ = image_;
      over_ = true;
      has_converged_ = !is_explained_by_slowness(change, peak);
      return;
    }
    accelerate(after > before ? before : 0);
    image_ = state_;
    over_ = ++passes_ == max_passes;
    // Rounding can keep the search from its tolerance. That is harmless if as many passes again
    // could not move any share by a millionth.
    has_converged_ = !over_ || change * max_passes < 1e-6;
  }

  /// Stores the result. `start` must already hold the inoculation rates of the last pass.
  void conclude(Start& start) const {
    const auto split = state_.end() - plan_->lag;
    start.shares.assign(state_.begin(), split);
    start.history.assign(split, state_.end());
    start.has_converged = has_converged_;
    if (extinct_) std::ranges::fill(start.inoculation, 0.0);
  }

 private:
  /// A pass also changes little if hardly anyone moves in it. The distance that is left is then
  /// about the change divided by the share of people who move, and must be below a thousandth.
  [[nodiscard]] bool is_explained_by_slowness(double change, double peak) const {
    double moving = 0;
    for (const typename M::Rates& rates : plan_->cycle) {
      moving += death_of<M>(rates) +
                std::ranges::max(M::probabilities(rates, M::inoculation(rates, peak)));
      if (change <= 1e-3 * moving) return false;
    }
    return true;
  }

  /// Gives every class, and every earlier day, the same infectious share.
  void everywhere(double infectious) {
    const std::size_t stride = plan_->untreated().stride();
    const std::size_t shares = plan_->exposure.size() * stride;
    state_.assign(shares + static_cast<std::size_t>(plan_->lag), infectious);
    std::fill_n(state_.begin(), shares, 0.0);
    for (std::size_t first = 0; first < shares; first += stride) {
      state_[first] = 1 - infectious;
      state_[first + infectious_state<M>] = infectious;
    }
  }

  /// Moves to the accelerated iterate. The community without infection is a fixed point too, and
  /// acceleration finds it even where it repels; so an infection that grows may not be pulled below
  /// `floor`, and no share may lose more than nine tenths.
  void accelerate(double floor) {
    const std::span<const double> proposal = anderson_.next(state_, image_);
    double step = weighted_infectious_share(*plan_, proposal.data()) < floor ? 0 : 1;
    for (std::size_t i = 0; i < image_.size(); ++i) {
      const double drop = image_[i] - proposal[i];
      if (step * drop > 0.9 * image_[i]) step = 0.9 * image_[i] / drop;
    }
    for (std::size_t i = 0; i < image_.size(); ++i) {
      state_[i] = image_[i] + step * (proposal[i] - image_[i]);
    }
  }

  const Plan<M>* plan_ = nullptr;
  double tolerance_ = 0;
  int passes_ = 0;
  bool over_ = false;
  bool extinct_ = false;
  bool has_converged_ = true;
  std::vector<double> state_;
  std::vector<double> image_;
  Anderson anderson_{4};
};

}  // namespace fadeout
