// The deterministic cycle that a community settles into without interventions.
#pragma once

#include <cmath>
#include <vector>

#include "model/plan/anderson.hpp"
#include "model/plan/mean_field.hpp"
#include "model/plan/plan.hpp"

namespace fadeout {

template <Law L>
class RunIn {
 public:
  /// Sets the plan's start to the state that one pass through its cycle leaves unchanged, within a
  /// relative `tolerance`.
  void settle(Plan<L>& plan, double tolerance) {
    constexpr int most_passes = 3000;
    constexpr double extinct = 1e-13;
    const std::size_t stride = plan.untreated().stride();
    const std::size_t shares = plan.exposure.size() * stride;
    const auto everywhere = [&](double infectious) {
      state_.assign(shares + static_cast<std::size_t>(plan.lag), infectious);
      std::fill_n(state_.begin(), shares, 0.0);
      for (std::size_t first = 0; first < shares; first += stride) {
        state_[first] = 1 - infectious;
        state_[first + infectious_state<L>] = infectious;
      }
    };

    everywhere(0.5);
    anderson_.restart();
    for (int pass = 0; pass < most_passes; ++pass) {
      image_ = state_;
      const double peak = one_pass(plan);
      const double before = infectious_share(plan, state_.data());
      const double after = infectious_share(plan, image_.data());
      if (peak < extinct && after <= before) {
        everywhere(0);
        std::ranges::fill(plan.start.inoculation, 0.0);
        break;
      }
      double change = 0;
      for (std::size_t i = 0; i < state_.size(); ++i) {
        change = std::max(change, std::abs(image_[i] - state_[i]));
      }
      // Near the threshold one pass changes little however far the cycle is, hence the square.
      if (change <= std::max(tolerance * peak * peak, 1e-15 * peak)) {
        state_ = image_;
        break;
      }
      leap(plan, after > before ? before : 0);
    }
    const auto split = state_.begin() + static_cast<std::ptrdiff_t>(shares);
    plan.start.shares.assign(state_.begin(), split);
    plan.start.history.assign(split, state_.end());
  }

 private:
  static double infectious_share(const Plan<L>& plan, const double* share) {
    double x = 0;
    for (const ExposureClass& group : plan.exposure) {
      x += group.share * group.mean * share[infectious_state<L>];
      share += plan.untreated().stride();
    }
    return x;
  }

  /// Moves to the accelerated iterate. The community without infection is a fixed point too, and
  /// acceleration finds it even where it repels; so an infection that grows may not be pulled below
  /// `floor`, and no share may lose more than nine tenths.
  void leap(const Plan<L>& plan, double floor) {
    const std::span<const double> proposal = anderson_.next(state_, image_);
    double step = infectious_share(plan, proposal.data()) < floor ? 0 : 1;
    for (std::size_t i = 0; i < image_.size(); ++i) {
      const double drop = image_[i] - proposal[i];
      if (step * drop > 0.9 * image_[i]) step = 0.9 * image_[i] / drop;
    }
    for (std::size_t i = 0; i < image_.size(); ++i) {
      state_[i] = image_[i] + step * (proposal[i] - image_[i]);
    }
  }

  /// Takes `image_` through the cycle, and returns the largest infectious share on the way.
  double one_pass(Plan<L>& plan) {
    const Compartments<L> layout = plan.untreated();
    const auto lag = static_cast<std::size_t>(plan.lag);
    const std::size_t length = plan.cycle.size();
    const auto history = image_.end() - plan.lag;
    infectious_.resize(lag + length);
    std::copy(history, image_.end(), infectious_.begin());
    plan.start.inoculation.resize(length);

    double peak = 0;
    std::size_t slot = 0;
    const auto walk = [&](auto current_x, auto advance) {
      for (std::size_t day = 0; day < length; ++day) {
        peak = std::max(peak, infectious_[lag + day] = current_x());
        const double h = plan.start.inoculation[day] =
            L::inoculation(plan.cycle[day], infectious_[day]);
        if (is_step_day<L>(static_cast<int>(day))) advance(plan.cycle[day], h);
        if (++slot >= layout.queue) slot = 0;
      }
    };
    if (!incubates<L> && plan.exposure.size() == 1) {
      // The usual case fits in registers, which matters when every sample has its own run-in.
      PerState<L, double> share{};
      std::copy_n(image_.begin(), share.size(), share.begin());
      walk([&] { return share[infectious_state<L>]; },
           [&](const auto& rates, double h) {
             advance_shares<L>(share.data(), {}, 0, L::chances(rates, h), death_of<L>(rates));
           });
      std::ranges::copy(share, image_.begin());
    } else {
      walk([&] { return infectious_share(plan, image_.data()); },
           [&](const auto& rates, double h) {
             for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
               const double own = personal_inoculation<L>(rates, h, plan.exposure[k].mean);
               advance_shares<L>(&image_[k * layout.stride()], layout, slot, L::chances(rates, own),
                                 death_of<L>(rates));
             }
           });
    }
    for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
      rewind_queues<L>(&image_[k * layout.stride()], layout, slot);
    }
    std::copy(infectious_.end() - plan.lag, infectious_.end(), history);
    return peak;
  }

  std::vector<double> state_;  // each class's compartments, then the history
  std::vector<double> image_;
  std::vector<double> infectious_;
  Anderson anderson_;
};

}  // namespace fadeout
