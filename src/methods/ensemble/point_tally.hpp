// All the tallies of one point, and the records that hold them.
//
//     tally     head, warnings, samples, series, burden             The last three are plain.
//     summary   layout, the point's data sets, kept part
//     kept      1 or 0, warnings, and after a 1: head, samples, series, burden    These are packed.
//
// The kept part goes into the result too, so that more runs can be added to it later.
#pragma once

#include <map>

#include "methods/ensemble/burden_tally.hpp"
#include "methods/ensemble/record_name.hpp"
#include "methods/ensemble/series_tally.hpp"

namespace fadeout {

/// Warnings that arise while a setting is prepared to run, each with the first sample that caused
/// it.
class LateWarnings {
 public:
  void add(const std::string& text, std::uint64_t sample);
  void write(ByteWriter& out) const;
  void read(ByteReader& in);

  std::map<std::string, std::uint64_t> first_samples;
};

struct TallyHead {
  Patch patch;
  Holding holding;

  /// Names a record that has this tally.
  [[nodiscard]] RecordName name(Content content, const Experiment& experiment,
                                std::uint64_t key) const;
};

/// The parts of a summary's record.
struct SummaryView {
  /// These count bytes, from the start of the data sets.
  struct Layout {
    Range trajectories;
    std::uint64_t kept;
  };

  explicit SummaryView(std::span<const std::byte> record);

  std::span<const std::byte> data_sets;
  std::span<const std::byte> trajectories;
  std::span<const std::byte> kept;
};

/// Reads the start of a kept part, and returns the head of its tally if it has one.
std::optional<TallyHead> read_kept_head(ByteReader& in, LateWarnings& warnings);

/// Adds only the samples' part of a tally's or a summary's record.
void add_samples(SampleTally& samples, Content content, std::span<const std::byte> record);

class PointTally {
 public:
  /// `series` is reset. It is lent, since its memory is worth keeping from point to point.
  PointTally(const Experiment& experiment, std::size_t point, SeriesTally& series);

  /// Adds the record of a tally, or of a summary that has kept one.
  void add(Content content, std::span<const std::byte> record);

  /// These need every sample to have the same number of replicates.
  [[nodiscard]] TallyHead head() const;
  void write(ByteWriter& out) const;
  void write_kept(ByteWriter& out, bool with_tally) const;

  SampleTally samples;
  SeriesTally& series;
  BurdenTally burden;
  LateWarnings warnings;

 private:
  const Experiment& experiment_;
};

}  // namespace fadeout
