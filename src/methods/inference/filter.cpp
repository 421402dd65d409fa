#include "methods/inference/filter.hpp"

#include <numeric>

#include "methods/inference/forecast.hpp"
#include "methods/inference/observation_laws.hpp"
#include "random/stable_math.hpp"

namespace fadeout {

Filter::Filter(const InferenceProblem& problem, const std::atomic<bool>& stop)
    : problem_(problem),
      priors_(problem.scenario),
      observer_(problem.scenario, problem.observations, stop) {}

FilterResult Filter::run(std::size_t district, const Candidate& candidate, std::size_t runs,
                         FilterTrace* trace) {
  try {
    observer_.prepare(district, priors_.values(district, candidate.scores));
  } catch (const InputError&) {
    return {};
  }
  start(district, candidate, runs);
  FilterResult result{0};
  for (double fewest = unbounded;; resample()) {
    const std::size_t first = next_;
    weigh(trace);
    result.log_likelihood += weights_.log_mean();
    result.days = observations_[first].evening();
    if (result.log_likelihood == -unbounded) {
      result.hardest = static_cast<std::int32_t>(next_ - 1);
      return result;
    }
    if (const double size = weights_.effective_size(); size < fewest) {
      fewest = size;
      result.hardest = static_cast<std::int32_t>(first);
    }
    if (trace != nullptr && first > 0) ancestry_.push_back(parents_);
    if (next_ == problem_.real[district]) break;
  }
  if (trace == nullptr) return result;
  choose_past(*trace);
  if (problem_.tells_freedom()) go_on_without_cases(*trace);
  return result;
}

void Filter::start(std::size_t district, const Candidate& candidate, std::size_t runs) {
  observations_ = problem_.observations[district];
  next_ = 0;
  key_ = filter_key(problem_.seed(district), candidate.filter, 0);
  resampling_ = {key_, Purpose::resampling};
  predictions_ = {key_, Purpose::observations};
  logs_.resize(runs);
  own_logs_.resize(runs);
  drift_logs_.assign(observer_.counting().drift > 0 ? runs : 0, 0);
  factors_.resize(drift_logs_.size());
  ancestry_.clear();
  observer_.start(key_, runs);
}

// Helm does the same for a run whose keys are known ahead.
int Filter::drift(int day) {
  if (drift_logs_.empty()) return Helm::no_turn;
  for (std::size_t run = 0; day > 0 && day % drift_days == 0 && run < drift_logs_.size(); ++run)
    drift_logs_[run] += observer_.counting().drift * drift_step(key_.of_run(run), day);
  std::ranges::transform(drift_logs_, factors_.begin(),
                         [](double log) { return stable::exp(log); });
  observer_.runs().scale_transmission(factors_.data());
  return (day / drift_days + 1) * drift_days;
}

void Filter::weigh(FilterTrace* trace) {
  const int day = observations_[next_].evening();
  observer_.advance_to(day, [this](int today) { return drift(today); });
  std::ranges::fill(logs_, 0);
  while (next_ < observations_.size() && observations_[next_].evening() == day) {
    const Observation& observation = observations_[next_];
    observer_.expect(next_++, own_logs_);
    if (trace != nullptr) note_prediction(observation, *trace);
    to_log_chances(observation, observer_.counting(), own_logs_);
    std::ranges::transform(logs_, own_logs_, logs_.begin(), std::plus{});
    if (std::ranges::none_of(logs_, [](double log) { return log > -unbounded; })) break;
    if (trace == nullptr) continue;
    own_weights_.assign(own_logs_);
    trace->effective_shares.push_back(own_weights_.effective_size() /
                                      static_cast<double>(logs_.size()));
  }
  weights_.assign(logs_);
}

void Filter::resample() {
  weights_.resample(resampling_.uniform(), parents_);
  observer_.reorder(parents_);
  for (std::size_t run = 0; run < drift_logs_.size(); ++run)
    drift_logs_[run] = drift_logs_[parents_[run]];
  ++key_.branch;
  observer_.runs().reseed(key_);
}

void Filter::note_prediction(const Observation& observation, FilterTrace& trace) {
  const std::vector<double>& expected = own_logs_;
  trace.expected.push_back(std::accumulate(expected.begin(), expected.end(), 0.0) /
                           static_cast<double>(expected.size()));
  for (std::size_t i = 0; i < FilterTrace::draws_per_observation; ++i) {
    const double of_one_run = expected[predictions_.below(expected.size())];
    trace.drawn.push_back(draw_found(observation, observer_.counting(), of_one_run, predictions_));
  }
}

void Filter::choose_past(FilterTrace& trace) {
  std::uint32_t run = weights_.draw(predictions_.uniform());
  trace.check = read_checks(observer_.runs(), logs_.size())[run];
  trace.lineage.assign(ancestry_.size() + 1, run);
  for (std::size_t step = ancestry_.size(); step-- > 0;)
    trace.lineage[step] = run = ancestry_[step][run];
}

void Filter::go_on_without_cases(FilterTrace& trace) {
  for (double log = 0; log > -unbounded; log += weights_.log_mean()) {
    observer_.runs().read({Probe::Of::freedom}, own_logs_);
    trace.quiet_logs.push_back(log);
    trace.free_chances.push_back(weights_.mean_of(own_logs_));
    if (next_ == observations_.size()) return;
    resample();
    weigh(nullptr);
  }
}

std::vector<FilterResult> filter_tasks::Score::run(Filter& filter) const {
  std::vector<FilterResult> results;
  results.reserve(candidates.size());
  for (const Candidate& one : candidates) results.push_back(filter.run(district, one, runs));
  return results;
}

std::vector<FilterTrace> filter_tasks::Trace::run(Filter& filter) const {
  std::vector<FilterTrace> traces;
  traces.reserve(candidates.size());
  for (const Candidate& one : candidates) filter.run(district, one, runs, &traces.emplace_back());
  return traces;
}

}  // namespace fadeout
