#include "methods/fit/search.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>

#include "scenario/parameter.hpp"

namespace fadeout {
namespace {

/// Runs NLopt over the coordinates that are not fixed. It keeps the best trial, however a method
/// ends.
class Descent {
 public:
  Descent(const Deviance& deviance, Trial start, std::span<const std::size_t> fixed)
      : deviance_(deviance), best_(std::move(start)) {
    for (std::size_t i = 0; i < best_.at.size(); ++i) {
      if (std::ranges::count(fixed, i) == 0) free_.push_back(i);
    }
  }

  [[nodiscard]] const Trial& best() const { return best_; }
  [[nodiscard]] bool met_the_impossible() const { return met_the_impossible_; }

  void run(nlopt_algorithm method, double step, double tolerance) {
    if (free_.empty()) return;
    const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimiser(
        nlopt_create(method, static_cast<unsigned>(free_.size())), nlopt_destroy);
    optimiser_ = optimiser.get();
    nlopt_set_min_objective(optimiser.get(), evaluate, this);
    nlopt_set_lower_bounds1(optimiser.get(), 0);
    nlopt_set_upper_bounds1(optimiser.get(), 1);
    nlopt_set_initial_step1(optimiser.get(), step);
    nlopt_set_xtol_abs1(optimiser.get(), tolerance);
    nlopt_set_maxeval(optimiser.get(), 150 * static_cast<int>(free_.size() + 1));
    Position start;
    for (const std::size_t i : free_) start.push_back(best_.at[i]);
    double reached = 0;
    nlopt_optimize(optimiser.get(), start.data(), &reached);
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static double evaluate(unsigned /*size*/, const double* free, double* /*gradient*/, void* self) {
    auto& descent = *static_cast<Descent*>(self);
    Trial trial{descent.best_.at};
    for (std::size_t i = 0; i < descent.free_.size(); ++i) {
      trial.at[descent.free_[i]] = std::clamp(free[i], 0.0, 1.0);
    }
    try {
      trial.deviance = descent.deviance_(trial.at);
    } catch (...) {  // An exception must not pass through NLopt, which is C.
      descent.error_ = std::current_exception();
      nlopt_force_stop(descent.optimiser_);
    }
    descent.met_the_impossible_ |= trial.deviance >= impossible;
    if (trial.deviance < descent.best_.deviance) descent.best_ = trial;
    return trial.deviance;
  }

  nlopt_opt optimiser_ = nullptr;
  std::exception_ptr error_;
  const Deviance& deviance_;
  Trial best_;
  std::vector<std::size_t> free_;
  bool met_the_impossible_ = false;
};

}  // namespace

// BOBYQA fits a quadratic, which is quick but goes astray next to values that the model rejects.
// The Nelder-Mead simplex does not.
Trial descend(const Deviance& deviance, Trial start, std::span<const std::size_t> fixed,
              double tolerance, double step) {
  Descent descent(deviance, std::move(start), fixed);
  descent.run(NLOPT_LN_BOBYQA, step, tolerance);
  if (descent.met_the_impossible()) descent.run(NLOPT_LN_NELDERMEAD, step, tolerance);
  return descent.best();
}

Trial polish(const Deviance& deviance, Trial start) {
  Descent last(deviance, descend(deviance, std::move(start), {}, finest_tolerance), {});
  last.run(NLOPT_LN_NELDERMEAD, 1e-3, 1e-7);
  return last.best();
}

std::vector<Basin> basins_among(std::span<const Trial> trials, std::size_t count) {
  const std::size_t keys = trials[0].at.size();
  std::vector<Basin> basins;
  for (const Trial& trial : trials) {
    if (basins.size() == count || trial.deviance >= impossible) break;
    // The neighbours are the nearest trial on either side along each key.
    std::vector<std::pair<double, double>> nearest(2 * keys, {unbounded, unbounded});
    for (const Trial& other : trials) {
      double distance = 0;
      std::size_t side = 0;
      for (std::size_t key = 0; key < keys; ++key) {
        const double offset = other.at[key] - trial.at[key];
        if (std::abs(offset) <= distance) continue;
        distance = std::abs(offset);
        side = 2 * key + (offset > 0 ? 1 : 0);
      }
      if (distance > 0) nearest[side] = std::min(nearest[side], {distance, other.deviance});
    }
    if (std::ranges::any_of(nearest, [&](const auto& one) { return one.second <= trial.deviance; }))
      continue;
    basins.push_back({trial, std::min(std::ranges::min(nearest).first / 2, usual_step)});
  }
  return basins;
}

// The square root of the rise in deviance is close to a straight line, so the secant method finds
// the end of the interval in a few steps.
std::vector<Trial> profile(const Deviance& deviance, const Trial& best, std::size_t coordinate,
                           bool upward, double rise) {
  const double origin = best.at[coordinate];
  const double room = upward ? 1 - origin : origin;
  struct Step {
    double distance;
    double height;  // 1 at the crossing
  };
  Step inside{0, 0};
  Step outside{unbounded, unbounded};
  std::vector<Trial> path{best};
  Trial from = best;
  for (double distance = std::min(0.02, room); room > 0 && path.size() < 40;) {
    Trial trial = from;
    for (std::size_t i = 0; inside.distance > 0 && i < trial.at.size(); ++i) {
      const double drift = (from.at[i] - best.at[i]) * distance / inside.distance;
      trial.at[i] = std::clamp(best.at[i] + drift, 0.0, 1.0);
    }
    trial.at[coordinate] =
        distance == room ? (upward ? 1 : 0) : origin + (upward ? distance : -distance);
    trial.deviance = deviance(trial.at);
    trial = descend(deviance, trial, {&coordinate, 1}, std::min(1e-3, distance / 100));
    path.push_back(trial);

    const Step step{distance, std::sqrt(std::max(trial.deviance - best.deviance, 0.0) / rise)};
    if (std::abs(step.height - 1) < 1e-3 || (step.height < 1 && distance == room)) return path;
    (step.height < 1 ? inside : outside) = step;
    if (step.height < 1) from = trial;
    if (outside.distance == unbounded) {
      distance = std::min(distance * std::min(1.01 / step.height, 4.0), room);
      continue;
    }
    const double width = outside.distance - inside.distance;
    if (width < 1e-4 * outside.distance) break;
    const double along = (1 - inside.height) / (outside.height - inside.height);
    distance =
        inside.distance + width * (outside.height > 100 ? 0.3 : std::clamp(along, 0.03, 0.97));
  }
  path.push_back(from);
  return path;
}

}  // namespace fadeout
