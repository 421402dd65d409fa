#include "study/run.hpp"

#include <algorithm>

#include "random/simd.hpp"
#include "scenario/load.hpp"
#include "study/extension.hpp"
#include "study/long_replicate.hpp"
#include "study/output.hpp"
#include "study/revision.hpp"
#include "study/room.hpp"
#include "study/shard_file.hpp"
#include "study/study_output.hpp"

namespace fadeout {
namespace {

void warn(Executor& executor, std::span<const std::string> warnings) {
  for (const std::string& text : warnings) executor.say("warning: " + text);
}

/// Returns the provenance of an ensemble, and gives the warnings that arose in its runs.
Provenance conclude(Executor& executor, const Scenario& scenario, const std::string& command,
                    StudyPreflight& preflight, std::span<const std::string> late) {
  warn(executor, late);
  preflight.warnings.insert(preflight.warnings.end(), late.begin(), late.end());
  return provenance_of(executor, scenario, command,
                       std::min(scenario.revision, preflight.last_change), preflight.warnings);
}

/// What a run finds at its output.
struct Beginnings {
  std::optional<BegunWork> begun;
  std::optional<EarlierResult> earlier;
};

class FileRun {
 public:
  FileRun(const Experiment& experiment, const RunRequest& request, const std::string& text,
          const Beginnings& found)
      : executor_(request.options, request.coordinator),
        experiment_(experiment),
        request_(request),
        text_(text),
        found_(found) {}

  Ending run() try {
    refuse_overwriting_inputs(request_.output, experiment_.scenario);
    if (is_already_finished()) {
      warn(executor_, stored_lines(Hdf5Reader(request_.output), "warnings"));
      remove_leftovers();
      return Ending::already_finished;
    }
    if (found_.earlier) found_.earlier->require_continued_by(experiment_);
    require_disk();
    const Share share =
        share_of(experiment_, request_.shard, executor_.threads(), executor_.stop());
    StudyOutput output(experiment_, text_, request_.output, request_.shard, executor_);
    // Another process may have finished the file before this one had the lock.
    if (is_already_finished()) return Ending::already_finished;
    Journal journal(request_.output, opening(), executor_.stop());
    return output.run(journal, [&](Ensemble& ensemble) { lead(ensemble, share, output); })
               ? Ending::finished
               : Ending::stopped;
  } catch (const Interrupted&) {
    return Ending::stopped;
  }

 private:
  void lead(Ensemble& ensemble, const Share& share, StudyOutput& output) {
    const Scenario& scenario = experiment_.scenario;
    const Holdings& held = ensemble.pipeline().holdings;
    if (scenario.calibrates() && !held.is_empty() && !held.has_runs())
      executor_.say(fmt::format("resuming from {}, which has calibration but no runs",
                                Journal::path_of(request_.output).string()));
    if (found_.earlier) found_.earlier->hand_over(ensemble.pipeline());
    if (calibrates_by_simulation(scenario))
      executor_.say(
          "calibrating by simulation, which can take some seconds for each point and sample");
    StudyPreflight preflight = ensemble.prepare(share);
    announce(executor_, scenario, preflight);
    warn_of_needs(preflight);
    say_what_is_kept(ensemble.plan(share, std::move(preflight.costs)));
    output.write(ensemble, [&](const std::vector<std::string>& late) {
      return conclude(executor_, scenario, request_.command, preflight, late);
    });
  }

  [[nodiscard]] Journal::Opening opening() const {
    Journal::Opening own{identity_of(text_, experiment_.scenario.revision, request_.shard),
                         Naming::by_content, experiment_.scenario.source, request_.options.force};
    // A journal of an earlier release keeps its checksums.
    const std::optional<Journal::Opening> there = Journal::opening_of(request_.output);
    if (there && there->identity.fingerprint() == own.identity.fingerprint())
      own.naming = there->naming;
    // Calibrations are kept for a scenario that has been mended, but runs only if the user asks.
    own.may_take_over = [this](const Block& block) {
      const std::optional<RecordName> name = RecordName::unpacked(block);
      return name && (request_.options.extend || !name->is_of_runs());
    };
    return own;
  }

  [[nodiscard]] bool is_already_finished() const {
    const int newest = request_.revision.value_or(latest_revision);
    return !request_.options.force && !found_.earlier &&
           is_finished(request_.output, text_, request_.shard, newest);
  }

  /// Removes the journal and the lock's file of a run that was killed just after the rename.
  void remove_leftovers() {
    const std::filesystem::path& output = request_.output;
    const std::filesystem::path target = behind_links(output);
    if (!exists(Journal::path_of(output)) && !exists(OutputLock::path_of(target))) return;
    try {
      const OutputLock lock(target, output);
      Journal::Opening own = opening();
      own.may_take_over = nullptr;
      Journal(output, own, executor_.stop()).remove();
    } catch (const InputError& error) {
      executor_.say(std::string("warning: ") + error.what());
    }
  }

  /// Refuses a file that is sure not to fit. Its size is only a bound with compression or
  /// `precision`.
  void require_disk() {
    const auto shards = static_cast<double>(std::max<std::uint64_t>(request_.shard.count, 1));
    const auto lack = lack_of_disk(estimate_file_bytes(experiment_) / shards, request_.output);
    if (!lack) return;
    if (experiment_.scenario.output.compression == 0 && !experiment_.is_sequential())
      reject({request_.output.string()}, "{}", *lack);
    executor_.say("warning: " + *lack);
  }

  void warn_of_needs(const StudyPreflight& preflight) {
    for (const auto& text :
         {lack_of_memory(estimate_memory_bytes(experiment_, preflight, executor_.threads())),
          long_replicate_warning(experiment_, preflight, request_.options.max_seconds)}) {
      if (text) executor_.say("warning: " + *text);
    }
    if (found_.begun && experiment_.scenario.revision < preflight.last_change)
      executor_.say(found_.begun->notice());
  }

  void say_what_is_kept(const Progress& done) {
    if (request_.options.extend) {
      executor_.say(fmt::format("extending {}: {} runs, {:.1f}% of the work, are kept",
                                request_.output.string(), done.runs, 100 * done.share));
    } else if (done.runs > 0) {
      executor_.say(fmt::format("resuming from {}: {} runs, {:.1f}% of the work, already done",
                                Journal::path_of(request_.output).string(), done.runs,
                                100 * done.share));
    }
  }

  Executor executor_;
  const Experiment& experiment_;
  const RunRequest& request_;
  const std::string& text_;
  const Beginnings& found_;
};

/// Returns whether the output is a result, but of another scenario.
bool holds_another_result(const std::filesystem::path& output, const std::string& text) {
  std::error_code ignored;
  return is_regular_file(output, ignored) && !is_empty(output, ignored) &&
         Hdf5Reader(output).attribute("scenario") != text;
}

/// A journal of an earlier release states the earliest revision that gives its numbers, which may
/// be below the one that the user asked for.
bool has_numbers_of(const Experiment& experiment, int asked, const BegunWork& begun) {
  if (begun.revision >= asked || asked > programme_revision) return false;
  Scenario scenario = experiment.scenario;
  scenario.revision = asked;
  return preflight_study(Experiment(std::move(scenario)), 1, StopSource()).last_change <=
         begun.revision;
}

}  // namespace

void announce(Executor& executor, const Scenario& scenario, const StudyPreflight& preflight) {
  for (const std::string& line : scenario.remarks.tables_read) executor.say(line);
  warn(executor, preflight.warnings);
}

Provenance provenance_of(const Executor& executor, const Scenario& scenario,
                         const std::string& command, int revision,
                         std::vector<std::string> warnings) {
  return {command,
          executor.ranks(),
          executor.threads(),
          simd_names[static_cast<std::size_t>(active_simd())],
          executor.seconds(),
          revision,
          scenario.remarks.tables_read,
          std::move(warnings)};
}

Ending run_study(const Experiment& experiment, const RunRequest& request) {
  const RunOptions& options = request.options;
  if (options.extend && options.force)
    throw InputError("--extend keeps the earlier result and --force discards it; give only one");
  if (options.extend && request.shard.count > 0)
    throw InputError(
        "--extend needs the whole result, so it does not work with --shard; merge the shards, and "
        "extend that file");
  const std::string text = resolved_text(experiment.scenario);
  Beginnings found{find_begun_ensemble(request.output, text, request.shard)};
  if (found.begun && request.revision &&
      !has_numbers_of(experiment, *request.revision, *found.begun))
    found.begun.reset();
  if (options.extend && holds_another_result(request.output, text)) {
    const int own = found.earlier.emplace(request.output).revision();
    if (!request.revision) found.begun = {request.output, own};
  }
  const int revision =
      found.begun ? found.begun->revision : request.revision.value_or(latest_revision);
  if (revision == experiment.scenario.revision)
    return FileRun(experiment, request, text, found).run();
  Scenario earlier = experiment.scenario;
  earlier.revision = revision;
  return FileRun(Experiment(std::move(earlier)), request, text, found).run();
}

std::shared_ptr<MemoryResults> run_in_memory(const Experiment& experiment,
                                             const RunOptions& options,
                                             const std::string& command) try {
  if (options.extend) throw InputError("extend needs the earlier result's file as the output");
  Executor executor(options);
  const Scenario& scenario = experiment.scenario;
  auto results = std::make_shared<MemoryResults>();
  const auto lead = [&](Ensemble& ensemble) {
    const Share all = share_of(experiment, {}, 1, executor.stop());
    StudyPreflight preflight = ensemble.prepare(all);
    announce(executor, scenario, preflight);
    ensemble.plan(all, std::move(preflight.costs));
    const std::vector<std::string> late = ensemble.assemble(*results);
    describe(*results, scenario, resolved_text(scenario),
             conclude(executor, scenario, command, preflight, late));
  };
  return Ensemble::run(experiment, executor, nullptr, lead) ? results : nullptr;
} catch (const Interrupted&) {
  return nullptr;
}

}  // namespace fadeout
