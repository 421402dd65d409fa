// A tempered sequential Monte Carlo sampler (Chopin, Jacob and Papaspiliopoulos 2013; Duan and
// Fulop 2015). Its sets of values go from the prior to the posterior as the likelihood's power
// rises from 0 to 1. It only proposes and decides, so that many can share each round of filters.
#pragma once

#include "methods/inference/filter.hpp"

namespace fadeout {

class TemperedSampler {
 public:
  struct Effort {
    std::size_t sets;
    /// A stage has so many sweeps that only this share of the sets should stay where they are.
    double unmoved;
    double unmoved_at_end;
    int most_sweeps;
    int most_stages;  ///< The last goes all the way.
  };

  /// Samplers of one seed are independent if their numbers, which are below 256, differ.
  TemperedSampler(std::size_t keys, const Effort& effort, std::uint64_t seed, std::uint64_t number);

  /// Returns what to filter next. It is empty once the sampler has ended or failed.
  [[nodiscard]] std::span<const Candidate> proposals() const { return proposals_; }
  void take(std::span<const FilterResult> results);

  /// Returns whether no draw from the prior had any likelihood.
  [[nodiscard]] bool has_failed() const { return log_evidence_ == -unbounded; }

  [[nodiscard]] std::span<const Candidate> sets() const { return sets_; }
  [[nodiscard]] double log_evidence() const { return log_evidence_; }
  [[nodiscard]] int stages() const { return stage_; }
  [[nodiscard]] double acceptance() const { return accepted_ / proposed_; }  ///< in this stage
  [[nodiscard]] double progress() const;

  /// Returns the set that lies nearest to the mean of all.
  [[nodiscard]] const Candidate& central_set() const;

  static int sweeps_needed(double acceptance, double unmoved, int most);

 private:
  [[nodiscard]] Stream stream_of(std::size_t set, Purpose purpose) const;
  [[nodiscard]] std::uint64_t filter_of(std::size_t set) const;
  [[nodiscard]] double next_step();
  void begin_stage();
  void fit_normal();
  [[nodiscard]] double squared_distance(const NormalScores& scores) const;
  void propose();
  void accept_or_reject(std::span<const FilterResult> results);
  void shuffle();

  std::size_t keys_;
  Effort effort_;
  std::uint64_t seed_;
  std::uint64_t number_;

  std::vector<Candidate> sets_, proposals_;
  std::vector<double> logs_;        // of each set's likelihood, as it was estimated once
  std::vector<double> log_ratios_;  // of each proposal's prior and its chance of being proposed
  Weights weights_;
  double power_ = 0;
  double log_evidence_ = 0;
  int stage_ = 0;
  std::uint64_t sweep_ = 0;  // since the start
  int sweeps_done_ = 0;      // in this stage
  int sweeps_wanted_ = 1;
  double accepted_ = 0;
  double proposed_ = 0;
  NormalScores mean_;
  std::vector<std::vector<double>> root_;  // Cholesky's factor of the covariance
};

}  // namespace fadeout
