// Where prevalence is low, a change in one place's factor moves the prevalence of places far away,
// so the factors cannot be adjusted by each place's own miss. The converse is local: the
// prevalences of a place and its neighbours tell its level of transmission. So each step turns the
// prevalences into levels, by a simple model with the same movement, and moves each factor by the
// miss in its level. The simple model only guides the steps; they end when the true model meets the
// targets.
#include "methods/calibration/place_factors.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/calibration/factor.hpp"

namespace fadeout {
namespace {

using Vector = std::vector<double>;

/// In the simple model, a place of level z inoculates at the rate z v, where v is the prevalence
/// among those present, from `infecting`. A prevalence P needs the rate P (1 + saturation P).
Vector levels_for(const Vector& prevalence, const Vector& infecting, const PlaceTargets& targets,
                  double saturation) {
  constexpr int sweeps = 100;
  const Links& links = targets.links;
  const double scale = targets.scale;
  const std::size_t places = prevalence.size();
  Vector present(places);
  for (std::size_t i = 0; i < places; ++i) {
    const double residents = links.residents[i] * links.at_home(i, scale);
    present[i] = (residents * infecting[i] + scale * links.visitors.times(i, infecting)) /
                 (residents + scale * links.visitors.sum[i] + 1e-300);
  }
  const auto received = [&](std::size_t i, const Vector& rates) {
    return links.at_home(i, scale) * rates[i] + scale * links.visits.times(i, rates);
  };
  Vector levels(places);
  Vector rates(places);
  Vector weights(places);
  for (std::size_t i = 0; i < places; ++i) {
    // A step is bolder where a place's own level makes up little of what its residents receive.
    const double own = links.at_home(i, scale) * present[i];
    weights[i] = 1 / (own + 0.2 * (received(i, present) - own) + 1e-300);
  }
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (std::size_t i = 0; i < places; ++i) {
      const double needed = prevalence[i] * (1 + saturation * prevalence[i]);
      levels[i] += (needed - received(i, rates)) * weights[i];
      rates[i] = levels[i] * present[i];
    }
  }
  return levels;
}

class PlaceFactorSearch {
 public:
  PlaceFactorSearch(const RegionPrevalence& prevalence, const PlaceTargets& targets,
                    double tolerance)
      : prevalence_(prevalence),
        targets_(targets),
        wanted_(targets.prevalence),
        tolerance_(tolerance) {}

  PlaceFactors search() {
    constexpr int max_steps = 200;
    start();
    PlaceFactors best = now_;
    Vector gains;
    Vector levels = present_levels();
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      gains.push_back(common_ / std::max(levels[i], 1.0));
    for (int step = 0, stalled = 0;
         step < max_steps && stalled < 25 && (step == 0 || miss(best) > tolerance_); ++step) {
      const Vector earlier = now_.factors;
      if (!move_towards(proposal(levels, gains))) break;
      const Vector earlier_levels = std::exchange(levels, present_levels());
      for (std::size_t i = 0; i < gains.size(); ++i) {
        adjust(gains[i], now_.factors[i] - earlier[i], levels[i] - earlier_levels[i]);
      }
      stalled = miss(now_) < 0.999 * miss(best) ? 0 : stalled + 1;
      if (miss(now_) < miss(best) || step < 5) best = now_;
    }
    return best;
  }

 private:
  /// The precision of the predictions while the targets are still far.
  static constexpr double rough = 1e-3;

  [[nodiscard]] Vector all_at(double factor) const {
    Vector factors;
    for (const double target : wanted_)
      factors.push_back(!is_set(target) ? 1 : target > 0 ? factor : 0);
    return factors;
  }

  /// Returns the mean over the people of the places that have a target.
  [[nodiscard]] double mean_of(const Vector& prevalence) const {
    double sum = 0;
    double people = 0;
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      if (!is_set(wanted_[i])) continue;
      sum += targets_.links.residents[i] * prevalence[i];
      people += targets_.links.residents[i];
    }
    return sum / people;
  }

  /// Starts from the one factor that gives the targets' mean, and fits the saturation there.
  void start() {
    const auto mean_at = [&](double factor) -> std::optional<double> {
      const std::optional<Vector> found = prevalence_(all_at(factor), rough);
      return found ? std::optional(mean_of(*found)) : std::nullopt;
    };
    const double target = mean_of(wanted_);
    if (mean_at(0) < target)
      common_ =
          find_factor(mean_at, target, targets_.are_assumed ? 0.1 : std::min(0.2 * target, 0.02))
              .factor.value_or(1);
    if (common_ == 0) common_ = 1;
    while (!mean_at(common_) && common_ > 1e-12) common_ /= 2;
    const double higher = targets_.are_assumed ? 0 : mean_at(1.1 * common_).value_or(0);
    now_ = {all_at(common_), prevalence_(all_at(common_), rough).value()};

    const double lower = mean_of(now_.prevalence);
    saturation_ = higher > 1.1 * lower ? 0.1 / (higher - 1.1 * lower) : 1e3;
    saturation_ =
        targets_.are_assumed ? 0 : std::clamp(saturation_, 0.01, 2 / std::max(target, 1e-6));
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      aims_.push_back(is_set(wanted_[i]) ? wanted_[i] : now_.prevalence[i]);
    wanted_levels_ = levels_for(aims_, aims_, targets_, saturation_);
  }

  /// Returns the levels for the present prevalences. A place without infection gets a trace of it,
  /// so that it has a level, and one without a target keeps its first prevalence.
  [[nodiscard]] Vector present_levels() const {
    Vector prevalence = now_.prevalence;
    for (std::size_t i = 0; i < prevalence.size(); ++i) {
      prevalence[i] = is_set(wanted_[i]) ? std::max(prevalence[i], 1e-6 * wanted_[i]) : aims_[i];
    }
    return levels_for(prevalence, targets_.are_assumed ? aims_ : prevalence, targets_, saturation_);
  }

  [[nodiscard]] bool is_above_without_transmission(const PlaceFactors& state, std::size_t i) const {
    return state.factors[i] == 0 && state.prevalence[i] >= wanted_[i];
  }

  /// Returns the largest relative miss of a place that could still do better.
  [[nodiscard]] double miss(const PlaceFactors& state) const {
    double largest = 0;
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      if (!is_set(wanted_[i]) || is_above_without_transmission(state, i)) continue;
      largest = std::max(largest, std::abs(state.prevalence[i] / wanted_[i] - 1));
    }
    return largest;
  }

  [[nodiscard]] Vector proposal(const Vector& levels, const Vector& gains) const {
    Vector next = now_.factors;
    const double small = 0.02 * common_;
    for (std::size_t i = 0; i < next.size(); ++i) {
      if (!(wanted_[i] > 0)) continue;
      next[i] = std::clamp(next[i] + gains[i] * (wanted_levels_[i] - levels[i]),
                           next[i] > small ? next[i] / 4 : 0, 4 * next[i] + small);
    }
    return next;
  }

  /// Goes to `next`, or as far towards it as the model allows. Returns false if that is nowhere.
  bool move_towards(Vector next) {
    for (int halving = 0; halving < 10; ++halving) {
      if (std::optional<Vector> found =
              prevalence_(next, std::clamp(1e-3 * miss(now_), 0.1 * tolerance_, rough))) {
        now_ = {std::move(next), std::move(*found)};
        return true;
      }
      for (std::size_t i = 0; i < next.size(); ++i)
        next[i] = std::min(next[i], (next[i] + now_.factors[i]) / 2);
    }
    return false;
  }

  /// Moves a place's gain towards the slope of its last step. Its neighbours moved too, so one step
  /// is not trusted far.
  static void adjust(double& gain, double factor_change, double level_change) {
    if (factor_change == 0) return;
    const double expected = factor_change / gain;
    const double ratio = level_change / expected;
    if (ratio > -0.1) gain /= std::clamp(ratio, 0.5, 2.0);
  }

  const RegionPrevalence& prevalence_;
  const PlaceTargets& targets_;
  const Vector& wanted_;
  double tolerance_;
  double common_ = 1;
  double saturation_ = 1;
  Vector aims_;  // the targets, or else the first prevalence
  Vector wanted_levels_;
  PlaceFactors now_;
};

}  // namespace

PlaceFactors find_place_factors(const RegionPrevalence& prevalence, const PlaceTargets& targets,
                                double tolerance) {
  return PlaceFactorSearch(prevalence, targets, tolerance).search();
}

}  // namespace fadeout
