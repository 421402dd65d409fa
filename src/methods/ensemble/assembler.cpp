#include "methods/ensemble/assembler.hpp"

#include "scenario/targets.hpp"

namespace fadeout {

Assembler::Assembler(Pipeline& pipeline, IndexStage& indices, std::uint64_t max_replicates,
                     ResultSink& sink)
    : experiment_(pipeline.experiment),
      indices_(indices),
      sink_(sink),
      catalogue_(sink,
                 {experiment_.scenario, experiment_.design, experiment_.outputs, max_replicates,
                  experiment_.kept(), experiment_.keeps_replicates(), experiment_.is_sequential()}),
      runs_(experiment_, catalogue_, sink, pipeline.stop),
      pairing_(experiment_),
      with_gains_(experiment_),
      fadeouts_(experiment_) {
  for (const PointDataSets::Slice& slice : indices.layout().slices())
    slice_ids_.push_back(sink.id_of(slice.name));
  // Warnings are the only part of it whose size has no firm bound.
  const std::uint64_t each =
      indices.layout().size_in_result(max_replicates) +
      8 * max_replicates * experiment_.design.samples() * experiment_.paired_outcomes().size() +
      4096;
  kept_id_ =
      sink.add_bytes({kept_data_set,
                      {"tally_page", "tally_byte"},
                      "exact sums, for fadeout run --extend",
                      Element::byte},
                     experiment_.design.points() * (each + 256 * experiment_.design.samples()));
}

void Assembler::take_runs(std::size_t point, const Named& runs) { runs_.add(point, runs); }

void Assembler::take_summary(std::size_t point, const Named& summary) {
  SummaryView view(summary.stored.load(buffer_));
  const PointDataSets& layout = indices_.layout();
  ByteReader::expect(view.data_sets.size() == layout.size());
  if (experiment_.fit_size() > 0) review_fit(point, view);
  fadeouts_.look_at(point, view, layout);
  LateWarnings late;
  ByteReader kept(view.kept);
  read_kept_head(kept, late);
  for (const auto& [text, sample] : late.first_samples)
    warnings_.try_emplace(text, SettingId{point, sample});

  const std::uint64_t kept_size = view.kept.size();
  keep(std::as_bytes(std::span(&kept_size, 1)));
  keep(view.kept);
  PairedRuns runs = runs_.close(point, summary.name.patch.replicates.count);
  for (const std::vector<double>& values : runs) {
    if (!experiment_.keeps_replicates()) keep(std::as_bytes(std::span(values)));
  }
  if (experiment_.compares_strategies()) compare(point, std::move(runs), view);
  for (std::size_t i = 0; const PointDataSets::Slice& slice : layout.slices()) {
    sink_.write_elements(slice_ids_[i++], slice.element, point * slice.elements(),
                         view.data_sets.subspan(slice.bytes.first, slice.bytes.count));
  }
  indices_.start(point, summary.name, view, std::bind_front(&Assembler::write_indices, this));
}

void Assembler::compare(std::size_t point, PairedRuns runs, SummaryView& summary) {
  const std::size_t samples = experiment_.design.samples();
  pairing_.take(point, std::move(runs),
                samples > 1
                    ? elements_of<double>(summary, with_gains_.bytes_of("sample_mean"),
                                          experiment_.outputs.averted_outcome() * samples, samples)
                    : std::vector<double>());
  const Interval averted = pairing_.cases_averted();
  write_intervals(sink_, catalogue_.cases_averted, point, {&averted, 1});
  if (experiment_.outputs.gains.empty()) return;
  summary.data_sets = with_gains_.load(summary.data_sets);
  pairing_.write_gains(with_gains_);
}

void Assembler::review_fit(std::size_t point, const SummaryView& summary) {
  const Scenario& scenario = experiment_.scenario;
  const Points& points = experiment_.design.layout();
  if (point % (points.size() / points.rows()) > 0) return;
  std::vector<double> values;
  experiment_.design.fill(point, 0, values);
  const auto fitted = elements_of<double>(summary, indices_.layout().bytes_of("calibration_fitted"),
                                          0, experiment_.fit_size() - 1);
  for (const SiteFit& fit : assess_fit(targets_in(scenario, values), fitted)) {
    if (fit.is_poor)
      poor_fits_.push_back(fmt::format(
          "{} (by {:.2g})", site_in_words(scenario, points.row_of(point), fit.place), fit.miss));
  }
}

void Assembler::write_indices(std::size_t point, std::size_t outcome,
                              std::span<const Interval> indices) {
  const std::size_t keys = experiment_.design.factors().size();
  for (std::size_t kind = 0; kind < catalogue_.indices.size(); ++kind) {
    write_intervals(sink_, catalogue_.indices[kind],
                    (point * catalogue_.outcome_count + outcome) * keys,
                    indices.subspan(kind * keys, keys));
  }
}

void Assembler::keep(std::span<const std::byte> bytes) {
  sink_.write(kept_id_, kept_bytes_, bytes);
  kept_bytes_ += bytes.size();
}

std::vector<std::string> Assembler::finish() {
  sink_.end_bytes(kept_id_, kept_bytes_);
  std::vector<std::string> texts;
  texts.reserve(warnings_.size());
  for (const auto& [text, setting] : warnings_)
    texts.push_back(text + experiment_.design.location(setting.point, setting.sample));
  Remarks remarks;
  remarks.confirmed = experiment_.scenario.remarks.confirmed;
  if (!poor_fits_.empty()) {
    remarks.doubt("calibrate", {"[calibrate]"},
                  "one level of transmission does not fit the surveys of {}: the model has their "
                  "mean, but misses the single surveys. Check the history there; `fadeout export "
                  "FILE calibration` lists each survey",
                  listed(poor_fits_, "and"));
  }
  fadeouts_.warn(remarks);
  std::ranges::move(remarks.warnings, std::back_inserter(texts));
  return texts;
}

}  // namespace fadeout
