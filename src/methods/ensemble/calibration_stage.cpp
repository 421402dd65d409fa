#include "methods/ensemble/calibration_stage.hpp"

#include <list>
#include <unordered_set>

namespace fadeout {
namespace {

using Wanted = std::pair<SettingId, std::uint64_t>;

/// Returns about what share of the work calibration is. It goes by the first setting, and only the
/// display of progress depends on it.
double calibration_weight(Pipeline& pipeline, const Share& share, std::span<const Wanted> wanted) {
  const Experiment& experiment = pipeline.experiment;
  const auto [point, sample] = wanted[0].first;
  const SettingPreflight first =
      Examiner(experiment, pipeline.stop, false).examine(point, sample, false);
  const Cost cost{first.nanoseconds, first.setup_nanoseconds};
  double runs = 0;
  for (std::size_t one = 0; one < experiment.design.points(); ++one) {
    for (const Patch& patch : share(one)) runs += cost.of(patch);
  }
  const auto places =
      static_cast<double>(std::max<std::size_t>(experiment.scenario.places.size(), 1));
  const double each =
      calibrates_by_simulation(experiment.scenario) ? 1e9 * places + 5 * cost.run : 1e5 * places;
  const double own = each * static_cast<double>(wanted.size());
  return std::min(own / (own + runs), 0.99);
}

class CalibrationStage {
 public:
  CalibrationStage(Pipeline& pipeline, const Share& share)
      : pipeline_(pipeline),
        experiment_(pipeline.experiment),
        maker_(experiment_, pipeline.stop),
        wanted_(calibrations_in(experiment_, share, pipeline.stop)),
        weight_(wanted_.empty() ? 0 : calibration_weight(pipeline, share, wanted_)) {}

  void run() {
    std::vector<Wanted> missing;
    for (const Wanted& one : wanted_) {
      if (const Stored* found = pipeline_.holdings.find(Calibrated::name(one.second))) {
        accept(one, value_in<Calibrated>(*found));
      } else {
        missing.push_back(one);
      }
    }
    // A search as one task is the cheapest. But a few would leave threads idle, and one over
    // a region or many years takes so long that a stop must not lose it.
    Scheduler& scheduler = pipeline_.scheduler;
    const bool is_simulated = calibrates_by_simulation(experiment_.scenario);
    const bool has_places = !experiment_.scenario.places.empty();
    const bool spreads_runs =
        is_simulated &&
        (has_places ||
         std::ranges::any_of(missing, std::bind_front(&CalibrationStage::is_long, this)) ||
         missing.size() <= std::max<std::size_t>(scheduler.threads() - 1, 2));
    const std::size_t batch =
        is_simulated || has_places
            ? 1
            : std::clamp<std::size_t>(missing.size() / (16 * scheduler.threads()), 1, 256);
    std::span<const Wanted> left = missing;
    scheduler.wait_for_all([&] {
      while (!left.empty() && scheduler.wants_tasks() && searches_.size() < scheduler.threads()) {
        const std::span<const Wanted> next = left.first(std::min(batch, left.size()));
        left = left.subspan(next.size());
        spreads_runs ? search_on(searches_.insert(searches_.end(), {next[0]})) : submit_whole(next);
      }
    });
    if (!failures_.empty()) refuse();
  }

 private:
  /// A search whose runs are tasks. It starts again from the top whenever the runs that it waited
  /// for are in, and so needs no thread of its own.
  struct SpreadSearch {
    Wanted wanted;
    std::map<Block, Calibrated> runs{};
    std::size_t awaited = 0;
  };
  using SearchAt = std::list<SpreadSearch>::iterator;
  struct MustWait {};

  bool is_long(const Wanted& one) {
    const auto [point, sample] = one.first;
    return days_in_a_run(experiment_.scenario, maker_.reference(point, sample)) > 6 * days_per_year;
  }

  void submit_whole(std::span<const Wanted> batch) {
    CalibrationTask task;
    for (const Wanted& one : batch) task.settings.push_back(one.first);
    pipeline_.submit(task, [this, batch](const std::vector<Stored>& records) {
      for (std::size_t i = 0; i < batch.size(); ++i)
        accept(batch[i], value_in<Calibrated>(records.at(i)));
    });
  }

  void search_on(SearchAt search) {
    const auto [setting, key] = search->wanted;
    const Values basis = maker_.reference(setting.point, setting.sample);
    Calibrated own;
    try {
      const auto of_run = [&](const FactorTrial& trial, Range runs) {
        return values_in(search, trial, runs);
      };
      own.found = completed(experiment_.scenario, basis,
                            calibrate_by_simulation(experiment_.scenario, basis, of_run));
    } catch (const MustWait&) {
      return show_progress();
    } catch (const InputError& error) {
      own.failure = error.what();
    }
    Bytes record;
    RecordWriter(record, pipeline_.scheduler.seed())
        .add(Calibrated::name(key), [&](ByteWriter& out) { encode(out, own); });
    pipeline_.scheduler.store(std::move(record));
    const Wanted wanted = search->wanted;
    searches_.erase(search);
    accept(wanted, std::move(own));
  }

  /// Returns the values in the first of the runs, or asks for them all and throws MustWait.
  std::vector<double> values_in(SearchAt search, const FactorTrial& trial, Range runs) {
    const auto is_known = [&](std::uint64_t run) {
      const Block name = name_of_calibration_run(search->wanted.second, trial, run);
      if (const Stored* stored = pipeline_.holdings.find(name);
          stored != nullptr && !search->runs.contains(name))
        search->runs.emplace(name, value_in<Calibrated>(*stored));
      return search->runs.contains(name);
    };
    if (is_known(runs.first)) {
      const Calibrated& found =
          search->runs.at(name_of_calibration_run(search->wanted.second, trial, runs.first));
      if (!found.failure.empty()) throw InputError(found.failure);
      return found.found.factors;
    }
    // The searches take equal parts of the threads. A thread sets up the model for each task, which
    // costs about as much as a run, but those of a region or of many years are too long to put
    // several into one.
    const std::uint64_t threads =
        std::max<std::uint64_t>(pipeline_.scheduler.threads() / searches_.size(), 1);
    const std::uint64_t batch =
        experiment_.scenario.places.empty() && !is_long(search->wanted)
            ? std::clamp<std::uint64_t>((runs.count + threads - 1) / threads, 6, 32)
            : 1;
    for (std::uint64_t run = runs.first; run < runs.end();) {
      Range part{run, 0};
      while (part.count < batch && part.end() < runs.end() && !is_known(part.end())) ++part.count;
      run += std::max<std::uint64_t>(part.count, 1);
      if (part.count == 0) continue;
      ++search->awaited;
      pipeline_.submit(CalibrationRunTask{search->wanted.first, trial, part},
                       [this, search](const std::vector<Stored>& records) {
                         for (const Stored& one : records)
                           search->runs.emplace(one.name(), value_in<Calibrated>(one));
                         if (--search->awaited == 0) search_on(search);
                       });
    }
    throw MustWait{};
  }

  void accept(const Wanted& wanted, Calibrated found) {
    if (found.failure.empty()) {
      experiment_.factors.store(wanted.second, std::move(found.found));
    } else {
      Failure& own =
          failures_.try_emplace(wanted.first.point, Failure{wanted.first.sample, found.failure})
              .first->second;
      if (wanted.first.sample < own.sample) own = {wanted.first.sample, found.failure, own.samples};
      ++own.samples;
    }
    ++done_;
    show_progress();
  }

  /// The number of runs that a search needs is not known in advance, so each counts for a share of
  /// what is left.
  void show_progress() {
    auto done = static_cast<double>(done_);
    for (const SpreadSearch& search : searches_)
      done += 1 - 50 / (50 + static_cast<double>(search.runs.size()));
    pipeline_.meter.set_calibrated(done / static_cast<double>(wanted_.size()), weight_);
  }

  [[noreturn]] void refuse() {
    constexpr std::size_t most_explained = 20;
    const Design& design = experiment_.design;
    std::size_t failed = 0;
    std::string text;
    for (std::size_t named = 0; const auto& [point, own] : failures_) {
      failed += own.samples;
      text += named++ < most_explained
                  ? '\n' + reason_for(point, own) + design.location(point, own.sample)
                  : "\n  and at " + design.label(point, own.sample);
      if (own.samples > 1) text += fmt::format(", and {} more of its samples", own.samples - 1);
    }
    if (wanted_.size() == 1) throw InputError(text.substr(1));
    throw InputError(
        fmt::format("{}\n  {} of {} settings cannot be calibrated, so no run was started",
                    text.substr(1), failed, wanted_.size()));
  }

  struct Failure {
    std::uint64_t sample;  // the first
    std::string reason;
    std::size_t samples = 0;
  };

  /// A reason from another rank or an earlier attempt may not name the lines of the user's file. So
  /// it is found again, if that is quick.
  std::string reason_for(std::size_t point, const Failure& failure) {
    try {
      if (!calibrates_by_simulation(experiment_.scenario))
        maker_.calibrator().calibrate(maker_.reference(point, failure.sample));
    } catch (const InputError& error) {
      return error.what();
    }
    return failure.reason;
  }

  Pipeline& pipeline_;
  const Experiment& experiment_;
  SettingMaker maker_;
  const std::vector<Wanted> wanted_;
  const double weight_;
  std::size_t done_ = 0;
  std::list<SpreadSearch> searches_;
  std::map<std::uint64_t, Failure> failures_;  // by point
};

}  // namespace

std::vector<Wanted> calibrations_in(const Experiment& experiment, const Share& share,
                                    const StopSource& stop) {
  std::vector<Wanted> all;
  if (!experiment.scenario.calibrates()) return all;
  SettingMaker maker(experiment, stop);
  std::unordered_set<std::uint64_t> seen;
  for (std::size_t point = 0; point < experiment.design.points(); ++point) {
    for (const Range& samples : samples_in(share(point))) {
      for (std::uint64_t sample = samples.first; sample < samples.end(); ++sample) {
        stop.poll();
        if (const std::uint64_t key = maker.calibration_of(point, sample); seen.insert(key).second)
          all.push_back({{point, sample}, key});
      }
    }
  }
  return all;
}

void calibrate_study(Pipeline& pipeline, const Share& share) {
  CalibrationStage(pipeline, share).run();
}

}  // namespace fadeout
