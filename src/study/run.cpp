#include "study/run.hpp"

#include <algorithm>

#include "methods/calibration/by_simulation.hpp"
#include "methods/ensemble/ensemble.hpp"
#include "parallel/file.hpp"
#include "parallel/journal.hpp"
#include "random/simd.hpp"
#include "results/catalogue.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/startup.hpp"
#include "results/hdf5/writer.hpp"
#include "scenario/load.hpp"
#include "study/compression.hpp"
#include "study/long_replicate.hpp"
#include "study/output.hpp"
#include "study/revision.hpp"
#include "study/room.hpp"
#include "study/shards.hpp"

namespace fadeout {
namespace {

void warn(Executor& executor, std::span<const std::string> warnings) {
  for (const std::string& text : warnings) executor.say("warning: " + text);
}

/// Gives the warnings that the blocks carried, and adds them to those that the result will keep.
void warn_late(Executor& executor, std::span<const std::string> late,
               std::vector<std::string>& all) {
  warn(executor, late);
  all.insert(all.end(), late.begin(), late.end());
}

class FileRun {
 public:
  FileRun(const Experiment& experiment, const RunRequest& request, std::string text,
          std::optional<BegunWork> begun)
      : executor_(request.options, request.coordinator),
        experiment_(experiment),
        request_(request),
        text_(std::move(text)),
        begun_(std::move(begun)),
        revision_(experiment.scenario.revision) {}

  Ending run() {
    refuse_overwriting_inputs(request_.output, experiment_.scenario);
    if (is_already_finished()) {
      warn(executor_, stored_lines(Hdf5Reader(request_.output), "warnings"));
      remove_leftovers();
      return Ending::already_finished;
    }
    try {
      if (calibrates_by_simulation(experiment_.scenario))
        executor_.say(
            "calibrating by simulation, which can take some seconds for each point and sample");
      StudyPreflight preflight =
          preflight_study(experiment_, executor_.threads(), executor_.stop());
      revision_ = std::min(revision_, preflight.last_change);
      require_room(preflight);
      AtomicOutputFile output(request_.output);
      // Another process may have finished the file during the preflight.
      if (is_already_finished()) return Ending::already_finished;
      Journal journal(request_.output, identity(), experiment_.scenario.source,
                      request_.options.force, executor_.stop());
      announce(executor_, experiment_.scenario, preflight);
      if (const auto text = output.lock().warning()) executor_.say("warning: " + *text);
      warn(executor_, journal.warnings());
      warn_if_slow(preflight);

      Ensemble ensemble(experiment_, std::move(preflight.costs), request_.shard, journal);
      if (const auto [runs, share] = ensemble.progress(); runs > 0) {
        executor_.say(fmt::format("resuming from {}: {} runs, {:.1f}% of the work, already done",
                                  Journal::path_of(request_.output).string(), runs, 100 * share));
      }
      if (!ensemble.run(executor_, [&] { write(ensemble, journal, output, preflight.warnings); })) {
        journal.sync();
        return Ending::stopped;
      }
      output.publish();
      journal.remove();
      return Ending::finished;
    } catch (const Interrupted&) {
      return Ending::stopped;
    }
  }

 private:
  [[nodiscard]] Identity identity() const {
    return Identity::of(without_compression(text_), revision_, request_.shard);
  }

  [[nodiscard]] bool is_already_finished() const {
    const int newest = request_.revision.value_or(latest_revision);
    return !request_.options.force && is_finished(request_.output, text_, request_.shard, newest);
  }

  /// Removes the journal and the lock's file of a run that was killed just after the rename.
  void remove_leftovers() {
    const std::filesystem::path& output = request_.output;
    const std::filesystem::path target = behind_links(output);
    if (!exists(Journal::path_of(output)) && !exists(OutputLock::path_of(target))) return;
    try {
      const OutputLock lock(target, output);
      Journal(output, identity(), experiment_.scenario.source, false, executor_.stop()).remove();
    } catch (const InputError& error) {
      executor_.say(std::string("warning: ") + error.what());
    }
  }

  /// Refuses a file that is sure not to fit. Its size is only a bound with compression or
  /// `precision`.
  void require_room(const StudyPreflight& preflight) {
    const ResourceEstimate expected = estimate_sizes(experiment_, preflight, executor_.threads());
    if (const auto lack = lack_of_memory(expected)) executor_.say("warning: " + *lack);
    const auto shards = static_cast<double>(std::max<std::uint64_t>(request_.shard.count, 1));
    const auto lack = lack_of_disk(expected.file_bytes / shards, request_.output);
    if (!lack) return;
    if (experiment_.scenario.output.compression == 0 && !experiment_.is_sequential())
      reject({request_.output.string()}, "{}", *lack);
    executor_.say("warning: " + *lack);
  }

  void warn_if_slow(const StudyPreflight& preflight) {
    if (const auto text =
            long_replicate_warning(experiment_, preflight, request_.options.max_seconds)) {
      executor_.say("warning: " + *text);
    }
    if (begun_ && revision_ < preflight.last_change) executor_.say(begun_->notice());
  }

  void write(Ensemble& ensemble, const Journal& journal, const AtomicOutputFile& output,
             std::vector<std::string> warnings) {
    const bool is_shard = request_.shard.count > 0;
    // HDF5 then takes the same flock itself, and fails if this process still holds it.
    if (are_hdf5_locks_forced()) output.file().unlock();
    // A shard is not compressed, since all of that work would come after its last block.
    Hdf5Writer file(output.file().path(),
                    is_shard ? Compression{}
                             : compression_of(experiment_.scenario.output, executor_.threads(),
                                              executor_.stop()));
    if (is_shard) {
      write_shard(file, request_.shard, ensemble.wait_for_all(), journal, executor_.stop());
    } else {
      // Starting the writes to disk early leaves little for the final sync to wait for.
      std::uint64_t sent = 0;
      const std::vector<std::string> late = ensemble.assemble(file, [&] {
        if (file.written() - sent < (1 << 22)) return;
        output.file().start_sync();
        sent = file.written();
      });
      warn_late(executor_, late, warnings);
    }
    describe(file, experiment_.scenario, text_,
             provenance_of(executor_, experiment_.scenario, request_.command, revision_,
                           std::move(warnings)));
    file.close();
  }

  Executor executor_;
  const Experiment& experiment_;
  const RunRequest& request_;
  const std::string text_;
  const std::optional<BegunWork> begun_;
  int revision_;  // After the preflight, it is the earliest revision that gives these numbers.
};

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
  const std::string text = resolved_text(experiment.scenario);
  const auto begun =
      request.revision ? std::nullopt : find_begun_ensemble(request.output, text, request.shard);
  const int revision = begun ? begun->revision : request.revision.value_or(latest_revision);
  if (revision == experiment.scenario.revision)
    return FileRun(experiment, request, text, begun).run();
  Scenario earlier = experiment.scenario;
  earlier.revision = revision;
  return FileRun(Experiment(std::move(earlier)), request, text, begun).run();
}

std::shared_ptr<MemoryResults> run_in_memory(const Experiment& experiment,
                                             const RunOptions& options,
                                             const std::string& command) try {
  Executor executor(options);
  StudyPreflight preflight = preflight_study(experiment, executor.threads(), executor.stop());
  announce(executor, experiment.scenario, preflight);
  MemoryStore store;
  Ensemble ensemble(experiment, std::move(preflight.costs), {}, store);
  auto results = std::make_shared<MemoryResults>();
  if (!ensemble.run(executor, [&] {
        warn_late(executor, ensemble.assemble(*results, [] {}), preflight.warnings);
      }))
    return nullptr;
  const Scenario& scenario = experiment.scenario;
  describe(*results, scenario, resolved_text(scenario),
           provenance_of(executor, scenario, command,
                         std::min(scenario.revision, preflight.last_change), preflight.warnings));
  return results;
} catch (const Interrupted&) {
  return nullptr;
}

}  // namespace fadeout
