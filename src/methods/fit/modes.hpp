// Finds the values that explain the observations best, and any others that explain them about as
// well.
#pragma once

#include "methods/fit/estimates.hpp"
#include "methods/fit/tasks.hpp"

namespace fadeout {

/// Decides the steps of the search on rank 0, and leaves the costly ones to the executor.
class ModeSearch {
 public:
  /// `share` is the part of the whole fit that the search makes up, for its progress.
  ModeSearch(const FitProblem& problem, Likelihood& likelihood, Stages& stages, double share);

  /// Returns the best mode, and then any others whose deviance lies within their 95% rise of it.
  std::vector<Mode> run();

 private:
  template <class One>
  auto map(const std::vector<One>& tasks, double share)
      -> decltype(FitWorker::map(std::declval<Stages&>(), tasks, share)) {
    return FitWorker::map(stages_, tasks, share_ * share);
  }

  [[nodiscard]] std::vector<fit_tasks::Evaluate> starts() const;
  std::vector<Trial> find_minima();
  void explain_failure(const Position& at);
  void walk_profiles(Mode& mode, double lowest, double share);
  Mode best_mode(Trial start, double dispersion, double share);
  void add_other_modes(std::vector<Mode>& modes, std::span<const Trial> minima, double widening,
                       double share);
  void calibrate(std::vector<Mode>& modes);

  const FitProblem& problem_;
  Likelihood& likelihood_;
  Stages& stages_;
  double share_;
  std::size_t keys_;
  bool has_counts_;
};

}  // namespace fadeout
