// Blocks in, results out: the only code that runs kernels.
#pragma once

#include <optional>

#include "methods/ensemble/point_tallies.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "methods/ensemble/series_tally.hpp"
#include "parallel/stop_source.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

/// One thread's memory.
class Worker {
 public:
  /// With `pack` false, every setting runs by itself. The results are the same either way.
  Worker(const Experiment& experiment, const StopSource& stop, bool pack = true);

  /// For each point in turn the result has the samples' moments, the runs if they are kept, and the
  /// series; under splitting, just the estimates. It is valid until the next call.
  std::span<const std::byte> run(const Block& block);

 private:
  StreamKey prepare(std::size_t point, std::size_t sample, std::uint64_t replicate);
  void count(std::size_t point, const Block& block, ByteWriter& out);
  void count_packed(const Block& block, ByteWriter& out);
  void write_point(std::size_t point, const Block& block, std::span<const Outcome> outcomes,
                   SeriesTally& series, ByteWriter& out);
  void split(std::size_t point, const Block& block, ByteWriter& out);

  const Experiment& experiment_;
  const StopSource& stop_;
  std::unique_ptr<System> system_;
  std::unique_ptr<Packer> packer_;  // null unless the kernel packs settings
  std::vector<double> values_;
  std::vector<Outcome> outcomes_;
  OutcomeColumns columns_;
  SeriesTally series_;
  PointTallies packed_series_;
  Bytes result_;
};

/// Where a rank's threads get their blocks and leave their results.
class BlockQueue {
 public:
  virtual ~BlockQueue() = default;

  /// Waits for a block. Returns none once no more can come, or the run is halted.
  virtual std::optional<Block> take() = 0;
  virtual void finish(const Block& block, std::span<const std::byte> result) = 0;
};

/// Works through the queue on a team of threads. An error raises `stop`.
void work(const Experiment& experiment, BlockQueue& queue, int threads, StopSource& stop);

}  // namespace fadeout
