// Turns the samplers' sets and their filters' traces into what the user is told.
#pragma once

#include "methods/inference/sampling.hpp"
#include "results/posterior_file.hpp"

namespace fadeout {

/// Returns the cells of with_observation_fields().
std::vector<Cell> observation_cells(const Scenario& scenario, std::size_t district,
                                    const Observation& observation);

class PosteriorFindings {
 public:
  /// `scenario` is the user's own. The problem must outlive this.
  PosteriorFindings(const Scenario& scenario, const InferenceProblem& problem);

  /// The districts must come in order.
  void add(const DistrictSampling& district, std::span<const Candidate> draws,
           std::span<const FilterTrace> traces);

  /// Any warnings are in the remarks of its scenario.
  FittedPosterior finish() &&;

 private:
  /// What may be said of many districts is said of the first.
  struct Remark {
    std::string text;
    bool is_warning;
    std::size_t others = 0;
  };

  void add_draws(std::size_t district, std::span<const Candidate> draws,
                 std::span<const FilterTrace> traces);
  void add_estimate(std::size_t district, std::size_t key, std::span<const Candidate> draws);
  void add_predictions(std::size_t district, std::span<const FilterTrace> traces);
  double add_quiet_months(std::size_t district, std::span<const FilterTrace> traces);
  void add_transmission(std::size_t district, std::span<const Candidate> draws);
  void review_sampling(const DistrictSampling& district, double evidence_difference);
  void remark(const std::string& subject, std::size_t district, Remark remark);
  void make_forecast();

  const InferenceProblem& problem_;
  Priors priors_;
  Posterior posterior_;
  FittedPosterior fitted_;
  std::map<std::string, Remark> remarks_;
};

}  // namespace fadeout
