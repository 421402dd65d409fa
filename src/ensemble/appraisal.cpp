#include "ensemble/appraisal.hpp"

#include <algorithm>
#include <map>

namespace fadeout {
namespace {

constexpr std::size_t piece = 2048;

/// The findings on some consecutive settings, a setting being one sample at one point.
struct Findings {
  std::size_t first_point = 0;
  std::vector<Cost> costs;
  double bytes = 0;
  int last_change = 1;
  std::map<std::string, std::size_t> warnings;  // with the first setting that drew each
  std::exception_ptr error;
};

void keep_dearer(Cost& cost, const Cost& other) {
  cost = {std::max(cost.run, other.run), std::max(cost.setup, other.setup)};
}

std::string at_setting(const Design& design, std::size_t setting) {
  const std::string label = design.label(setting / design.samples(), setting % design.samples());
  return label.empty() ? label : "\n  at " + label;
}

void examine(const Experiment& experiment, std::size_t first, std::size_t last, const Halt& halt,
             Findings& findings) {
  const Design& design = experiment.design;
  const std::unique_ptr<Simulator> simulator = experiment.simulator();
  std::vector<double> values;
  findings.first_point = first / design.samples();
  findings.costs.resize((last - 1) / design.samples() - findings.first_point + 1);
  for (std::size_t setting = first; setting < last; ++setting) {
    halt.poll();
    const std::size_t point = setting / design.samples();
    design.fill(point, setting % design.samples(), values);
    try {
      const Assessment assessment = simulator->assess(values);
      keep_dearer(findings.costs[point - findings.first_point],
                  {assessment.nanoseconds, assessment.setup_nanoseconds});
      findings.bytes = std::max(findings.bytes, assessment.bytes);
      findings.last_change = std::max(findings.last_change, assessment.last_change);
      for (const std::string& text : assessment.warnings) findings.warnings.emplace(text, setting);
    } catch (const InputError& error) {
      throw InputError(error.what() + at_setting(design, setting));
    }
  }
}

/// A repeat of splitting takes about twenty rounds, in each of which half its particles run again.
void scale_to_repeats(Appraisal& appraisal, const Experiment& experiment) {
  const auto particles = static_cast<double>(experiment.scenario.estimator.particles);
  for (Cost& cost : appraisal.costs) {
    cost.run = 10 * particles * (cost.run + 20.0 * experiment.scenario.days);
  }
  if (experiment.scenario.kernel == Kernel::individual) appraisal.thread_bytes *= particles;
  appraisal.thread_bytes += 8192 * particles;
}

}  // namespace

Appraisal appraise(const Experiment& experiment, int threads, const Halt& halt) {
  const Design& design = experiment.design;
  const std::size_t settings = design.points() * design.samples();
  std::vector<Findings> pieces((settings + piece - 1) / piece);
  std::atomic<bool> failed = false;
  std::atomic<std::size_t> next = 0;
  // Pieces are taken in order, so every piece before one that fails is seen to its end.
#pragma omp parallel num_threads(threads) if (pieces.size() > 1)
  while (!failed) {
    const std::size_t i = next++;
    if (i >= pieces.size()) break;
    try {
      examine(experiment, i * piece, std::min((i + 1) * piece, settings), halt, pieces[i]);
    } catch (...) {
      pieces[i].error = std::current_exception();
      failed = true;
    }
  }

  Appraisal appraisal{std::vector<Cost>(design.points()), 0, experiment.scenario.warnings};
  if (experiment.scenario.site_is_assumed) {
    appraisal.warnings.push_back(fmt::format(
        "the series are for several sites, and this runs '{}'; choose with --set site=NAME",
        experiment.scenario.site));
  }
  appraisal.warnings.insert(appraisal.warnings.end(), design.warnings().begin(),
                            design.warnings().end());
  std::map<std::string, std::size_t> warnings;
  for (Findings& findings : pieces) {
    if (findings.error) std::rethrow_exception(findings.error);
    for (std::size_t i = 0; i < findings.costs.size(); ++i) {
      keep_dearer(appraisal.costs[findings.first_point + i], findings.costs[i]);
    }
    appraisal.thread_bytes = std::max(appraisal.thread_bytes, findings.bytes);
    appraisal.last_change = std::max(appraisal.last_change, findings.last_change);
    warnings.merge(findings.warnings);
  }
  for (const auto& [text, setting] : warnings) {
    appraisal.warnings.push_back(text + at_setting(design, setting));
  }
  if (!experiment.is_stochastic() && experiment.scenario.estimator.precision > 0) {
    appraisal.warnings.emplace_back(
        "estimator.precision does nothing for the deterministic kernel");
  }
  if (experiment.is_splitting()) scale_to_repeats(appraisal, experiment);
  return appraisal;
}

}  // namespace fadeout
