#include "study/run.hpp"

#include <algorithm>

#include "methods/ensemble/assembler.hpp"
#include "scenario/load.hpp"
#include "study/compression.hpp"
#include "study/long_replicate.hpp"
#include "study/output.hpp"
#include "study/revision.hpp"
#include "study/shards.hpp"

namespace fadeout {
namespace {

using namespace std::chrono_literals;

class Run {
 public:
  Run(const Experiment& experiment, const Job& job, std::string text,
      std::optional<BegunWork> begun)
      : experiment_(experiment),
        job_(job),
        text_(std::move(text)),
        begun_(std::move(begun)),
        revision_(experiment.scenario.revision),
        allocation_(job.coordinator != nullptr ? job.coordinator->communicator().allocation()
                                               : process_allocation()),
        threads_(thread_count(job.options.threads, allocation_)) {}

  Ending run() {
    refuse_same_file(job_.output, experiment_.scenario.source);
    for (const auto& table : experiment_.scenario.tables) refuse_same_file(job_.output, table);
    if (is_already_finished()) return Ending::already_finished;
    const Ticker watch(20ms, stop_, [this] { watch_for_stop(); });
    try {
      StudyPreflight preflight = preflight_study(experiment_, threads_, stop_);
      revision_ = std::min(revision_, preflight.last_change);
      AtomicOutputFile output_file(job_.output);
      if (is_already_finished()) return Ending::already_finished;  // while this one appraised
      Journal journal(job_.output, identity(), experiment_.scenario.source, job_.options.force,
                      stop_);
      for (const std::string& text : preflight.warnings) say("warning: " + text);
      for (const std::string& text : journal.warnings()) say("warning: " + text);
      if (const auto text =
              long_replicate_warning(experiment_, preflight, job_.options.max_seconds)) {
        say("warning: " + *text);
      }
      if (begun_ && revision_ < preflight.last_change) {
        say(fmt::format(
            "{} was begun with results revision {}, so this run keeps to its numbers and "
            "its slower kernel",
            begun_->file.string(), revision_));
      }
      greet(0, threads_, allocation_.cores);
      const Partition partition(experiment_, std::move(preflight.costs), job_.shard);
      if (!compute(partition, journal, output_file)) {
        journal.sync();
        return Ending::stopped;
      }
      output_file.publish();
      journal.remove();
      return Ending::finished;
    } catch (const Interrupted&) {
      return Ending::stopped;
    }
  }

 private:
  [[nodiscard]] Identity identity() const {
    return Identity::of(without_compression(text_), revision_, job_.shard);
  }

  bool is_already_finished() {
    const int newest = job_.revision.value_or(latest_revision);
    if (job_.options.force || !is_finished(job_.output, text_, job_.shard, newest)) return false;
    // A run that was killed just after the rename has left its journal.
    if (exists(Journal::path_of(job_.output))) {
      try {
        Journal(job_.output, identity(), experiment_.scenario.source, false, stop_).remove();
      } catch (const InputError& error) {
        say(std::string("warning: ") + error.what());
      }
    }
    return true;
  }

  void watch_for_stop() {
    const RunOptions& options = job_.options;
    // With only the file left to write, a little overtime saves another start.
    const double limit = options.max_seconds + (computed_ ? 1 : 0);
    if ((options.stop != nullptr && *options.stop) ||
        (options.max_seconds > 0 && clock_.seconds() > limit)) {
      stop_.request();
    }
  }

  void say(const std::string& text) {
    const std::scoped_lock lock(voice_);
    if (job_.options.on_message) job_.options.on_message(text);
  }

  void show_progress(const BlockScheduler& scheduler) {
    const std::scoped_lock lock(voice_);
    const auto [runs, share] = scheduler.standing();
    if (job_.options.on_progress) job_.options.on_progress({runs, share});
  }

  void greet(int rank, int threads, int cores) {
    if (threads <= cores || std::exchange(warned_of_binding_, true)) return;
    const std::string bound =
        fmt::format("{} threads but is bound to {} core{}", threads, cores, cores == 1 ? "" : "s");
    say(job_.coordinator == nullptr
            ? fmt::format("warning: this process runs {}; lower --threads, or ask for more cores",
                          bound)
            : fmt::format("warning: rank {0} runs {1}; use mpirun --bind-to none or --map-by "
                          "slot:PE={2}, or srun --cpus-per-task={2}",
                          rank, bound, threads));
  }

  /// Returns whether the draft is whole. The calling thread leads the kernels' team, beside one
  /// thread that writes the file and one that talks to other ranks; both mostly sleep.
  bool compute(const Partition& partition, Journal& journal, const AtomicOutputFile& output_file) {
    BlockScheduler scheduler(experiment_, partition, journal, stop_);
    if (const auto [runs, share] = scheduler.standing(); runs > 0) {
      say(fmt::format("resuming from {}: {} runs, {:.1f}% of the work, already done",
                      Journal::path_of(job_.output).string(), runs, 100 * share));
    }
    show_progress(scheduler);
    bool whole = false;
    {
      const Ticker progress(100ms, stop_, [&] { show_progress(scheduler); });
      std::jthread writer;
      std::jthread relay;
      // If the second cannot start, the first must be told to stop before it is awaited.
      stop_.guard([&] {
        writer = start_thread([&] {
          stop_.guard([&] {
            write(scheduler, journal, output_file);
            whole = true;
          });
        });
        if (job_.coordinator == nullptr) return;
        relay = start_thread([&] { stop_.guard([&] { coordinate(scheduler); }); });
      });
      work(experiment_, scheduler, threads_, stop_);
      computed_ = scheduler.is_complete();
    }
    show_progress(scheduler);
    if (!whole) stop_.rethrow();
    return whole;
  }

  void coordinate(BlockScheduler& scheduler) {
    job_.coordinator->coordinate(
        {text_, job_.options.threads, active_simd(), experiment_.scenario.revision}, scheduler,
        stop_, [this](int rank, int threads, int cores) { greet(rank, threads, cores); });
  }

  void write(BlockScheduler& scheduler, const Journal& journal,
             const AtomicOutputFile& output_file) {
    // The size of these files is known only once their last block is in.
    std::vector<Record> records;
    std::uint64_t replicates = experiment_.rounds()[0];
    while (job_.shard.count > 0 || experiment_.is_sequential()) {
      const std::optional<Record> record = scheduler.next_in_order();
      if (!record) break;
      records.push_back(*record);
      replicates = std::max(replicates, record->head.block.replicates.end());
    }

    // A shard is not compressed, since all of that work would come after its last block.
    Hdf5Writer file(output_file.file().path(),
                    job_.shard.count > 0
                        ? Compression{}
                        : compression_of(experiment_.scenario.output, threads_, stop_));
    if (job_.shard.count > 0) {
      write_shard(file, job_.shard, records, journal, stop_);
    } else {
      Assembler assembler(experiment_, replicates, file, stop_);
      Bytes result;
      std::uint64_t sent = 0;
      const auto add = [&](const Record& record) {
        stop_.poll();
        journal.fetch(record, result);
        assembler.add(record.head.block, result);
        if (file.written() - sent < (1 << 22)) return;
        output_file.file().start_sync();
        sent = file.written();
      };
      std::ranges::for_each(records, add);
      while (const std::optional<Record> record = scheduler.next_in_order()) add(*record);
      assembler.finish();
    }
    const int ranks = job_.coordinator != nullptr ? job_.coordinator->communicator().size() : 1;
    describe(file, experiment_.scenario, text_,
             {job_.command, ranks, threads_, simd_names[static_cast<std::size_t>(active_simd())],
              clock_.seconds(), revision_});
    file.close();
  }

  StopSource stop_;
  const Stopwatch clock_;
  const Experiment& experiment_;
  const Job& job_;
  const std::string text_;
  const std::optional<BegunWork> begun_;
  int revision_;  // the earliest that gives these numbers, once the study is appraised
  const CpuAllocation allocation_;
  const int threads_;
  std::mutex voice_;
  std::atomic<bool> computed_ = false;
  bool warned_of_binding_ = false;
};

}  // namespace

Ending run_study(const Experiment& experiment, const Job& job) {
  const std::string text = resolved_text(experiment.scenario);
  const auto begun = job.revision ? std::nullopt : find_begun_work(job.output, text, job.shard);
  const int revision = begun ? begun->revision : job.revision.value_or(latest_revision);
  if (revision == experiment.scenario.revision) return Run(experiment, job, text, begun).run();
  Scenario earlier = experiment.scenario;
  earlier.revision = revision;
  return Run(Experiment(std::move(earlier)), job, text, begun).run();
}

}  // namespace fadeout
