// What has been seen of one run. It is copied with the run where two strategies part, and reported
// at the end.
#pragma once

#include <vector>

#include "individuals/village.hpp"
#include "simulation/system.hpp"

namespace fadeout::individuals {

/// A place on an output day.
struct PlaceReading {
  double people;
  double positive;
  double infected;
  double net_users;
  Hypnozoites hypnozoites;
  Totals totals;
};

struct PlaceEnd {
  bool is_free;
  bool is_eliminated;
};

struct RunEnd : PlaceEnd {
  bool is_declared;  ///< whether no indigenous case was reported in the time for elimination
  bool has_lost_mosquitoes;
};

class RunLog {
 public:
  /// `outputs` must outlive the run.
  void start(const OutputSpec& outputs, double people, double positive);

  [[nodiscard]] double peak() const { return peak_; }
  [[nodiscard]] bool is_output_day(int day) const { return outputs_->days[snapshot_] == day; }

  void add_positive(double people) { peak_ = std::max(peak_, people); }
  void add_bites(double bites) {
    bites_ += bites;
    ++days_;
  }

  /// Takes the readings of an output day. `first_band` has each place's counts in the first band of
  /// age, if there is one.
  void add_reading(std::span<const PlaceReading> places, std::span<const BandCounts> bands,
                   std::span<const BandCounts> first_band, bool by_place);

  /// Hands over the readings and the outcomes, after the last day's reading.
  void report(const Batch& batch, std::size_t run, std::int32_t fadeout_day, const RunEnd& region,
              std::span<const PlaceEnd> places) const;

 private:
  const OutputSpec* outputs_ = nullptr;
  double people_ = 0;
  double first_positive_ = 0;
  double peak_ = 0;
  std::size_t snapshot_ = 0;
  double bites_ = 0;  // since the previous output day
  int days_ = 0;
  Totals logged_;                 // up to the previous output day
  std::vector<double> readings_;  // by snapshot, then by channel
  std::vector<double> by_place_;  // prevalence by snapshot, then by place
  std::vector<Totals> place_totals_;
};

}  // namespace fadeout::individuals
