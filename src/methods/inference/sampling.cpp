#include "methods/inference/sampling.hpp"

#include "methods/inference/observation_review.hpp"
#include "random/binomial.hpp"
#include "scenario/limits.hpp"
#include "stats/interval.hpp"

namespace fadeout {
namespace {

constexpr TemperedSampler::Effort pilot_effort{96, 0.3, 0.3, 3, 12};
constexpr double pilot_share = 0.05;
constexpr std::size_t fewest_runs = 2 * lane_group;
constexpr std::size_t variance_filters = 32;

/// A pilot aims at a variance of 1, and is content with a little more. Where that takes large
/// filters, the variance comes from a few surprises in the data and falls only slowly with their
/// size, so more sweeps cost less than more runs.
double good_variance(std::size_t runs) { return runs < 1024 ? 1.4 : 3; }
/// Beyond this, a sampler would stay for ever at a set that had a lucky filter.
constexpr double hopeless_variance = 6;

TemperedSampler::Effort full_effort(const InferenceProblem& problem) {
  return {problem.scenario.fit.value().samples / 2, 0.1, 0.01, 100, 200};
}

/// Returns the most runs that a pilot gives a filter, if that may take about so many seconds.
std::size_t most_runs(const InferenceProblem& problem, double seconds) {
  constexpr double most_bytes = 2e9;
  const double runs = std::min(1e9 * seconds / problem.nanoseconds, most_bytes / problem.bytes);
  return padded_lanes(static_cast<std::size_t>(std::clamp(runs, 64.0, 16384.0)));
}

bool needs_pilot(const InferenceProblem& problem) {
  return problem.scenario.fit.value().particles == 0 && problem.has_chance();
}

bool has_failed(const DistrictSampling& district) {
  return std::ranges::any_of(district.samplers, &TemperedSampler::has_failed);
}

double variance_of(std::span<const FilterResult> results) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  const double origin = std::ranges::max(results, {}, &FilterResult::log_likelihood).log_likelihood;
  for (const FilterResult& one : results) {
    if (one.log_likelihood == -unbounded) continue;
    ++count;
    sum += one.log_likelihood - origin;
    squares += (one.log_likelihood - origin) * (one.log_likelihood - origin);
  }
  // A filter that fails is wasted, much as one that is very unlucky.
  const double failed = 1 - count / static_cast<double>(results.size());
  return count < 4 ? 16 : (squares - sum * sum / count) / (count - 1) + 4 * failed;
}

}  // namespace

double DistrictSampling::acceptance() const {
  double sum = 0;
  for (const TemperedSampler& sampler : samplers) sum += sampler.acceptance();
  return sum / static_cast<double>(samplers.size());
}

PosteriorSampling::PosteriorSampling(const InferenceProblem& problem, Stages& stages)
    : problem_(problem), stages_(stages) {
  for (std::size_t number = 0; number < problem.districts(); ++number)
    districts_.push_back({number, first_filter_size(problem)});
}

template <class Test>
PosteriorSampling::Some PosteriorSampling::those_that(const Test& passes) {
  Some chosen;
  for (DistrictSampling& one : districts_) {
    if (passes(one)) chosen.push_back(&one);
  }
  return chosen;
}

/// A task has one filter, or several if they are so quick that handing them out would show.
template <class Task>
void PosteriorSampling::add_tasks(const DistrictSampling& district,
                                  std::span<const Candidate> candidates,
                                  std::vector<Task>& tasks) const {
  constexpr double task_nanoseconds = 4e6;
  const double each =
      problem_.setup_nanoseconds + static_cast<double>(district.runs) * problem_.nanoseconds;
  const auto size = static_cast<std::size_t>(std::clamp(task_nanoseconds / each, 1.0, 32.0));
  for (std::size_t first = 0; first < candidates.size(); first += size) {
    const auto own = candidates.subspan(first, std::min(size, candidates.size() - first));
    tasks.push_back(
        {filter_tasks::Filters{district.number, district.runs, {own.begin(), own.end()}}});
  }
}

std::vector<std::vector<FilterResult>> PosteriorSampling::score(
    const Some& districts, std::span<const std::vector<Candidate>> candidates) {
  std::vector<filter_tasks::Score> tasks;
  for (std::size_t i = 0; i < districts.size(); ++i) add_tasks(*districts[i], candidates[i], tasks);
  const auto parts = FilterWorker::map(stages_, tasks, share_);
  std::vector<std::vector<FilterResult>> results(districts.size());
  for (std::size_t i = 0, part = 0; i < districts.size(); ++i) {
    while (results[i].size() < candidates[i].size())
      std::ranges::copy(parts[part++], std::back_inserter(results[i]));
    DistrictSampling& own = *districts[i];
    if (!results[i].empty()) own.hardest.clear();
    for (const FilterResult& one : results[i]) {
      ++own.hardest[one.hardest];
      ++own.filters;
      own.days_simulated += static_cast<double>(own.runs) * one.days;
    }
  }
  return results;
}

void PosteriorSampling::add_sampler(DistrictSampling& district,
                                    const TemperedSampler::Effort& effort) const {
  district.samplers.emplace_back(problem_.scenario.fit.value().keys.size(), effort,
                                 problem_.seed(district.number), district.samplers_made++);
}

void PosteriorSampling::sample(const Some& districts, double share_after) {
  const double share_before = share_;
  for (bool is_prior = true;; is_prior = false) {
    std::vector<std::vector<Candidate>> candidates;
    RunningMean progress;
    for (const DistrictSampling* district : districts) {
      std::vector<Candidate>& own = candidates.emplace_back();
      for (const TemperedSampler& sampler : district->samplers) {
        if (!has_failed(*district)) std::ranges::copy(sampler.proposals(), std::back_inserter(own));
        progress.add(sampler.progress());
      }
    }
    if (std::ranges::all_of(candidates, &std::vector<Candidate>::empty)) return;
    share_ = std::max(share_, std::lerp(share_before, share_after, progress.mean()));
    const std::vector<std::vector<FilterResult>> results = score(districts, candidates);
    for (std::size_t i = 0; DistrictSampling * district : districts) {
      std::span<const FilterResult> left = results[i++];
      if (is_prior) {
        const auto invalid =
            std::ranges::count(left, FilterResult::invalid, &FilterResult::hardest);
        district->invalid_share = static_cast<double>(invalid) / static_cast<double>(left.size());
      }
      for (TemperedSampler& sampler : district->samplers) {
        const std::size_t count = std::min(sampler.proposals().size(), left.size());
        if (count > 0) sampler.take(left.first(count));
        left = left.subspan(count);
      }
    }
  }
}

void PosteriorSampling::refuse_unexplained(const Some& districts, std::string_view what) const {
  std::string text;
  for (const DistrictSampling* district : districts) {
    // Values that are far off fail early, so the latest row at which many fail is the one to name.
    double most = 0;
    for (const auto& [row, count] : district->hardest) most = std::max(most, row < 0 ? 0 : count);
    std::size_t named = 0;
    for (const auto& [row, count] : district->hardest) {
      if (row >= 0 && count >= (has_failed(*district) ? 1 : most))
        named = static_cast<std::size_t>(row);
    }
    text += fmt::format("{}{}: {}", text.empty() ? "" : "\n",
                        observation_text(problem_.data(district->number)[named]), what);
  }
  if (text.empty()) return;
  throw InputError(
      text +
      "\nCheck the row. If it is right, allow for more variation under [fit], with "
      "`overdispersion`, `survey_overdispersion` or `drift`, or widen the priors. Cases "
      "after a time without any infection need an importation" +
      (can(problem_.scenario, Capability::surveillance) ? ", and only treated cases are counted."
                                                        : "."));
}

void PosteriorSampling::run_pilot_samplers(Some districts) {
  const std::size_t most = most_runs(problem_, 0.5);
  while (!districts.empty()) {
    for (DistrictSampling* one : districts) {
      one->samplers.clear();
      add_sampler(*one, pilot_effort);
    }
    sample(districts, pilot_share);
    districts = those_that([&](const auto& one) { return has_failed(one) && one.runs < most; });
    for (DistrictSampling* one : districts) one->runs = std::min(8 * one->runs, most);
  }
  refuse_unexplained(those_that(has_failed), "no run can explain this observation");
}

void PosteriorSampling::measure_variances(const Some& districts) {
  std::vector<std::vector<Candidate>> candidates;
  for (DistrictSampling* district : districts) {
    // A sampler that is only begun gives numbers that no other filter has.
    const TemperedSampler fresh(0, {variance_filters}, 0, district->samplers_made++);
    std::vector<Candidate>& own = candidates.emplace_back();
    for (const Candidate& one : fresh.proposals())
      own.push_back({district->samplers[0].central_set().scores, one.filter});
  }
  for (std::size_t i = 0; const std::vector<FilterResult>& own : score(districts, candidates))
    districts[i++]->variance = variance_of(own);
}

void PosteriorSampling::run_pilot() {
  if (!needs_pilot(problem_)) return;
  const std::size_t most = most_runs(problem_, 20);
  Some open = those_that([](const DistrictSampling&) { return true; });
  run_pilot_samplers(open);
  for (int round = 0; !open.empty(); ++round) {
    measure_variances(open);
    open = those_that(
        [&](const auto& one) { return one.variance > good_variance(one.runs) && one.runs < most; });
    for (DistrictSampling* one : open) {
      const double wanted = static_cast<double>(one->runs) * std::min(one->variance, 8.0);
      one->runs = std::min(padded_lanes(static_cast<std::size_t>(wanted)), most);
    }
    // Filters that were far too small may have led the pilot to the wrong place.
    if (round == 0)
      run_pilot_samplers(those_that([](const auto& one) { return one.variance > 8; }));
  }
  refuse_unexplained(those_that([](const auto& one) { return one.variance > hopeless_variance; }),
                     "next to no run can explain this observation, even in the largest filter");
  for (DistrictSampling& one : districts_) {
    const double enough = static_cast<double>(one.runs) * std::clamp(one.variance, 0.5, 1.0);
    one.runs = std::max(padded_lanes(static_cast<std::size_t>(enough)), fewest_runs);
  }
}

void PosteriorSampling::run_samplers() {
  Some open = those_that([](const DistrictSampling&) { return true; });
  for (int attempt = 0; !open.empty(); ++attempt) {
    for (DistrictSampling* one : open) {
      one->samplers.clear();
      for (int i = 0; i < 2; ++i) add_sampler(*one, full_effort(problem_));
    }
    sample(open, std::lerp(share_, 1.0, 0.95));
    const bool may_retry = attempt < 2 && needs_pilot(problem_);
    if (!may_retry)
      refuse_unexplained(those_that(has_failed), "no run can explain this observation");
    std::erase_if(open, [](const DistrictSampling* one) { return has_failed(*one); });
    if (problem_.has_chance()) measure_variances(open);
    // More runs help only if it is the filter's noise that keeps the sets from moving.
    open = those_that([&](const DistrictSampling& one) {
      return may_retry && (has_failed(one) || (one.acceptance() < 0.05 && one.variance > 0.5));
    });
    for (DistrictSampling* one : open) one->runs *= 2;
  }
}

std::vector<Candidate> PosteriorSampling::draws_of(std::size_t district) const {
  const std::vector<TemperedSampler>& samplers = districts_[district].samplers;
  std::vector<Candidate> draws;
  for (std::size_t set = 0; set < samplers[0].sets().size(); ++set) {
    for (const TemperedSampler& sampler : samplers) draws.push_back(sampler.sets()[set]);
  }
  return draws;
}

std::vector<std::vector<FilterTrace>> PosteriorSampling::trace(Range districts) {
  std::vector<filter_tasks::Trace> tasks;
  for (std::size_t i = districts.first; i < districts.end(); ++i)
    add_tasks(districts_[i], draws_of(i), tasks);
  const double done = static_cast<double>(districts.end()) / static_cast<double>(districts_.size());
  auto parts = FilterWorker::map(stages_, tasks, std::lerp(share_, 1.0, done));
  std::vector<std::vector<FilterTrace>> traces(districts.count);
  for (std::size_t i = 0; i < tasks.size(); ++i)
    std::ranges::move(parts[i], std::back_inserter(traces[tasks[i].district - districts.first]));
  return traces;
}

double filters_foreseen(const InferenceProblem& problem, const DistrictSampling& district) {
  const TemperedSampler::Effort effort = full_effort(problem);
  const auto keys = static_cast<double>(problem.scenario.fit.value().keys.size());
  const double stages = district.samplers.empty() ? 2 + keys : district.samplers[0].stages();
  const double acceptance = (problem.has_chance() ? 0.5 : 0.7) / std::sqrt(keys);
  const auto sweeps = [&](double unmoved) {
    return TemperedSampler::sweeps_needed(acceptance, unmoved, effort.most_sweeps);
  };
  return 2.0 * static_cast<double>(effort.sets) *
         (3 + (stages - 1) * sweeps(effort.unmoved) + sweeps(effort.unmoved_at_end));
}

double runs_in_pilot(const InferenceProblem& problem) {
  constexpr double sweeps = 20;
  return needs_pilot(problem)
             ? sweeps * static_cast<double>(pilot_effort.sets * first_filter_size(problem))
             : 0;
}

std::size_t first_filter_size(const InferenceProblem& problem) {
  if (!problem.has_chance()) return 1;
  return needs_pilot(problem) ? 2 * fewest_runs : problem.scenario.fit.value().particles;
}

}  // namespace fadeout
