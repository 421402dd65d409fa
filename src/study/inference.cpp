#include "study/inference.hpp"

#include "methods/inference/findings.hpp"
#include "methods/inference/track.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/startup.hpp"
#include "results/hdf5/writer.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/room.hpp"
#include "study/staged_journal.hpp"

namespace fadeout {
namespace {

/// Times a few filters on this thread, and returns the seconds that one of so many runs takes.
double seconds_for_filter(const InferenceProblem& problem, const DistrictSampling& district,
                          const std::atomic<bool>& stop) {
  const auto runs = static_cast<double>(district.runs);
  const double estimate = 1e-9 * (problem.setup_nanoseconds + runs * problem.nanoseconds);
  if (district.samplers.empty() || estimate > 0.5) return estimate;
  Filter filter(problem, stop);
  const std::span<const Candidate> sets = district.samplers[0].sets();
  const Stopwatch clock;
  double count = 0;
  for (const Candidate& set : sets) {
    filter.run(district.number, set, district.runs);
    if (++count > 2 && clock.seconds() > 0.03) break;
  }
  return clock.seconds() / count;
}

InferenceOutlook outlook_of(const InferenceProblem& problem,
                            std::span<const DistrictSampling> districts, Executor& executor) {
  const DistrictSampling& largest =
      *std::ranges::max_element(districts, {}, &DistrictSampling::runs);
  const auto most = static_cast<double>(largest.runs);
  double runs = 0;
  for (const DistrictSampling& one : districts)
    runs += static_cast<double>(one.runs) * filters_foreseen(problem, one) + runs_in_pilot(problem);
  const double seconds = runs / most * seconds_for_filter(problem, largest, executor.stop().flag());
  // Rank 0 holds each draw's past as numbers, and several times as text.
  double steps = 0;
  for (std::size_t district = 0; district < problem.districts(); ++district)
    steps += 20.0 + static_cast<double>(problem.real[district]);
  constexpr double program_bytes = 25e6;
  const double draws = 24 * steps * static_cast<double>(problem.scenario.fit.value().samples);
  return {seconds / (executor.threads() * executor.ranks()),
          program_bytes + draws + executor.threads() * most * problem.bytes, most,
          !largest.samplers.empty()};
}

void announce_outlook(const InferenceProblem& problem, const PosteriorSampling& sampling,
                      Executor& executor) {
  const InferenceOutlook outlook = outlook_of(problem, sampling.districts(), executor);
  if (const auto lack = lack_of_memory(outlook.memory_bytes)) executor.say("warning: " + *lack);
  if (outlook.seconds < 60) return;
  const Scenario& scenario = problem.scenario;
  const bool has_lanes = scenario.schema->capabilities.has(Capability::binomial_kernel);
  executor.say(fmt::format(
      "with {}{} runs in a filter, this fit takes about {}; fewer fit.samples shorten it{}",
      problem.districts() > 1 ? "up to " : "", outlook.particles, duration_text(outlook.seconds),
      has_lanes && scenario.kernel == Kernel::individual
          ? ", and kernel = \"binomial\" does so by far if people need not be told apart"
          : ""));
}

FittedPosterior infer(const Scenario& scenario, const InferenceProblem& problem, Stages& stages,
                      Executor& executor) {
  PosteriorSampling sampling(problem, stages);
  sampling.run_pilot();
  announce_outlook(problem, sampling, executor);
  sampling.run_samplers();
  PosteriorFindings findings(scenario, problem);
  // The traces are large, so only a few districts have them at a time.
  constexpr std::size_t together = 8;
  for (std::size_t first = 0; first < problem.districts(); first += together) {
    const Range some{first, std::min(together, problem.districts() - first)};
    for (std::size_t district = first; const std::vector<FilterTrace>& own : sampling.trace(some)) {
      findings.add(sampling.districts()[district], sampling.draws_of(district), own);
      ++district;
    }
  }
  return std::move(findings).finish();
}

}  // namespace

std::optional<FittedPosterior> run_inference(Scenario scenario, const RunRequest& request,
                                             const SavePosterior& save) try {
  Executor executor(request.options, request.coordinator);
  scenario.revision = request.revision.value_or(latest_revision);
  const InferenceJob job(pose_inference(scenario));
  const InferenceProblem& problem = job.problem();
  const Remarks& remarks = problem.scenario.remarks;
  for (const std::string& line : remarks.tables_read) executor.say(line);
  for (const std::string& text : remarks.warnings) executor.say("warning: " + text);
  StagedJournal journal([&](ByteWriter& out) { write_inference_problem(out, problem); }, scenario,
                        {}, request.output, executor);
  std::optional<FittedPosterior> fitted = journal.run([&](Journal* own) {
    std::optional<FittedPosterior> result;
    const bool has_ended = Stages::run(executor, job, own, [&](Stages& stages) {
      result = infer(scenario, problem, stages, executor);
    });
    return has_ended ? std::move(result) : std::nullopt;
  });
  if (!fitted) return std::nullopt;
  const std::vector<std::string>& warnings = fitted->scenario.remarks.warnings;
  for (const std::string& text : std::span(warnings).subspan(remarks.warnings.size()))
    executor.say("warning: " + text);
  save(*fitted,
       provenance_of(executor, fitted->scenario, request.command, scenario.revision, warnings));
  journal.remove();
  return fitted;
} catch (const Interrupted&) {
  return std::nullopt;
}

void check_posterior_path(const std::filesystem::path& path) {
  std::error_code ignored;
  if (is_regular_file(path, ignored) && !is_empty(path, ignored)) {
    try {
      if (!is_posterior(Hdf5Reader(path))) reject({path.string()}, "this file is no posterior");
    } catch (const Hdf5LockError&) {
      throw;
    } catch (const InputError& error) {
      throw InputError(fmt::format(
          "{}\n  it exists and is left as it is; give the posterior another name", error.what()));
    }
  }
  const AtomicOutputFile trial(path);
}

void store_posterior(ResultSink& sink, const FittedPosterior& fitted,
                     const Provenance& provenance) {
  write_posterior(sink, fitted);
  describe(sink, fitted.scenario, resolved_text(fitted.scenario), provenance);
}

void save_posterior(const std::filesystem::path& path, const FittedPosterior& fitted,
                    const Provenance& provenance) {
  AtomicOutputFile output(path);
  if (are_hdf5_locks_forced()) output.file().unlock();
  Hdf5Writer file(output.file().path(), Compression{});
  store_posterior(file, fitted, provenance);
  file.close();
  output.publish();
}

std::string forecast_text(const FittedPosterior& fitted, const std::filesystem::path& file) {
  Scenario scenario = fitted.scenario;
  if (!file.empty()) {
    scenario.uncertainty.posterior = nullptr;
    scenario.uncertainty.file = file;
    scenario.uncertainty.samples = 0;
  }
  return confirm_text(scenario) + resolved_text(scenario) + solve_text(scenario);
}

InferenceOutlook foresee_inference(const Scenario& scenario, Executor& executor) {
  const InferenceJob job(pose_inference(scenario));
  const InferenceProblem& problem = job.problem();
  for (const std::string& text :
       std::span(problem.scenario.remarks.warnings).subspan(scenario.remarks.warnings.size()))
    executor.say("warning: " + text);
  constexpr double quick_nanoseconds = 5e9;
  const double pilots = static_cast<double>(problem.districts()) * runs_in_pilot(problem);
  InferenceOutlook outlook{};
  const bool has_ended = Stages::run(executor, job, nullptr, [&](Stages& stages) {
    PosteriorSampling sampling(problem, stages);
    if (pilots * problem.nanoseconds < quick_nanoseconds) sampling.run_pilot();
    outlook = outlook_of(problem, sampling.districts(), executor);
    outlook.has_had_pilot = outlook.has_had_pilot || pilots == 0;
  });
  if (!has_ended) throw Interrupted();
  return outlook;
}

std::optional<StoredTable> run_tracking(const Scenario& scenario, const TrackRequest& request) try {
  Executor executor(request.options, request.coordinator);
  const TrackJob job(scenario, request.observations, request.strategy);
  const StudyPreflight preflight =
      preflight_study(job.experiment(), executor.threads(), executor.stop());
  announce(executor, job.experiment().scenario, preflight);
  return track(job, std::max(preflight.costs[job.point_of(0)].run, 1.0), executor);
} catch (const Interrupted&) {
  return std::nullopt;
}

}  // namespace fadeout
