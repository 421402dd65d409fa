#include "methods/ensemble/schedule.hpp"

#include <set>

namespace fadeout {

EnsembleSchedule::EnsembleSchedule(const Experiment& experiment, const Partition& partition,
                                   std::span<const Record> found)
    : experiment_(experiment),
      partition_(partition),
      first_wave_left_(partition.first_wave_blocks()),
      waves_run_(partition.groups(), experiment.is_sequential() ? 0 : 1) {
  std::set<Block> seen;
  for (const Record& record : found) {
    if (seen.insert(record.head.block).second) note_computed(record.head.block);
  }
}

std::optional<Task> EnsembleSchedule::next() {
  if (!later_waves_.empty()) {
    const BlockId id = later_waves_.front();
    if (++later_waves_.front().part == partition_.parts(id.group, id.wave)) {
      later_waves_.pop_front();
    }
    return Task{partition_.block(id)};
  }
  while (first_wave_.group < partition_.groups()) {
    const BlockId id = first_wave_;
    if (++first_wave_.part == partition_.parts(id.group, 0)) first_wave_ = {id.group + 1};
    if (!partition_.is_mine(id)) continue;
    if (first_wave_left_ > 0) --first_wave_left_;
    if (experiment_.is_sequential() && id.part == 0) {
      open_.emplace(id.group, OpenPoint{{experiment_, id.group}});
    }
    return Task{partition_.block(id)};
  }
  return std::nullopt;
}

bool EnsembleSchedule::is_exhausted() const {
  return first_wave_.group == partition_.groups() && open_.empty();
}

void EnsembleSchedule::note_computed(const Block& block) {
  runs_ += block.runs();
  work_done_ += partition_.work(block);
}

void EnsembleSchedule::note_result(const Block& block, std::span<const std::byte> result) {
  const std::size_t point = block.points.first;
  OpenPoint& open = open_.at(point);
  ByteReader in(result);
  open.tally.read(in, block);

  const std::vector<std::uint64_t>& waves = experiment_.waves();
  const std::uint64_t replicates = waves[open.wave];
  const Range samples{0, experiment_.design.samples()};
  if (open.tally.runs() < replicates * samples.count) return;
  if (++open.wave < waves.size() && !open.tally.is_precise()) {
    later_waves_.push_back({point, open.wave});
    return;
  }
  waves_run_[point] = static_cast<std::uint8_t>(open.wave);
  work_saved_ += partition_.work({block.points, samples, {replicates, waves.back() - replicates}});
  open_.erase(point);
}

Progress EnsembleSchedule::progress() const {
  return {runs_, work_done_ / std::max({partition_.total_work() - work_saved_, work_done_, 1.0})};
}

std::optional<Record> EnsembleSchedule::next_in_order(BlockScheduler& scheduler) {
  for (BlockId& id = in_order_; id.group < partition_.groups();) {
    const bool is_mine = partition_.is_mine(id);
    std::size_t waves = 0;
    scheduler.wait_until([&] {
      waves = waves_run_[id.group];
      return waves > 0 || !is_mine;
    });
    if (id.wave == waves) {
      id = {id.group + 1};
      continue;
    }
    const Block block = partition_.block(id);
    if (++id.part == partition_.parts(id.group, id.wave)) id = {id.group, id.wave + 1};
    if (is_mine) return scheduler.wait_for(block);
  }
  return std::nullopt;
}

}  // namespace fadeout
