#include "methods/ensemble/preflight.hpp"

#include <algorithm>
#include <set>

#include "methods/study_review.hpp"

namespace fadeout {
namespace {

/// Returns whether a quick preflight calibrates a setting.
bool is_calibrated_early(const Experiment& experiment, std::size_t point, std::size_t sample) {
  constexpr std::size_t max_points = 20'000;
  constexpr std::size_t max_settings = 2000;
  // Calibration by simulation takes about a second a setting.
  if (calibrates_by_simulation(experiment.scenario)) return point == 0 && sample == 0;
  const std::size_t places = std::max<std::size_t>(experiment.scenario.places.size(), 1);
  return point * places < max_points &&
         sample * places <= max_settings / experiment.design.points();
}

void keep_costlier(Cost& cost, const Cost& other) {
  cost = {std::max(cost.run, other.run), std::max(cost.setup, other.setup)};
}

/// A repeat of splitting takes about twenty generations, in each of which half its particles run
/// again.
void scale_to_repeats(StudyPreflight& preflight, const Experiment& experiment) {
  const auto particles = static_cast<double>(experiment.scenario.estimator.particles);
  for (Cost& cost : preflight.costs) {
    cost.run = 10 * particles * (cost.run + 20.0 * experiment.scenario.days);
  }
  if (experiment.scenario.kernel == Kernel::individual || experiment.scenario.is_region())
    preflight.thread_bytes *= particles;
  preflight.thread_bytes += 8192 * particles;
}

/// Returns the warnings that no single setting causes.
std::vector<std::string> warnings_on_study(const Experiment& experiment) {
  const Scenario& scenario = experiment.scenario;
  std::vector<std::string> all =
      review_study(scenario, experiment.design, *experiment.make_system()).warnings;
  if (scenario.site_is_assumed) {
    all.push_back(fmt::format(
        "the series are for several sites, and this runs '{}'; choose with --set site=NAME",
        scenario.site));
  }
  return all;
}

}  // namespace

Examiner::Examiner(const Experiment& experiment, const StopSource& stop, bool calibrates_all)
    : experiment_(experiment),
      stop_(stop),
      calibrates_all_(calibrates_all),
      system_(experiment.make_system()),
      maker_(experiment, stop) {}

SettingPreflight Examiner::examine(std::size_t point, std::size_t sample, bool with_calibration) {
  stop_.poll();
  const bool is_spared =
      experiment_.scenario.calibrates() &&
      (!with_calibration || (!calibrates_all_ && !is_calibrated_early(experiment_, point, sample)));
  const Values values = is_spared ? maker_.uncalibrated(point, sample) : maker_.at(point, sample);
  try {
    return system_->preflight(values);
  } catch (const InputError& error) {
    throw InputError(error.what() + experiment_.design.location(point, sample));
  }
}

PreflightFindings Examiner::examine(const PointSamples& part) {
  PreflightFindings all;
  std::set<std::uint64_t> seen;
  for (std::uint64_t sample = part.samples.first;
       all.invalid.empty() && sample < part.samples.end(); ++sample) {
    try {
      const SettingPreflight own = examine(part.point, sample);
      keep_costlier(all.cost, {own.nanoseconds, own.setup_nanoseconds});
      all.bytes = std::max(all.bytes, own.bytes);
      all.last_change = std::max(all.last_change, own.last_change);
      for (const std::string& text : own.warnings) {
        if (const std::uint64_t sum = fingerprint_of(text); seen.insert(sum).second)
          all.warnings.push_back({sum, sample});
      }
    } catch (const InputError&) {
      all.invalid.push_back(sample);
    }
  }
  return all;
}

PreflightTotal::PreflightTotal(const Experiment& experiment)
    : experiment_(experiment),
      total_{std::vector<Cost>(experiment.design.points()),
             0,
             {},
             std::max(experiment.outputs.last_change(), experiment.last_change())} {}

void PreflightTotal::add(std::size_t point, const PreflightFindings& findings) {
  keep_costlier(total_.costs[point], findings.cost);
  total_.thread_bytes = std::max(total_.thread_bytes, findings.bytes);
  total_.last_change = std::max(total_.last_change, findings.last_change);
  for (const auto& [text_sum, sample] : findings.warnings) {
    Position& first = first_warned_.try_emplace(text_sum, point, sample).first->second;
    first = std::min(first, Position(point, sample));
  }
  for (const std::uint64_t sample : findings.invalid) {
    const Position own(point, sample);
    first_invalid_ = std::min(first_invalid_.value_or(own), own);
  }
}

StudyPreflight PreflightTotal::conclude(Examiner& examiner) {
  if (first_invalid_) {
    examiner.examine(first_invalid_->first, first_invalid_->second);
    throw std::logic_error("the ranks disagree on whether a setting is valid");
  }
  std::set<Position> warned;
  for (const auto& [text_sum, position] : first_warned_) warned.insert(position);
  std::map<std::string, Position> texts;
  for (const Position& position : warned) {
    for (const std::string& text : examiner.examine(position.first, position.second).warnings)
      texts.emplace(text, position);
  }
  total_.warnings = warnings_on_study(experiment_);
  for (const auto& [text, position] : texts)
    total_.warnings.push_back(text + experiment_.design.location(position.first, position.second));
  if (!experiment_.is_stochastic() && experiment_.scenario.estimator.precision > 0)
    total_.warnings.emplace_back("estimator.precision does nothing for the deterministic kernel");
  if (!experiment_.tallies_runs() && experiment_.scenario.has_costs())
    total_.warnings.emplace_back(
        "under this revision splitting gives only the chance of fade-out, so unit_cost is not "
        "used");
  // The run that settings share is copied where they part.
  if (experiment_.shares_past()) total_.thread_bytes *= 2;
  if (experiment_.is_splitting()) scale_to_repeats(total_, experiment_);
  return std::move(total_);
}

std::size_t preflight_piece(const Experiment& experiment, std::size_t threads) {
  const bool is_slow = experiment.scenario.calibrates() || !experiment.scenario.places.empty();
  const std::size_t settings = experiment.design.points() * experiment.design.samples();
  return std::clamp<std::size_t>(settings / (16 * threads), is_slow ? 4 : 256,
                                 is_slow ? 512 : 8192);
}

StudyPreflight preflight_study(const Experiment& experiment, int threads, const StopSource& stop) {
  const std::size_t samples = experiment.design.samples();
  const Range settings{0, experiment.design.points() * samples};
  const std::size_t piece = preflight_piece(experiment, static_cast<std::size_t>(threads));
  PreflightTotal total(experiment);
  std::mutex mutex;
  std::exception_ptr error;
  std::uint64_t next = 0;
  // Pieces are taken in order, so every piece before one that fails is checked to its end.
#pragma omp parallel num_threads(threads) if (settings.count > piece)
  try {
    Examiner examiner(experiment, stop, false);
    for (std::unique_lock lock(mutex); next < settings.count && !total.has_invalid() && !error;) {
      const Range own = Range{next, piece}.within(settings);
      next = own.end();
      for (std::size_t point = own.first / samples; point * samples < own.end(); ++point) {
        const Range part = own.within({point * samples, samples});
        lock.unlock();
        const PreflightFindings findings =
            examiner.examine({point, {part.first % samples, part.count}});
        lock.lock();
        total.add(point, findings);
        if (!findings.invalid.empty()) break;
      }
    }
  } catch (...) {
    const std::scoped_lock lock(mutex);
    error = std::current_exception();
  }
  if (error) std::rethrow_exception(error);
  Examiner examiner(experiment, stop, false);
  return total.conclude(examiner);
}

}  // namespace fadeout
