// The particle filter, which estimates the likelihood of one set of values without bias.
#pragma once

#include "methods/inference/observer.hpp"
#include "methods/inference/problem.hpp"
#include "methods/inference/weights.hpp"
#include "parallel/typed_tasks.hpp"

namespace fadeout {

/// A set of values, and the number that keys the streams of its filter.
struct Candidate {
  NormalScores scores;
  std::uint64_t filter = 0;

  static auto fields(auto& self) { return std::tie(self.scores, self.filter); }
};

struct FilterResult {
  static constexpr std::int32_t invalid = -1;

  double log_likelihood = -unbounded;
  /// The observation that fewest runs explain, which with a likelihood of 0 is the one that none
  /// did. It is `invalid` if the model refused the values.
  std::int32_t hardest = invalid;
  std::int32_t days = 0;  ///< how far the runs went
};

/// All that a filter can tell of the data.
struct FilterTrace {
  static constexpr std::size_t draws_per_observation = 4;

  // These are by observation, and given the days before it.
  std::vector<double> expected;
  std::vector<double> effective_shares;  ///< the effective size of its weights, over the runs
  std::vector<double> drawn;             ///< in its place

  // These are as in DistrictPosterior.
  std::vector<std::uint32_t> lineage;
  double check = 0;

  /// From the last observation on, after each month without a case: the log of the chance of such
  /// months so far, and the chance of being free after them. They end where no run is so quiet.
  std::vector<double> quiet_logs;
  std::vector<double> free_chances;

  static auto fields(auto& self) {
    return std::tie(self.expected, self.effective_shares, self.drawn, self.lineage, self.check,
                    self.quiet_logs, self.free_chances);
  }
};

/// Each thread needs its own.
class Filter {
 public:
  /// Both arguments must outlive it.
  Filter(const InferenceProblem& problem, const std::atomic<bool>& stop);

  /// With a `trace`, it goes on through the quiet months. That changes no earlier draw.
  FilterResult run(std::size_t district, const Candidate& candidate, std::size_t runs,
                   FilterTrace* trace = nullptr);

 private:
  void start(std::size_t district, const Candidate& candidate, std::size_t runs);
  /// Goes on to the next evening with observations, and weighs the runs by them.
  void weigh(FilterTrace* trace);
  void resample();
  int drift(int day);
  void note_prediction(const Observation& observation, FilterTrace& trace);
  void choose_past(FilterTrace& trace);
  void go_on_without_cases(FilterTrace& trace);

  const InferenceProblem& problem_;
  Priors priors_;
  Observer observer_;

  std::span<const Observation> observations_;
  std::size_t next_ = 0;  // of those
  StreamKey key_;
  Stream resampling_;
  Stream predictions_;
  std::vector<double> logs_, own_logs_, drift_logs_, factors_;
  Weights weights_, own_weights_;
  std::vector<std::uint32_t> parents_;
  std::vector<std::vector<std::uint32_t>> ancestry_;  // the parents of each step, for a trace
};

namespace filter_tasks {

struct Filters {
  std::uint64_t district;
  std::uint64_t runs;
  std::vector<Candidate> candidates;

  static auto fields(auto& self) { return std::tie(self.district, self.runs, self.candidates); }
};

struct Score : Filters {
  std::vector<FilterResult> run(Filter& filter) const;
};

struct Trace : Filters {
  std::vector<FilterTrace> run(Filter& filter) const;
};

}  // namespace filter_tasks

using FilterWorker = TypedWorker<Filter, filter_tasks::Score, filter_tasks::Trace>;

}  // namespace fadeout
