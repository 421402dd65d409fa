// One point's figures for each place of a region, pooled over its samples and replicates.
#pragma once

#include <span>
#include <vector>

#include "methods/ensemble/sample_tally.hpp"
#include "parallel/bytes.hpp"

namespace fadeout {

/// It is empty, and takes no bytes in a block's result, unless the scenario has places.
class PlaceTally {
 public:
  explicit PlaceTally(const Experiment& experiment);

  void reset(const TallyScales& scales);

  void add_prevalence(std::size_t snapshot, std::span<const double> by_place);
  /// `outcome` is a position in OutputSpec::by_place.
  void add_outcome(std::size_t outcome, std::span<const double> by_place);

  void write(ByteWriter& out, Form form) const;
  void read(ByteReader& in, Form form);

  // These give means, once all `runs` runs of the point are in.
  [[nodiscard]] std::vector<double> prevalence_by_day(std::size_t place, std::uint64_t runs) const;
  [[nodiscard]] std::vector<double> outcome_by_place(std::size_t outcome, std::uint64_t runs) const;

 private:
  std::span<UInt128> row(std::size_t index) {
    return std::span(sums_).subspan(index * places_, places_);
  }

  std::size_t places_;
  std::size_t snapshots_;
  std::span<const PlaceOutcome> outcomes_;
  FixedPointScale share_{1};
  std::vector<FixedPointScale> scales_;  // of the outcomes
  std::vector<UInt128> sums_;  // a row by place for each output day, and then for each outcome
};

}  // namespace fadeout
