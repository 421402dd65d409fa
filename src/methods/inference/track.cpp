#include "methods/inference/track.hpp"

#include "methods/ensemble/setting_maker.hpp"
#include "methods/inference/findings.hpp"
#include "methods/inference/forecast.hpp"
#include "methods/inference/observation_laws.hpp"
#include "methods/inference/observation_review.hpp"
#include "methods/scenario_bytes.hpp"
#include "scenario/limits.hpp"

namespace fadeout {
namespace {

constexpr double false_alarms = 0.05;

struct Tracker {
  Tracker(const TrackJob* own, const StopSource& stop)
      : job(*own),
        settings(job.experiment(), stop),
        observer(job.experiment().scenario, job.observations, stop.flag()) {}

  const TrackJob& job;
  SettingMaker settings;
  Observer observer;
};

/// Simulates some runs, and draws the observations several times from each.
struct DrawSeries {
  std::uint64_t district;
  Range samples;
  Range replicates;
  std::uint64_t draws;

  struct Result {
    std::vector<double> sums;                ///< of what the runs expect, by observation
    std::vector<std::vector<float>> series;  ///< by observation

    static auto fields(auto& self) { return std::tie(self.sums, self.series); }
  };

  Result run(Tracker& tracker) const {
    const std::size_t count = tracker.job.observations[district].size();
    Result result{std::vector<double>(count), std::vector<std::vector<float>>(count)};
    for (std::uint64_t sample = samples.first; sample < samples.end(); ++sample)
      add_sample(tracker, sample, result);
    return result;
  }

  void add_sample(Tracker& tracker, std::uint64_t sample, Result& result) const {
    const Experiment& experiment = tracker.job.experiment();
    const std::vector<Observation>& observations = tracker.job.observations[district];
    const std::size_t point = tracker.job.point_of(district);
    const Values values = tracker.settings.at(point, sample);
    Observer& observer = tracker.observer;
    observer.prepare(district, values);
    const Course course = course_of(experiment.scenario, values);
    const StreamKey key{experiment.seed(point), sample, replicates.first};
    Helm helm(&course, key, replicates.count, observations.back().evening());
    observer.start(course.key_after(-1, key), replicates.count);
    Stream stream(key, Purpose::observations);
    std::vector<double> expected(replicates.count);
    for (std::size_t i = 0; i < observations.size(); ++i) {
      observer.advance_to(observations[i].evening(), [&](int day) {
        helm.steer(day, observer.runs());
        return helm.next_turn();
      });
      observer.expect(i, expected);
      for (const double own : expected) {
        result.sums[i] += own;
        for (std::uint64_t draw = 0; draw < draws; ++draw) {
          result.series[i].push_back(
              static_cast<float>(draw_found(observations[i], observer.counting(), own, stream)));
        }
      }
    }
  }
};

using TrackWorker = TypedWorker<Tracker, DrawSeries>;

std::uint64_t parts_of(double whole, double part) {
  return static_cast<std::uint64_t>(std::max(std::ceil(whole / part), 1.0));
}

/// A range that must hold for all observations at once lies far out in each one's tails, so it
/// takes many series. Where runs are dear, each gives several.
std::vector<DrawSeries> tracking_tasks(const TrackJob& job, std::size_t district,
                                       double nanoseconds) {
  const Experiment& experiment = job.experiment();
  const auto count = static_cast<double>(job.observations[district].size());
  const double series = std::min(std::max(400 * count, 10'000.0), 1e8 / count);
  const auto samples = static_cast<double>(experiment.design.samples());
  const Scenario& scenario = experiment.scenario;
  const bool has_chance = experiment.is_stochastic() || scenario.uncertainty.posterior ||
                          counting_of(scenario, scenario.values).drift > 0;
  const double asked = samples * static_cast<double>(scenario.replicates);
  const double affordable = std::max({2e10 / nanoseconds, asked, 1000.0});
  const std::uint64_t replicates = has_chance ? parts_of(std::min(series, affordable), samples) : 1;
  const std::uint64_t draws = parts_of(series, samples * static_cast<double>(replicates));

  const auto runs_in_task = static_cast<std::uint64_t>(std::clamp(1e8 / nanoseconds, 1.0, 256.0));
  const std::uint64_t samples_in_task = std::max<std::uint64_t>(runs_in_task / replicates, 1);
  std::vector<DrawSeries> tasks;
  for (std::uint64_t sample = 0; sample < experiment.design.samples(); sample += samples_in_task) {
    for (std::uint64_t run = 0; run < replicates; run += runs_in_task) {
      tasks.push_back({district,
                       {sample, std::min(samples_in_task, experiment.design.samples() - sample)},
                       {run, std::min(runs_in_task, replicates - run)},
                       draws});
    }
  }
  return tasks;
}

void track_district(const TrackJob& job, std::size_t district, double nanoseconds, Stages& stages,
                    StoredTable& table) {
  const std::vector<Observation>& observations = job.observations[district];
  const std::vector<DrawSeries> tasks = tracking_tasks(job, district, nanoseconds);
  const double done =
      (1.0 + static_cast<double>(district)) / static_cast<double>(job.observations.size());
  std::vector<double> sums(observations.size());
  std::vector<std::vector<float>> series(observations.size());
  for (DrawSeries::Result& part : TrackWorker::map(stages, tasks, done)) {
    for (std::size_t i = 0; i < observations.size(); ++i) {
      sums[i] += part.sums[i];
      std::ranges::copy(std::exchange(part.series[i], {}), std::back_inserter(series[i]));
    }
  }
  const std::size_t runs = series[0].size() / tasks[0].draws;
  for (std::size_t i = 0; const auto& [low, high] : envelope_of(series, false_alarms)) {
    const Observation& one = observations[i];
    const double unit = one.is_survey() ? one.examined : 1;
    const auto found = static_cast<float>(one.found);
    std::vector<Cell>& row =
        table.rows.emplace_back(observation_cells(job.experiment().scenario, district, one));
    row.insert(row.end(), {sums[i++] / static_cast<double>(runs), low / unit, high / unit,
                           found < low    ? "below"
                           : found > high ? "above"
                                          : "as expected"});
  }
}

std::size_t strategy_to_track(const Scenario& scenario, const std::optional<std::string>& name) {
  std::vector<std::string> names(scenario.strategies.size());
  std::ranges::transform(scenario.strategies, names.begin(), &Strategy::name);
  if (!name && names.size() <= 1) return 0;
  if (!name) reject({scenario.source}, "say with --strategy which is the plan: {}", listed(names));
  const auto found = std::ranges::find(names, *name);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  reject({"--strategy"}, "the scenario has no strategy '{}'{}", *name,
         names.empty() ? "" : "; " + suggest(*name, names));
}

void refuse_open_choices(const Scenario& scenario) {
  require_of_model(scenario, Capability::bayesian_fit, {scenario.source});
  for (const Axis& axis : scenario.grid) {
    const Slot& slot = scenario.slots[axis.slot];
    if (axis.values.size() > 1) {
      reject(slot.where,
             "a plan has one value of {0}, and the grid has several; give --set {0}={1}", slot.key,
             scenario.value_text(axis.slot, axis.values[0]));
    }
  }
  if (!scenario.fit || scenario.uncertainty.posterior) return;
  for (const FittedKey& key : scenario.fit->keys) {
    if (is_set(scenario.values[key.slot])) continue;
    reject(scenario.slots[key.slot].where,
           "{0} is still to be fitted; track the scenario that `fadeout fit` writes, or give --set "
           "{0}=VALUE",
           scenario.slots[key.slot].key);
  }
}

/// Leaves out what the posterior has seen, which its runs repeat by design.
void leave_out_fitted(Scenario& scenario, std::vector<std::vector<Observation>>& districts) {
  std::size_t count = 0;
  for (std::size_t district = 0; district < districts.size(); ++district) {
    const int last = scenario.uncertainty.posterior->districts[district].days.back();
    count += std::erase_if(districts[district],
                           [last](const Observation& one) { return one.evening() <= last; });
  }
  if (std::ranges::all_of(districts, &std::vector<Observation>::empty))
    reject({scenario.source}, "no observation is later than those that were fitted");
  if (count == 0) return;
  scenario.remarks.tables_read.push_back(
      fmt::format("{} of the observations are left out, since the fit has seen their days", count));
}

}  // namespace

TrackJob::TrackJob(const Scenario& scenario, const ObservationSource& source,
                   const std::optional<std::string>& strategy)
    : strategy_(strategy_to_track(scenario, strategy)) {
  refuse_open_choices(scenario);
  Scenario own = scenario;
  own.estimator = {};
  own.solve.reset();
  observations = read_field_data({&source, 1}, own);
  if (own.uncertainty.posterior) leave_out_fitted(own, observations);
  if (own.fit && own.fit->keys.empty()) review_counting(own, observations);
  const Design design(scenario);
  std::vector<double> values;
  for (std::size_t district = 0; district < observations.size(); ++district) {
    constexpr std::size_t most = 1500;
    if (observations[district].size() > most) {
      reject({source.path.string()},
             "{} observations are more than the {} that can be tracked together; add them up by "
             "week or month",
             observations[district].size(), most);
    }
    design.fill(district * design.layout().strategies() + strategy_, 0, values);
    review_observations(own, values, observations[district]);
  }
  if (own.fit) own.fit->keys.clear();
  experiment_.emplace(std::move(own));
}

TrackJob::TrackJob(ByteReader& in) {
  experiment_.emplace(read_scenario(in));
  decode(in, observations);
  decode(in, strategy_);
}

void TrackJob::write(ByteWriter& out) const {
  const Scenario& scenario = experiment().scenario;
  write_revision(out, scenario);
  out.put_text(confirm_text(scenario) + resolved_text(scenario) + counting_text(scenario));
  encode(out, observations);
  encode(out, strategy_);
}

std::unique_ptr<Worker> TrackJob::make_worker(const StopSource& stop) const {
  return std::make_unique<TrackWorker>(this, stop);
}

// A series leaves the k-th lowest and highest values of the others just if, in some row, at most k
// series are as far out as it is. So k follows from counting those, and ties count in its favour.
std::vector<std::pair<double, double>> envelope_of(std::span<const std::vector<float>> rows,
                                                   double share) {
  const std::size_t count = rows[0].size();
  const auto allowed = static_cast<std::size_t>(share * static_cast<double>(count));
  std::vector<std::size_t> ranks(count, count);
  std::vector<float> sorted;
  for (const std::vector<float>& row : rows) {
    std::ranges::sort(sorted = row);
    for (std::size_t i = 0; i < count; ++i) {
      if (row[i] > sorted[allowed] && row[i] < sorted[count - 1 - allowed]) continue;
      const auto [first, end] = std::ranges::equal_range(sorted, row[i]);
      ranks[i] = std::min(
          ranks[i], static_cast<std::size_t>(std::min(end - sorted.begin(), sorted.end() - first)));
    }
  }
  std::ranges::sort(ranks);
  const std::size_t rank = std::clamp<std::size_t>(ranks[allowed] - 1, 1, allowed + 1);
  std::vector<std::pair<double, double>> ranges;
  for (const std::vector<float>& row : rows) {
    std::ranges::sort(sorted = row);
    ranges.emplace_back(sorted[rank - 1], sorted[count - rank]);
  }
  return ranges;
}

std::optional<StoredTable> track(const TrackJob& job, double nanoseconds, Executor& executor) {
  StoredTable table("observation",
                    with_observation_fields({{"expected", "the plan's mean"},
                                             {"low", "the least that it allows"},
                                             {"high", "the most"},
                                             {"verdict", "as expected, above or below", true}}));
  const bool has_ended = Stages::run(executor, job, nullptr, [&](Stages& stages) {
    for (std::size_t district = 0; district < job.observations.size(); ++district) {
      if (!job.observations[district].empty())
        track_district(job, district, nanoseconds, stages, table);
    }
  });
  return has_ended ? std::optional(std::move(table)) : std::nullopt;
}

}  // namespace fadeout
