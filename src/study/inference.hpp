// Takes a Bayesian fit to its posterior, with a journal so that a stopped one resumes. It also
// tracks observations against a plan.
#pragma once

#include "results/posterior_file.hpp"
#include "study/run.hpp"

namespace fadeout {

using SavePosterior = std::function<void(const FittedPosterior&, const Provenance&)>;

/// Runs the fit, and calls `save` before it removes the journal. That lies beside the request's
/// output, if it has one. Returns nothing if the fit was stopped.
std::optional<FittedPosterior> run_inference(Scenario scenario, const RunRequest& request,
                                             const SavePosterior& save);

/// Throws InputError unless a posterior can be written there, and would replace at most another.
void check_posterior_path(const std::filesystem::path& path);

void store_posterior(ResultSink& sink, const FittedPosterior& fitted, const Provenance& provenance);
void save_posterior(const std::filesystem::path& path, const FittedPosterior& fitted,
                    const Provenance& provenance);

/// Returns the text of the forecast, which names the posterior's file, or without one holds it all.
std::string forecast_text(const FittedPosterior& fitted, const std::filesystem::path& file);

struct InferenceOutlook {
  double seconds;
  double memory_bytes;
  double particles;  ///< the most in any district
  bool has_had_pilot;
};

/// Estimates a fit on the executor's threads. It runs the pilot if that is quick.
InferenceOutlook foresee_inference(const Scenario& scenario, Executor& executor);

struct TrackRequest {
  ObservationSource observations;
  std::optional<std::string> strategy;
  RunOptions options;
  Coordinator* coordinator = nullptr;
};

/// Returns a row for each observation, or nothing if it was stopped.
std::optional<StoredTable> run_tracking(const Scenario& scenario, const TrackRequest& request);

}  // namespace fadeout
