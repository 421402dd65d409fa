#include "study/long_replicate.hpp"

#include <algorithm>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// A killed run should lose no more work than this on each thread.
constexpr double promised_loss_seconds = 2;
/// A population this large does not fit the caches, so the estimate can be several times too low.
constexpr double large_population = 1e7;
constexpr double margin = 4;
/// Starting a job takes longer than this, so a shorter replicate is never what holds it up.
constexpr double shortest_job_seconds = 0.05;

bool has_large_population(const Experiment& experiment) {
  if (experiment.scenario.kernel != Kernel::individual) return false;
  for (std::size_t point = 0; point < experiment.design.points(); ++point) {
    if (experiment.population(point) >= large_population) return true;
  }
  return false;
}

}  // namespace

double longest_replicate_seconds(const StudyPreflight& preflight) {
  return 1e-9 * std::ranges::max(preflight.costs, {}, &Cost::run).run;
}

std::optional<std::string> long_replicate_warning(const Experiment& experiment,
                                                  const StudyPreflight& preflight,
                                                  double max_seconds) {
  const double seconds = longest_replicate_seconds(preflight);
  const bool is_near_limit =
      max_seconds > 0 && margin * seconds > std::max(max_seconds, shortest_job_seconds);
  if (seconds < promised_loss_seconds && !is_near_limit && !has_large_population(experiment)) {
    return std::nullopt;
  }
  const bool splits = experiment.is_splitting();
  const char* unit = splits ? "repeat of splitting" : "replicate";
  const char* remedy = splits ? "; fewer estimator.particles make a repeat shorter"
                       : experiment.scenario.kernel == Kernel::individual &&
                               experiment.model.schema.capabilities.has(Capability::binomial_kernel)
                           ? "; kernel = \"binomial\" takes the same time for any population"
                           : "";
  return fmt::format(
      "one {0} takes roughly {1}, and a stopped run cannot resume within a {0}. Under a shorter "
      "time limit the run would never advance, so give each job at least {2}{3}",
      unit, duration_text(seconds), duration_text(margin * seconds), remedy);
}

}  // namespace fadeout
