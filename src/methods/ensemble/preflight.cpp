#include "methods/ensemble/preflight.hpp"

#include <algorithm>
#include <map>

#include "methods/ensemble/setting_maker.hpp"
#include "methods/study_review.hpp"

namespace fadeout {
namespace {

/// Returns whether the preflight calibrates a setting. The rest of a large study is calibrated as
/// it runs, on all ranks.
bool is_calibrated_early(const Experiment& experiment, std::size_t point, std::size_t sample) {
  constexpr std::size_t max_points = 20'000;
  constexpr std::size_t max_settings = 2000;
  // Calibration by simulation takes about a second a setting.
  if (calibrates_by_simulation(experiment.scenario)) return point == 0 && sample == 0;
  const std::size_t places = std::max<std::size_t>(experiment.scenario.places.size(), 1);
  return point * places < max_points &&
         sample * places <= max_settings / experiment.design.points();
}

/// The findings on some consecutive settings, a setting being one sample at one point.
struct PartialPreflight {
  std::size_t first_point = 0;
  std::vector<Cost> costs;
  double bytes = 0;
  int last_change = 1;
  std::map<std::string, std::size_t> warnings;  // with the first setting that caused each
  std::exception_ptr error;
};

void keep_costlier(Cost& cost, const Cost& other) {
  cost = {std::max(cost.run, other.run), std::max(cost.setup, other.setup)};
}

std::string at_setting(const Design& design, std::size_t setting) {
  return design.location(setting / design.samples(), setting % design.samples());
}

void examine(const Experiment& experiment, std::size_t first, std::size_t last,
             const StopSource& stop, PartialPreflight& part) {
  const Design& design = experiment.design;
  const std::unique_ptr<System> system = experiment.make_system();
  SettingMaker maker(experiment, stop);
  part.first_point = first / design.samples();
  part.costs.resize((last - 1) / design.samples() - part.first_point + 1);
  for (std::size_t setting = first; setting < last; ++setting) {
    stop.poll();
    const std::size_t point = setting / design.samples();
    const std::size_t sample = setting % design.samples();
    const Values values =
        experiment.scenario.calibrates() && !is_calibrated_early(experiment, point, sample)
            ? maker.uncalibrated(point, sample)
            : maker.at(point, sample);
    try {
      const SettingPreflight findings = system->preflight(values);
      keep_costlier(part.costs[point - part.first_point],
                    {findings.nanoseconds, findings.setup_nanoseconds});
      part.bytes = std::max(part.bytes, findings.bytes);
      part.last_change = std::max(part.last_change, findings.last_change);
      for (const std::string& text : findings.warnings) part.warnings.emplace(text, setting);
    } catch (const InputError& error) {
      throw InputError(error.what() + at_setting(design, setting));
    }
  }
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

}  // namespace

StudyPreflight preflight_study(const Experiment& experiment, int threads, const StopSource& stop) {
  const Design& design = experiment.design;
  const std::size_t settings = design.points() * design.samples();
  const std::size_t piece = experiment.scenario.calibrates() || !experiment.scenario.places.empty()
                                ? std::clamp<std::size_t>(settings / 256, 16, 2048)
                                : 2048;
  std::vector<PartialPreflight> pieces((settings + piece - 1) / piece);
  std::atomic<bool> failed = false;
  std::atomic<std::size_t> next = 0;
  // Pieces are taken in order, so every piece before one that fails is checked to its end.
#pragma omp parallel num_threads(threads) if (pieces.size() > 1)
  while (!failed) {
    const std::size_t i = next++;
    if (i >= pieces.size()) break;
    try {
      examine(experiment, i * piece, std::min((i + 1) * piece, settings), stop, pieces[i]);
    } catch (...) {
      pieces[i].error = std::current_exception();
      failed = true;
    }
  }

  StudyPreflight preflight{std::vector<Cost>(design.points()),
                           0,
                           {},
                           std::max(experiment.outputs.last_change(), experiment.last_change())};
  if (experiment.scenario.site_is_assumed) {
    preflight.warnings.push_back(fmt::format(
        "the series are for several sites, and this runs '{}'; choose with --set site=NAME",
        experiment.scenario.site));
  }

  std::map<std::string, std::size_t> warnings;
  for (PartialPreflight& part : pieces) {
    if (part.error) std::rethrow_exception(part.error);
    for (std::size_t i = 0; i < part.costs.size(); ++i) {
      keep_costlier(preflight.costs[part.first_point + i], part.costs[i]);
    }
    preflight.thread_bytes = std::max(preflight.thread_bytes, part.bytes);
    preflight.last_change = std::max(preflight.last_change, part.last_change);
    warnings.merge(part.warnings);
  }
  const Remarks remarks = review_study(experiment.scenario, design, *experiment.make_system());
  preflight.warnings.insert(preflight.warnings.begin(), remarks.warnings.begin(),
                            remarks.warnings.end());
  for (const auto& [text, setting] : warnings) {
    preflight.warnings.push_back(text + at_setting(design, setting));
  }
  if (!experiment.is_stochastic() && experiment.scenario.estimator.precision > 0) {
    preflight.warnings.emplace_back(
        "estimator.precision does nothing for the deterministic kernel");
  }
  if (experiment.is_splitting() && experiment.scenario.has_costs()) {
    preflight.warnings.emplace_back(
        "splitting gives the chance of fade-out alone, so unit_cost is not used");
  }
  // The run that settings share is copied where they part.
  if (experiment.shares_past()) preflight.thread_bytes *= 2;
  if (experiment.is_splitting()) scale_to_repeats(preflight, experiment);
  return preflight;
}

}  // namespace fadeout
