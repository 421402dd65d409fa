#include "study/extension.hpp"

#include <unordered_set>

#include "methods/ensemble/block_sizes.hpp"
#include "methods/ensemble/point_data_sets.hpp"
#include "scenario/load.hpp"
#include "study/shard_file.hpp"
#include "study/solve.hpp"

namespace fadeout {
namespace {

[[noreturn]] void refuse_to_extend(const ResultSource& file, std::string_view why) {
  reject({file.path()},
         "this cannot be extended, since {}\n  it is left as it is; choose another output, or "
         "replace it with --force in the place of --extend",
         why);
}

Scenario scenario_to_extend(const Hdf5Reader& file) {
  if (file.find_attribute("shard")) refuse_to_extend(file, "it is a shard; merge the shards first");
  if (is_solution(file)) refuse_to_extend(file, "it is from `fadeout solve`");
  if (!file.has(kept_data_set))
    refuse_to_extend(
        file,
        "the release of fadeout that wrote it did not keep the sums that more runs are added to");
  if (run_revision_of(file) > latest_revision)
    refuse_to_extend(file, "it is from a later release of fadeout");
  Scenario scenario =
      parse_stored_scenario(file.attribute("scenario"), file.path(), model_schemas());
  scenario.revision = run_revision_of(file);
  return scenario;
}

/// Reads data sets a little at a time. It reads ahead, since every read has a cost of its own.
class DataSetReader {
 public:
  explicit DataSetReader(const ResultSource& file) : file_(file) {}

  /// The values are valid until the next read of the same data set.
  std::span<const double> read(const std::string& name, Range wanted) {
    auto& [held, values] = windows_[name];
    if (!held.holds(wanted)) {
      held = {wanted.first,
              std::max(wanted.count,
                       Range{wanted.first, 1 << 15}.within({0, file_.length(name)}).count)};
      values = file_.numbers(name, held.first, held.count);
    }
    return std::span(values).subspan(wanted.first - held.first, wanted.count);
  }

  double read(const std::string& name, std::uint64_t at) { return read(name, Range{at, 1})[0]; }

 private:
  struct Window {
    Range held;
    std::vector<double> values;
  };

  const ResultSource& file_;
  std::map<std::string, Window> windows_;
};

class RecordMaker {
 public:
  RecordMaker(const Hdf5Reader& file, const Experiment& earlier, Pipeline& pipeline)
      : file_(file),
        data_(file),
        earlier_(earlier),
        layout_(earlier),
        pipeline_(pipeline),
        samples_(earlier.design.samples()) {}

  void make_all() {
    const Experiment& study = pipeline_.experiment;
    std::unordered_set<std::uint64_t> wanted;
    for (std::size_t point = 0; point < study.design.points(); ++point) {
      pipeline_.stop.poll();
      wanted.insert(key_of_point(study, point));
    }
    SettingMaker maker(earlier_, pipeline_.stop);
    for (point_ = 0; point_ < earlier_.design.points(); ++point_) {
      pipeline_.stop.poll();
      key_ = key_of_point(earlier_, point_);
      const std::uint64_t particles =
          earlier_.is_splitting() ? earlier_.scenario.estimator.particles : 1;
      runs_ = {{0, samples_},
               {0, static_cast<std::uint64_t>(data_.read("replicates_run", point_)) / particles}};
      ByteReader::expect(earlier_.all_runs().holds(runs_) && runs_.runs() > 0);
      read_kept();
      if (earlier_.scenario.calibrates()) add_calibrations(maker);
      if (wanted.erase(key_) == 0) continue;
      if (earlier_.sends_runs()) add_runs();
      add_summary();
      add_indices();
    }
    store();
  }

 private:
  template <class Write>
  void add(const Block& name, const Write& write) {
    if (pipeline_.holdings.find(name) != nullptr) return;
    RecordWriter(records_, pipeline_.scheduler.seed()).add(name, write);
    if (records_.size() > (1 << 20)) store();
  }

  void store() {
    for (Stored& one : pipeline_.scheduler.store(std::exchange(records_, {})))
      pipeline_.holdings.add(std::move(one));
    pipeline_.stop.poll();
  }

  void read_next(std::span<std::byte> bytes) {
    file_.read_bytes(kept_data_set, kept_read_, bytes);
    kept_read_ += bytes.size();
  }

  void read_kept() {
    std::uint64_t size = 0;
    read_next(std::as_writable_bytes(std::span(&size, 1)));
    ByteReader::expect(size <= file_.length(kept_data_set));
    kept_.resize(size);
    read_next(kept_);
    paired_.resize(earlier_.keeps_replicates() ? 0
                                               : earlier_.paired_outcomes().size() * runs_.runs());
    if (!paired_.empty()) read_next(std::as_writable_bytes(std::span(paired_)));
  }

  void add_calibrations(SettingMaker& maker) {
    const std::size_t places =
        earlier_.scenario.calibrates_each_place() ? earlier_.scenario.places.size() : 0;
    for (std::size_t sample = 0; sample < samples_; ++sample) {
      const std::uint64_t key = maker.calibration_of(point_, sample);
      if (!calibrations_.insert(key).second) continue;
      const std::size_t setting = point_ * samples_ + sample;
      Calibration own{{data_.read("transmission_factor", setting)}};
      if (places > 0) {
        std::ranges::copy(data_.read("transmission_factor_by_place", {setting * places, places}),
                          std::back_inserter(own.factors));
      }
      if (const std::size_t size = earlier_.fit_size(); size > 0) {
        own.fit = {data_.read("calibration_error", setting)};
        std::ranges::copy(
            data_.read(samples_ > 1 ? "calibration_fitted_by_sample" : "calibration_fitted",
                       {setting * (size - 1), size - 1}),
            std::back_inserter(own.fit));
      }
      add(Calibrated::name(key), [&](ByteWriter& out) { encode(out, Calibrated{own}); });
    }
  }

  void add_runs() {
    constexpr std::uint64_t piece = 1 << 17;
    const std::uint64_t replicates = std::min(runs_.replicates.count, piece);
    const PatchCut cut{runs_, replicates < runs_.replicates.count ? 1 : piece / replicates,
                       replicates};
    for (std::uint64_t part = 0; part < cut.parts(); ++part) {
      const Patch patch = cut.part(part);
      add(RecordName::of(Content::runs, earlier_, key_, patch).packed(),
          [&](ByteWriter& out) { write_runs_of(patch, out); });
    }
  }

  std::vector<double> by_run(const std::string& name, const Patch& patch) {
    if (replicates_ == 0) replicates_ = file_.shape(name).back();
    std::vector<double> values;
    for (std::uint64_t sample = patch.samples.first; sample < patch.samples.end(); ++sample) {
      const std::uint64_t first =
          (point_ * samples_ + sample) * replicates_ + patch.replicates.first;
      std::ranges::copy(data_.read(name, {first, patch.replicates.count}),
                        std::back_inserter(values));
    }
    return values;
  }

  void write_runs_of(const Patch& patch, ByteWriter& out) {
    const OutputSpec& outputs = earlier_.outputs;
    OutcomeTable table(outputs);
    table.reset(patch.runs());
    if (!earlier_.keeps_replicates()) {
      // A patch has all the replicates of its samples, or is of one sample.
      std::size_t first = patch.samples.first * runs_.replicates.count + patch.replicates.first;
      for (const std::size_t outcome : earlier_.paired_outcomes()) {
        std::ranges::copy(std::span(paired_).subspan(first, patch.runs()),
                          table.column(outcome).begin());
        first += runs_.runs();
      }
      if (earlier_.is_splitting()) {
        const std::vector<double> estimates = by_run("splitting_estimate", patch);
        out.put_all(std::span(estimates));
        for (const std::size_t outcome : earlier_.paired_outcomes())
          out.put_all(table.column(outcome));
        return;
      }
    } else {
      std::ranges::transform(by_run("fadeout_day", patch), table.fadeout_days().begin(),
                             [](double day) { return static_cast<std::int32_t>(day); });
      for (const std::size_t index : outputs.outcomes_by_run()) {
        const Quantity& outcome = *outputs.outcomes[index];
        std::vector<double> values = by_run(std::string(outcome.run_name()), patch);
        if (outcome.scale == Scale::probability)
          std::ranges::replace(values, double{not_run}, unset);
        std::ranges::copy(values, table.column(index).begin());
      }
    }
    write_runs(out, outputs, earlier_.scales(point_), table, {0, patch.runs()});
  }

  void add_summary() {
    LateWarnings warnings;
    ByteReader kept(kept_);
    const std::optional<TallyHead> head = read_kept_head(kept, warnings);
    RecordName name = head ? head->name(Content::summary, earlier_, key_)
                           : RecordName::of(Content::summary, earlier_, key_, runs_);
    name.is_precise = earlier_.is_sequential() && data_.read("precision_reached", point_) == 1;
    add(name.packed(), [&](ByteWriter& out) {
      out.put(SummaryView::Layout{layout_.bytes_of("prevalence_trajectory"), layout_.size()});
      for (const PointDataSets::Slice& slice : layout_.slices()) {
        const std::span<const double> values =
            data_.read(slice.name, {point_ * slice.elements(), slice.elements()});
        if (slice.element == Element::real) {
          out.put_all(values);
        } else {
          for (const double value : values) out.put(static_cast<std::int32_t>(value));
        }
      }
      out.put_all(std::span(kept_));
    });
  }

  void add_indices() {
    const std::size_t keys = earlier_.design.factors().size();
    const std::size_t outcomes = layout_.catalogue().outcome_count;
    for (std::size_t outcome = 0; keys > 0 && outcome < outcomes; ++outcome) {
      std::vector<Interval> indices;
      for (const std::string& name : index_names(earlier_.scenario.uncertainty.sampling)) {
        for (std::size_t at = (point_ * outcomes + outcome) * keys, end = at + keys; at < end; ++at)
          indices.push_back({data_.read(name, at), data_.read(name + "_low", at),
                             data_.read(name + "_high", at)});
      }
      add(name_of_indices(earlier_, point_, key_, runs_.replicates.count, outcome),
          [&](ByteWriter& out) { encode(out, indices); });
    }
  }

  const Hdf5Reader& file_;
  DataSetReader data_;
  const Experiment& earlier_;
  const PointDataSets layout_;
  Pipeline& pipeline_;
  const std::size_t samples_;
  std::uint64_t replicates_ = 0;  // the length of that dimension in the file
  std::uint64_t kept_read_ = 0;
  std::unordered_set<std::uint64_t> calibrations_;
  Bytes records_;

  // These are of the point that is being read.
  std::size_t point_ = 0;
  std::uint64_t key_ = 0;
  Patch runs_;
  Bytes kept_;
  std::vector<double> paired_;
};

}  // namespace

EarlierResult::EarlierResult(const std::filesystem::path& path)
    : file_(path), earlier_(scenario_to_extend(file_)) {}

void EarlierResult::require_continued_by(const Experiment& study) const {
  const Patch before = earlier_.all_runs();
  const auto require = [&](bool holds, std::string_view why) {
    if (!holds) refuse_to_extend(file_, why);
  };
  require(study.scenario.revision == revision(),
          fmt::format("it was run under results revision {}", revision()));
  require(study.scenario.seed == earlier_.scenario.seed, "the scenario has another seed");
  require(study.fingerprints.of_model() == earlier_.fingerprints.of_model(),
          "the scenario has another model, kernel or length, or other interventions, series or "
          "places, and so every run differs");
  require(
      study.fingerprint_of_outputs() == earlier_.fingerprint_of_outputs(),
      "the scenario has other outcomes, another [output] or [estimator], or other uncertain keys");
  require(study.all_runs().holds(before), "the scenario has fewer samples or replicates");
  require(
      study.fingerprint_of_draws(before.samples) == earlier_.fingerprint_of_draws(before.samples),
      "the scenario's samples do not start with the file's; only the methods random, sobol and "
      "table can draw more, "
      "and only from the same distributions");
}

void EarlierResult::hand_over(Pipeline& pipeline) const {
  RecordMaker(file_, earlier_, pipeline).make_all();
}

}  // namespace fadeout
