#include "methods/ensemble/ensemble.hpp"

#include "methods/ensemble/assembler.hpp"
#include "methods/ensemble/calibration_stage.hpp"
#include "methods/ensemble/job.hpp"
#include "methods/ensemble/preflight_stage.hpp"
#include "methods/ensemble/released_blocks.hpp"

namespace fadeout {
namespace {

/// Returns whether a study is too short to be worth a team of threads.
bool is_tiny(const Experiment& experiment, const StopSource& stop) {
  constexpr double shortest_worth_it = 1e7;
  const Scenario& scenario = experiment.scenario;
  if (experiment.design.points() * experiment.design.samples() > 1 || scenario.calibrates() ||
      !scenario.places.empty() || experiment.is_splitting())
    return false;
  const PreflightFindings findings = Examiner(experiment, stop, false).examine({0, {0, 1}});
  return findings.cost.of(experiment.all_runs()) < shortest_worth_it;
}

/// With `precision`, the sizes of the data sets are known only once every point has stopped. Until
/// then this notes where the records are.
class WaitingList final : public PointListener {
 public:
  struct Entry {
    std::vector<Named> runs;
    std::optional<Named> summary;
  };

  explicit WaitingList(std::size_t points) : entries(points) {}

  void take_runs(std::size_t point, const Named& runs) override {
    entries[point].runs.push_back(runs);
  }
  void take_summary(std::size_t point, const Named& summary) override {
    entries[point].summary = summary;
    max_replicates = std::max(max_replicates, summary.name.patch.replicates.count);
  }
  [[nodiscard]] bool is_ready() const override { return true; }

  std::vector<Entry> entries;  // by point
  std::uint64_t max_replicates = 0;
};

class ShardListener final : public PointListener {
 public:
  explicit ShardListener(IndexStage& indices) : indices_(indices) {}

  void take_runs(std::size_t /*point*/, const Named& /*runs*/) override {}
  void take_summary(std::size_t point, const Named& summary) override {
    summarised.insert(summary.name.key);
    indices_.start(point, summary.name, SummaryView(summary.stored.load(buffer_)), [](auto...) {});
  }
  [[nodiscard]] bool is_ready() const override { return indices_.is_ready(); }

  std::set<std::uint64_t> summarised;

 private:
  IndexStage& indices_;
  Bytes buffer_;
};

}  // namespace

bool Ensemble::run(const Experiment& experiment, Executor& executor, Journal* journal,
                   const std::function<void(Ensemble&)>& method) {
  const auto lead = [&](Scheduler& scheduler) {
    Ensemble ensemble(experiment, scheduler, executor.stop());
    if (journal != nullptr) ensemble.hold(journal->take_found());
    method(ensemble);
  };
  return executor.run(EnsembleJob(experiment), journal, lead, is_tiny(experiment, executor.stop()));
}

void Ensemble::hold(std::vector<Stored> records) {
  const auto released = std::ranges::stable_partition(
      records, [](const Stored& one) { return RecordName::unpacked(one.name()).has_value(); });
  for (auto one = records.begin(); one != released.begin(); ++one)
    pipeline_.holdings.add(std::move(*one));
  for (const Stored& block : released) {
    pipeline_.stop.poll();
    convert_released_block(pipeline_.experiment, block, pipeline_.scheduler, pipeline_.holdings);
  }
}

std::optional<Share> Ensemble::unfinished() const {
  const Experiment& experiment = pipeline_.experiment;
  std::vector<bool> lacks_runs;
  for (std::size_t point = 0; point < experiment.design.points(); ++point) {
    pipeline_.stop.poll();
    const PointRecords found = pipeline_.holdings.select(experiment, point);
    lacks_runs.push_back(!found.cover.gaps_in(experiment.runs_up_to(found.wave)).empty());
  }
  if (std::ranges::count(lacks_runs, true) == 0) return std::nullopt;
  return [lacks_runs = std::move(lacks_runs), all = experiment.all_runs()](std::size_t point) {
    return std::vector<Patch>(lacks_runs[point] ? 1 : 0, all);
  };
}

StudyPreflight Ensemble::prepare(const Share& share) {
  calibrate_study(pipeline_, share);
  return examine_study(pipeline_, share);
}

Progress Ensemble::plan(const Share& share, std::vector<Cost> costs) {
  costs_ = std::move(costs);
  indices_.emplace(pipeline_, share);
  return runs_.emplace(pipeline_, share, costs_).at_start();
}

std::vector<std::string> Ensemble::assemble(ResultSink& sink) {
  const Experiment& experiment = pipeline_.experiment;
  if (!experiment.is_sequential()) {
    Assembler assembler(pipeline_, indices_.value(), experiment.waves().back(), sink);
    runs_.value().run(assembler);
    return assembler.finish();
  }
  WaitingList list(experiment.design.points());
  runs_.value().run(list);
  Assembler assembler(pipeline_, indices_.value(), list.max_replicates, sink);
  std::size_t point = 0;
  pipeline_.scheduler.wait_for_all([&] {
    for (; point < list.entries.size() && assembler.is_ready(); ++point) {
      pipeline_.stop.poll();
      const WaitingList::Entry entry = std::move(list.entries[point]);
      for (const Named& runs : entry.runs) assembler.take_runs(point, runs);
      assembler.take_summary(point, entry.summary.value());
    }
  });
  return assembler.finish();
}

std::set<std::uint64_t> Ensemble::complete() {
  ShardListener listener(indices_.value());
  runs_.value().run(listener);
  return std::move(listener.summarised);
}

}  // namespace fadeout
