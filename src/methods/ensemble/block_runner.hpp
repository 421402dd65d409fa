// Simulates the blocks of an ensemble, and tallies them.
#pragma once

#include <deque>

#include "methods/ensemble/packed_tallies.hpp"
#include "methods/ensemble/point_tally.hpp"
#include "methods/ensemble/setting_maker.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

/// The same runs of some points, which one task simulates.
struct RunBlock {
  std::vector<std::uint64_t> points;
  Patch patch;

  [[nodiscard]] std::uint64_t runs() const { return points.size() * patch.runs(); }
  static auto fields(auto& self) { return std::tie(self.points, self.patch); }
};

class BlockRunner {
 public:
  /// Takes the content of a point's two records. `runs` is empty unless Experiment::sends_runs().
  using OnPoint = std::function<void(std::size_t point, std::span<const std::byte> runs,
                                     std::span<const std::byte> tally)>;

  /// With `pack` false, each setting (one sample at one point) runs by itself instead of sharing a
  /// batch with others. The results are the same either way.
  BlockRunner(const Experiment& experiment, const StopSource& stop, bool pack = true);

  void run(const RunBlock& block, const OnPoint& on_point);

 private:
  /// What is known of a point of the block apart from its runs, by sample.
  struct Findings {
    std::vector<Baseline> baselines;
    std::vector<double> place_rates;
    std::vector<double> fits;
    std::vector<Accounts> accounts;
    LateWarnings warnings;
    std::vector<double> values;     // Under splitting, these are of the latest sample,
    std::vector<double> estimates;  // and these of each repeat.
  };

  StreamKey prepare(std::size_t position, std::size_t sample);
  Values settle(std::size_t position, std::size_t sample);
  // The points at some `positions` of the block run together, and may share their past.
  void open(Range positions, std::uint64_t runs_in_replicate);
  void simulate(Range positions, std::size_t sample, std::uint64_t runs_in_replicate);
  void count(Range positions);
  void count_packed();
  void split(Range positions);
  /// Splits the first of `left` and all that share a past with it, and takes them off the list.
  void split_alike(std::vector<std::size_t>& left, std::size_t sample);
  void begin_tally(ByteWriter& out, std::size_t position, const Holding& holding) const;
  void write_baselines(ByteWriter& out, std::size_t position) const;
  void hand_over(std::size_t position, std::size_t first_row, SeriesTally& series);
  void hand_over_estimates(std::size_t position, std::size_t first_row, SeriesTally& series);

  const Experiment& experiment_;
  const StopSource& stop_;
  std::unique_ptr<System> system_;
  std::unique_ptr<Packer> packer_;  // It is null unless the kernel packs settings.
  SettingMaker settings_;
  OutcomeTable outcomes_;
  std::deque<SeriesTally> series_;  // for the points that run together
  BurdenTally burden_;
  PackedTallies packed_series_;

  // These belong to the block that is running.
  RunBlock block_;
  OnPoint on_point_;
  std::vector<Findings> findings_;
  Bytes runs_;
  Bytes tally_;
};

}  // namespace fadeout
