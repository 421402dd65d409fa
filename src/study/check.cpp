#include "study/check.hpp"

#include "methods/inference/problem.hpp"
#include "scenario/limits.hpp"
#include "scenario/names.hpp"
#include "scenario/text.hpp"
#include "study/compression.hpp"
#include "study/inference.hpp"
#include "study/long_replicate.hpp"
#include "study/resource_estimate.hpp"
#include "study/room.hpp"
#include "study/solve.hpp"
#include "study/time_estimate.hpp"

namespace fadeout {

namespace {

/// A figure's name is also its field in CSV and JSON, so only its heading can be reworded.
std::string heading_of(const Fact& fact) {
  if (fact.name == "limit of prevalence at those rates") return "prevalence if those rates lasted";
  return replaced(fact.name, "reproduction rate", "reproduction rate (R0)");
}

/// Returns the outlook of a Bayesian fit, and warns if the scenario's fit would be refused.
std::optional<InferenceOutlook> check_fit(const Scenario& scenario, Executor& executor) try {
  if (!scenario.fit || scenario.fit->keys.empty()) return std::nullopt;
  require_for_fit(scenario);
  if (!scenario.fit->is_bayesian) return std::nullopt;
  return foresee_inference(scenario, executor);
} catch (const InputError& error) {
  executor.say(std::string("warning: `fadeout fit` would refuse this: ") + error.what());
  return std::nullopt;
}

}  // namespace

std::vector<std::string> check_study(TableWriter& out, const Scenario& given,
                                     const RunOptions& options, bool for_people) {
  const Experiment experiment(with_prior_medians(given));
  Executor executor(options);
  const int threads = executor.threads();
  const double calibrating = estimate_calibration(experiment, executor.stop());
  const StudyPreflight preflight = preflight_study(experiment, threads, executor.stop());
  for (const std::string& line : experiment.scenario.remarks.tables_read) executor.say(line);
  for (const std::string& warning : preflight.warnings) executor.say("warning: " + warning);
  double solving = unset;
  try {
    if (experiment.scenario.solve) solving = foresee_solving(experiment.scenario, threads);
  } catch (const InputError& error) {
    executor.say(std::string("warning: `fadeout solve` would refuse this: ") + error.what());
  }
  const std::optional<InferenceOutlook> fitting = check_fit(given, executor);
  if (const auto text = long_replicate_warning(experiment, preflight, 0))
    executor.say("warning: " + *text);
  const ResourceEstimate expected = estimate_resources(experiment, preflight, threads);

  for (const std::string& warning : expected.warnings) executor.say("warning: " + warning);
  for (const auto& lack :
       {lack_of_memory(expected.memory_bytes), lack_of_disk(expected.file_bytes, "result.h5")}) {
    if (lack) executor.say("warning: " + *lack);
  }

  TableHead head{.shape = Shape::fields};
  std::vector<Cell> cells;
  const auto add = [&](const std::string& name, const std::string& heading, Cell cell) {
    head.columns.emplace_back(name, heading);
    cells.push_back(std::move(cell));
  };
  const auto estimate = [&](double value, const std::string& text) -> Cell {
    if (!for_people) return value;
    return (experiment.is_sequential() ? "at most " : "about ") + text;
  };
  const Scenario& scenario = experiment.scenario;
  TimeEstimate time = estimate_time(experiment, preflight, expected.file_bytes);
  time.calibration = calibrating;
  const double seconds = time.on(threads);
  add("model", "", std::string(scenario.schema->model));
  add("kernel", "", kernel_names[static_cast<std::size_t>(scenario.kernel)]);
  add("points", "", count_cell(experiment.design.points()));
  add("samples", "", count_cell(experiment.design.samples()));
  add("runs", experiment.is_sequential() ? "runs, at most" : "", expected.runs);
  add("threads", "", static_cast<double>(threads));
  add("seconds", "time", estimate(seconds, duration_text(seconds)));
  add("memory_bytes", "memory",
      estimate(expected.memory_bytes, amount_text(expected.memory_bytes) + 'B'));
  add("file_bytes", "file size",
      estimate(expected.file_bytes, amount_text(expected.file_bytes) + 'B'));
  for (const Fact& fact : expected.facts) add(plain_name(fact.name), heading_of(fact), fact.value);
  if (!for_people) {
    add("compression", "", static_cast<double>(scenario.output.compression));
    add("replicate_seconds", "", longest_replicate_seconds(preflight));
    add("calibration_seconds", "", time.calibration / threads);
  }
  if (is_set(solving))
    add("solve_seconds", "time to solve",
        for_people ? Cell("about " + duration_text(solving)) : solving);

  std::vector<std::string> notes;
  if (fitting) {
    add("fit_seconds", "time to fit",
        for_people ? Cell("about " + duration_text(fitting->seconds)) : fitting->seconds);
    add("fit_memory_bytes", "memory to fit",
        for_people ? Cell("about " + amount_text(fitting->memory_bytes) + 'B')
                   : fitting->memory_bytes);
    add("fit_particles", "runs in a filter", fitting->particles);
    if (!fitting->has_had_pilot)
      notes.emplace_back(
          "The fit's pilot may choose more runs for a filter; its time and memory grow in "
          "proportion.");
  }
  if (time.calibration > 0.1 * seconds * threads && time.calibration > 1)
    notes.push_back(fmt::format("Calibration takes about {} of that time.",
                                duration_text(time.calibration / threads)));
  if (const std::string label = experiment.design.label(0, 0); !label.empty()) {
    notes.push_back("The model's figures are those at " + label + '.');
  }
  if (!expected.sinks.empty()) notes.push_back(expected.sinks);
  if (scenario.estimator.splitting)
    notes.emplace_back(
        "The time is for a chance near one in a million; it grows with the chance's logarithm.");
  if (const auto note = compression_note(scenario.output, expected.file_bytes))
    notes.push_back(*note);
  out.begin(std::move(head));
  out.row(cells);
  return notes;
}

}  // namespace fadeout
