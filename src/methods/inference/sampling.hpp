// Takes all districts from their priors to their posteriors at once: a pilot chooses the size of
// each one's filter, and then two independent samplers run.
#pragma once

#include "methods/inference/sampler.hpp"
#include "parallel/stages.hpp"

namespace fadeout {

struct DistrictSampling {
  std::size_t number;
  std::size_t runs = 0;     ///< in a filter
  double variance = unset;  ///< of a filter's log likelihood, at the posterior's centre
  std::vector<TemperedSampler> samplers{};
  std::uint64_t samplers_made = 0;

  std::map<std::int32_t, double> hardest{};  ///< how often each was, in the latest round of filters
  double invalid_share = 0;                  ///< of the prior
  double filters = 0;
  double days_simulated = 0;

  [[nodiscard]] double acceptance() const;
};

class PosteriorSampling {
 public:
  /// Both arguments must outlive it.
  PosteriorSampling(const InferenceProblem& problem, Stages& stages);

  /// These throw InputError if no run can explain some district's data.
  void run_pilot();
  void run_samplers();

  [[nodiscard]] std::span<const DistrictSampling> districts() const { return districts_; }

  /// Returns a district's sets in the order of its draws, in which the two samplers take turns.
  [[nodiscard]] std::vector<Candidate> draws_of(std::size_t district) const;

  /// Filters the draws of some districts once more, with the same streams.
  std::vector<std::vector<FilterTrace>> trace(Range districts);

 private:
  using Some = std::vector<DistrictSampling*>;

  template <class Task>
  void add_tasks(const DistrictSampling& district, std::span<const Candidate> candidates,
                 std::vector<Task>& tasks) const;
  std::vector<std::vector<FilterResult>> score(const Some& districts,
                                               std::span<const std::vector<Candidate>> candidates);
  void add_sampler(DistrictSampling& district, const TemperedSampler::Effort& effort) const;
  void sample(const Some& districts, double share_after);
  void run_pilot_samplers(Some districts);
  void measure_variances(const Some& districts);
  void refuse_unexplained(const Some& districts, std::string_view what) const;
  template <class Test>
  Some those_that(const Test& passes);

  const InferenceProblem& problem_;
  Stages& stages_;
  std::vector<DistrictSampling> districts_;
  double share_ = 0;
};

/// Returns about how many filters the samplers of a district take, after a pilot if it had one.
double filters_foreseen(const InferenceProblem& problem, const DistrictSampling& district);

/// Returns about how many runs the pilot of a district takes.
double runs_in_pilot(const InferenceProblem& problem);

/// Returns the runs in a filter, unless or until a pilot chooses them.
std::size_t first_filter_size(const InferenceProblem& problem);

}  // namespace fadeout
