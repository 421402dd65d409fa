// The pieces of a fit that run in parallel, on any thread of any rank.
#pragma once

#include "methods/fit/likelihood.hpp"
#include "parallel/typed_tasks.hpp"

namespace fadeout::fit_tasks {

struct Evaluate {
  Position at;

  static auto fields(auto& self) { return std::tie(self.at); }
  Trial run(Likelihood& likelihood) const { return {at, likelihood.deviance(at)}; }
};

struct Descend {
  Trial start;
  double tolerance = finest_tolerance;
  std::vector<std::size_t> fixed;
  double step = usual_step;

  static auto fields(auto& self) {
    return std::tie(self.start, self.tolerance, self.fixed, self.step);
  }
  Trial run(Likelihood& likelihood) const {
    return descend(likelihood.as_function(), start, fixed, tolerance, step);
  }
};

struct Polish {
  Trial start;

  static auto fields(auto& self) { return std::tie(self.start); }
  Trial run(Likelihood& likelihood) const { return polish(likelihood.as_function(), start); }
};

struct Profile {
  Trial best;
  std::size_t key;
  bool upward;
  double rise;

  static auto fields(auto& self) { return std::tie(self.best, self.key, self.upward, self.rise); }
  std::vector<Trial> run(Likelihood& likelihood) const {
    return profile(likelihood.as_function(), best, key, upward, rise);
  }
};

/// Fits other counts, and gives the lowest deviance that it finds from any of the starts.
struct Refit {
  std::vector<Position> starts;
  std::vector<CaseCount> counts;
  double step;

  struct Result {
    double at_first_start;
    double lowest;
  };

  static auto fields(auto& self) { return std::tie(self.starts, self.counts, self.step); }
  Result run(Likelihood& likelihood) const {
    const Deviance own = [&](const Position& at) { return likelihood.deviance(at, counts); };
    Result result{own(starts[0]), impossible};
    for (const Position& start : starts) {
      result.lowest =
          std::min(result.lowest, descend(own, {start, own(start)}, {}, step / 30, step).deviance);
    }
    return result;
  }
};

/// Takes Metropolis steps whose random numbers have been drawn in advance.
struct Walk {
  struct Step {
    Position offset;
    double allowed_rise;

    static auto fields(auto& self) { return std::tie(self.offset, self.allowed_rise); }
  };

  /// Its deviance is divided by `dispersion`, and is taken with whole-number keys rounded.
  Trial chain;
  double dispersion;
  std::vector<Step> steps;

  static auto fields(auto& self) { return std::tie(self.chain, self.dispersion, self.steps); }
  Trial run(Likelihood& likelihood) const;
};

}  // namespace fadeout::fit_tasks

namespace fadeout {

using FitWorker =
    TypedWorker<Likelihood, fit_tasks::Evaluate, fit_tasks::Descend, fit_tasks::Polish,
                fit_tasks::Profile, fit_tasks::Refit, fit_tasks::Walk>;

}  // namespace fadeout
