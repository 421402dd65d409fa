#include "methods/ensemble/worker.hpp"

#include <set>

namespace fadeout {
namespace {

template <class Find>
Calibrated or_failure(const Find& find) try {
  return {find()};
} catch (const InputError& error) {
  return {{}, error.what()};
}

std::vector<PointSamples> settings_of(const StudyTask& task) {
  if (const auto* preflight = std::get_if<PreflightTask>(&task)) return preflight->parts;
  std::vector<PointSamples> parts;
  if (const auto* block = std::get_if<RunBlock>(&task)) {
    for (const std::uint64_t point : block->points) parts.push_back({point, block->patch.samples});
  }
  return parts;
}

}  // namespace

void write_known_factors(const Experiment& experiment, ByteReader input, ByteWriter& out) {
  if (!experiment.scenario.calibrates()) return;
  const StopSource never_stop;
  SettingMaker maker(experiment, never_stop);
  std::set<std::uint64_t> seen;
  for (const auto& [point, samples] : settings_of(read_task(input))) {
    for (std::uint64_t sample = samples.first; sample < samples.end(); ++sample) {
      const std::uint64_t key = maker.calibration_of(point, sample);
      const std::optional<Calibration> factors =
          seen.insert(key).second ? experiment.factors.find(key) : std::nullopt;
      if (!factors) continue;
      out.put(key);
      encode(out, *factors);
    }
  }
}

std::vector<Interval> indices_of(const Experiment& experiment, const Response& response,
                                 std::function<void()> poll) {
  const Design& design = experiment.design;
  const Sampling sampling = experiment.scenario.uncertainty.sampling;
  const Resampling resampling{experiment.scenario.seed, std::move(poll)};
  if (sampling == Sampling::sobol)
    return sobol_indices(response, design.factors().size(), resampling);
  if (sampling != Sampling::morris) return rank_correlations(response, design.draws(), resampling);
  std::vector<Interval> indices = morris_indices(response, design.trajectories(), resampling);
  // The keys of a group step in either direction, so its effects have no sign, and no sigma.
  for (std::size_t sigma = design.factors().size(); const Factor& factor : design.factors()) {
    if (factor.keys.size() > 1) indices[sigma] = {};
    ++sigma;
  }
  return indices;
}

void StudyWorker::run(ByteReader input, RecordWriter& out) {
  const StudyTask task = read_task(input);
  while (!input.rest().empty()) {
    const auto key = input.get<std::uint64_t>();
    experiment_.factors.store(key, decoded<Calibration>(input));
  }
  std::visit([&](const auto& own) { this->perform(own, out); }, task);
}

void StudyWorker::perform(const CalibrationTask& task, RecordWriter& out) {
  for (const auto& [point, sample] : task.settings) {
    stop_.poll();
    const Values basis = settings_.reference(point, sample);
    const Calibrated found = or_failure([&] { return settings_.calibrator().calibrate(basis); });
    out.add(Calibrated::name(experiment_.fingerprints.of_calibration(basis)),
            [&](ByteWriter& record) { encode(record, found); });
  }
}

void StudyWorker::perform(const CalibrationRunTask& task, RecordWriter& out) {
  const Values basis = settings_.reference(task.setting.point, task.setting.sample);
  const std::uint64_t key = experiment_.fingerprints.of_calibration(basis);
  for (std::uint64_t run = task.runs.first; run < task.runs.end(); ++run) {
    const Calibrated found = or_failure([&] {
      if (!calibration_runs_ || calibrating_ != task.setting)
        calibration_runs_.emplace(experiment_.scenario, basis, stop_);
      calibrating_ = task.setting;
      return Calibration{calibration_runs_->simulate(task.trial, run)};
    });
    out.add(name_of_calibration_run(key, task.trial, run),
            [&](ByteWriter& record) { encode(record, found); });
  }
}

void StudyWorker::perform(const PreflightTask& task, RecordWriter& out) {
  calibration_runs_.reset();
  if (!examiner_) examiner_.emplace(experiment_, stop_, true);
  for (const PointSamples& part : task.parts) {
    const RecordName name =
        RecordName::of(Content::preflight, experiment_, key_of_point(experiment_, part.point),
                       {part.samples, {0, 1}});
    out.add(name.packed(), [&](ByteWriter& record) { encode(record, examiner_->examine(part)); });
  }
}

void StudyWorker::perform(const RunBlock& block, RecordWriter& out) {
  calibration_runs_.reset();
  examiner_.reset();
  if (!runner_) runner_.emplace(experiment_, stop_);
  const bool is_first_wave = block.patch == experiment_.runs_up_to(0);
  runner_->run(block, [&](std::size_t point, std::span<const std::byte> runs,
                          std::span<const std::byte> tally) {
    const std::uint64_t key = key_of_point(experiment_, point);
    if (experiment_.sends_runs()) {
      out.add(RecordName::of(Content::runs, experiment_, key, block.patch).packed(),
              [&](ByteWriter& record) { record.put_all(runs); });
    }
    if (block.patch != experiment_.all_runs()) {
      out.add(ByteReader(tally).get<TallyHead>().name(Content::tally, experiment_, key).packed(),
              [&](ByteWriter& record) { record.put_all(tally); });
    }
    if (!is_first_wave) return;
    summariser().open(point).add(Content::tally, tally);
    summariser().close(out);
  });
}

void StudyWorker::perform(const SummaryTask& task, RecordWriter& out) {
  PointTally& whole = summariser().open(task.point);
  for (const auto& [content, record] : task.tallies) {
    stop_.poll();
    whole.add(content, record);
  }
  summariser().close(out);
}

void StudyWorker::perform(const IndexTask& task, RecordWriter& out) {
  const std::vector<Interval> indices =
      indices_of(experiment_, task.response, [this] { stop_.poll(); });
  out.add(task.name, [&](ByteWriter& record) { encode(record, indices); });
}

Summariser& StudyWorker::summariser() {
  return summariser_ ? *summariser_ : summariser_.emplace(experiment_);
}

}  // namespace fadeout
