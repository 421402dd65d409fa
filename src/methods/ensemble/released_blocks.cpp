#include "methods/ensemble/released_blocks.hpp"

#include "methods/ensemble/point_tally.hpp"

namespace fadeout {
namespace {

/// The bytes of one point in a block. The warnings of all points follow the last.
struct ReleasedPoint {
  std::span<const std::byte> samples;
  std::span<const std::byte> runs;
  std::span<const std::byte> series;
  LateWarnings warnings;
};

/// The parts have no stated lengths, so the only way to find their ends is to read them.
ReleasedPoint read_released_point(ByteReader& in, const Experiment& experiment, std::size_t point,
                                  const TallyHead& head) {
  const auto span_of = [&](const auto& read) {
    const std::span<const std::byte> before = in.rest();
    read();
    return before.first(before.size() - in.rest().size());
  };
  ReleasedPoint own;
  own.samples = span_of([&] { SampleTally(experiment, point).read(in, head.patch); });
  if (experiment.is_splitting()) {
    own.runs = own.samples.first(head.patch.runs() * sizeof(double));
    return own;
  }
  if (experiment.sends_runs()) {
    OutcomeTable table(experiment.outputs);
    table.resize(head.patch.runs());
    own.runs = span_of([&] { read_runs(in, experiment.outputs, experiment.scales(point), table); });
  }
  SeriesTally series(experiment);
  series.reset(point, head.patch);
  own.series = span_of([&] { series.read(in, head.holding); });
  return own;
}

}  // namespace

void convert_released_block(const Experiment& experiment, const Stored& block, Scheduler& scheduler,
                            Holdings& holdings) {
  const Range points = block.name().points;
  const Patch patch{block.name().samples, block.name().replicates};
  ByteReader::expect(points.count > 0 && Range{0, experiment.design.points()}.holds(points) &&
                     experiment.all_runs().holds(patch));
  const TallyHead head{patch, holding_of(experiment, patch, experiment.holds_every_run())};
  const auto name_at = [&](std::size_t point) {
    return head.name(Content::tally, experiment, key_of_point(experiment, point));
  };
  bool is_there = true;
  for (std::size_t point = points.first; is_there && point < points.end(); ++point)
    is_there = holdings.find(name_at(point).packed()) != nullptr;
  if (is_there) return;

  Bytes buffer;
  ByteReader in(block.load(buffer));
  std::vector<ReleasedPoint> parts;
  for (std::size_t point = points.first; point < points.end(); ++point)
    parts.push_back(read_released_point(in, experiment, point, head));
  while (!in.rest().empty()) {
    const auto point = in.get<std::uint64_t>();
    const auto sample = in.get<std::uint64_t>();
    ByteReader::expect(points.holds({point, 1}) && sample < experiment.design.samples());
    parts[point - points.first].warnings.add(in.get_text(), sample);
  }

  Bytes records;
  RecordWriter out(records, scheduler.seed());
  for (std::size_t point = points.first; const ReleasedPoint& own : parts) {
    const RecordName name = name_at(point++);
    if (experiment.sends_runs()) {
      out.add(RecordName::of(Content::runs, experiment, name.key, patch).packed(),
              [&](ByteWriter& record) { record.put_all(own.runs); });
    }
    out.add(name.packed(), [&](ByteWriter& record) {
      record.put(head);
      own.warnings.write(record);
      record.put_all(own.samples);
      record.put_all(own.series);
    });
  }
  for (Stored& one : scheduler.store(std::move(records))) holdings.add(std::move(one));
}

}  // namespace fadeout
