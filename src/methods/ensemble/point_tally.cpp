#include "methods/ensemble/point_tally.hpp"

namespace fadeout {
namespace {

/// A record, read up to its samples.
struct OpenedTally {
  ByteReader in;
  TallyHead head{};
  Form form = Form::plain;
  std::span<const std::byte> trajectories;
};

OpenedTally open_tally(Content content, std::span<const std::byte> record, LateWarnings& warnings) {
  if (content == Content::tally) {
    OpenedTally own{ByteReader(record)};
    own.head = own.in.get<TallyHead>();
    warnings.read(own.in);
    return own;
  }
  const SummaryView summary(record);
  OpenedTally own{ByteReader(summary.kept), {}, Form::packed, summary.trajectories};
  const std::optional<TallyHead> head = read_kept_head(own.in, warnings);
  ByteReader::expect(head.has_value());
  own.head = head.value_or(TallyHead{});
  return own;
}

}  // namespace

void LateWarnings::add(const std::string& text, std::uint64_t sample) {
  std::uint64_t& first = first_samples.try_emplace(text, sample).first->second;
  first = std::min(first, sample);
}

void LateWarnings::write(ByteWriter& out) const {
  out.put(static_cast<std::uint32_t>(first_samples.size()));
  for (const auto& [text, sample] : first_samples) {
    out.put(sample);
    out.put_text(text);
  }
}

void LateWarnings::read(ByteReader& in) {
  for (auto left = in.get<std::uint32_t>(); left > 0; --left) {
    const auto sample = in.get<std::uint64_t>();
    add(in.get_text(), sample);
  }
}

RecordName TallyHead::name(Content content, const Experiment& experiment, std::uint64_t key) const {
  RecordName own = RecordName::of(content, experiment, key, patch);
  own.held_replicates =
      holding.is_all == 0 && holding.runs.replicates.count > 0 ? holding.runs.replicates.end() : 0;
  own.has_tally = true;
  own.holds_all = holding.is_all != 0;
  return own;
}

SummaryView::SummaryView(std::span<const std::byte> record) {
  ByteReader in(record);
  const auto layout = in.get<Layout>();
  data_sets = in.take(layout.kept);
  ByteReader::expect(Range{0, data_sets.size()}.holds(layout.trajectories));
  trajectories = data_sets.subspan(layout.trajectories.first, layout.trajectories.count);
  kept = in.rest();
}

std::optional<TallyHead> read_kept_head(ByteReader& in, LateWarnings& warnings) {
  const bool has_tally = in.get<std::uint8_t>() != 0;
  warnings.read(in);
  return has_tally ? std::optional(in.get<TallyHead>()) : std::nullopt;
}

void add_samples(SampleTally& samples, Content content, std::span<const std::byte> record) {
  LateWarnings unused;
  OpenedTally own = open_tally(content, record, unused);
  samples.read(own.in, own.head.patch, own.form);
}

PointTally::PointTally(const Experiment& experiment, std::size_t point, SeriesTally& own_series)
    : samples(experiment, point), series(own_series), burden(experiment), experiment_(experiment) {
  if (experiment.scenario.has_burden())
    burden.reset(experiment.scales(point), experiment.all_runs().samples);
  series.reset(point, experiment.all_runs());
}

void PointTally::add(Content content, std::span<const std::byte> record) {
  OpenedTally own = open_tally(content, record, warnings);
  samples.read(own.in, own.head.patch, own.form);
  if (!experiment_.tallies_runs()) return;
  std::vector<double> trajectories(own.trajectories.size() / sizeof(double));
  ByteReader(own.trajectories).get_all(std::span(trajectories));
  series.read(own.in, own.head.holding, own.form, trajectories);
  burden.read(own.in, own.head.patch.samples, own.form);
}

TallyHead PointTally::head() const {
  return {{experiment_.all_runs().samples, {0, samples.replicates()}}, series.holding()};
}

void PointTally::write(ByteWriter& out) const {
  out.put(head());
  warnings.write(out);
  samples.write(out, Form::plain);
  if (experiment_.tallies_runs()) series.write(out, Form::plain);
  burden.write(out, Form::plain);
}

void PointTally::write_kept(ByteWriter& out, bool with_tally) const {
  out.put(static_cast<std::uint8_t>(with_tally));
  warnings.write(out);
  if (!with_tally) return;
  out.put(head());
  samples.write(out, Form::packed);
  if (experiment_.tallies_runs()) series.write(out, Form::packed);
  burden.write(out, Form::packed);
}

}  // namespace fadeout
