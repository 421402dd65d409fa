// Takes a scenario's [fit] to its estimates, with a journal so that a stopped fit resumes.
#pragma once

#include "methods/fit/fit.hpp"

namespace fadeout {

inline constexpr std::size_t usual_draws = 500;

struct FitRun {
  RunOptions options;
  std::filesystem::path
      output;  ///< The journal lies beside this file. If it is empty, none is kept.
  std::size_t draws = 0;
  Coordinator* coordinator = nullptr;  ///< It is null without MPI.
  std::optional<int> revision{};       ///< as in RunRequest
};

/// Runs the fit, and calls save(fit) before it removes the journal. Returns nothing if the fit was
/// stopped.
std::optional<Fit> run_fit(const Scenario& scenario, const FitRun& request,
                           const std::function<void(const Fit&)>& save);

}  // namespace fadeout
