#include "parallel/scheduler.hpp"

namespace fadeout {

BlockScheduler::BlockScheduler(const Experiment& experiment, const Partition& partition,
                               Journal& journal, const StopSource& stop)
    : experiment_(experiment),
      partition_(partition),
      journal_(journal),
      stop_(stop),
      fresh_left_(partition.first_round_blocks()),
      rounds_run_(partition.groups(), experiment.is_sequential() ? 0 : 1) {
  for (const Record& record : journal.found()) {
    if (finished_.emplace(record.head.block, record).second) count(record.head.block);
  }
}

void BlockScheduler::count(const Block& block) {
  runs_ += block.runs();
  work_done_ += partition_.work(block);
}

// Nobody notifies on a halt, so no wait is long.
void BlockScheduler::wait(std::unique_lock<std::mutex>& lock) {
  changed_.wait_for(lock, std::chrono::milliseconds(50));
}

std::optional<BlockId> BlockScheduler::next_id() {
  if (!later_rounds_.empty()) {
    const BlockId id = later_rounds_.front();
    if (++later_rounds_.front().part == partition_.parts(id.group, id.round))
      later_rounds_.pop_front();
    return id;
  }
  while (fresh_.group < partition_.groups()) {
    const BlockId id = fresh_;
    if (++fresh_.part == partition_.parts(id.group, 0)) fresh_ = {id.group + 1};
    if (!partition_.is_mine(id)) continue;
    if (fresh_left_ > 0) --fresh_left_;
    return id;
  }
  return std::nullopt;
}

std::optional<Block> BlockScheduler::next_open_block() {
  Bytes result;
  while (!stop_.is_requested()) {
    const std::optional<BlockId> id = next_id();
    if (!id) break;
    const Block block = partition_.block(*id);
    const auto found = finished_.find(block);
    if (found == finished_.end()) {
      ++in_hand_;
      return block;
    }
    if (!experiment_.is_sequential()) continue;
    journal_.fetch(found->second, result);
    judge(block, result);
  }
  return std::nullopt;
}

void BlockScheduler::judge(const Block& block, std::span<const std::byte> result) {
  const std::size_t point = block.points.first;
  auto entry = open_.find(point);
  if (entry == open_.end()) entry = open_.emplace(point, OpenPoint{{experiment_, point}}).first;
  OpenPoint& open = entry->second;
  ByteReader in(result);
  open.tally.read(in, block);

  const std::vector<std::uint64_t>& rounds = experiment_.rounds();
  const std::uint64_t replicates = rounds[open.round];
  const Range samples{0, experiment_.design.samples()};
  if (open.tally.runs() < replicates * samples.count) return;
  if (++open.round < rounds.size() && !open.tally.is_precise()) {
    later_rounds_.push_back({point, open.round});
  } else {
    rounds_run_[point] = static_cast<std::uint8_t>(open.round);
    work_saved_ +=
        partition_.work({block.points, samples, {replicates, rounds.back() - replicates}});
    open_.erase(entry);
  }
  changed_.notify_all();
}

std::optional<Block> BlockScheduler::take() {
  std::unique_lock lock(mutex_);
  for (;; wait(lock)) {
    if (std::optional<Block> block = next_open_block()) return block;
    if (stop_.is_requested() || !experiment_.is_sequential() || in_hand_ == 0) return std::nullopt;
  }
}

std::optional<Block> BlockScheduler::try_take(std::uint64_t spare) {
  const std::scoped_lock lock(mutex_);
  return fresh_left_ < spare ? std::nullopt : next_open_block();
}

void BlockScheduler::finish(const Block& block, std::span<const std::byte> result) {
  const Record record = journal_.append(block, result);
  const std::scoped_lock lock(mutex_);
  finished_.emplace(block, record);
  --in_hand_;
  count(block);
  if (experiment_.is_sequential()) judge(block, result);
  changed_.notify_all();
}

bool BlockScheduler::is_complete() const {
  const std::scoped_lock lock(mutex_);
  return fresh_.group == partition_.groups() && later_rounds_.empty() && in_hand_ == 0;
}

std::optional<Record> BlockScheduler::next_in_order() {
  std::unique_lock lock(mutex_);
  for (BlockId& id = in_order_; id.group < partition_.groups(); stop_.poll()) {
    const std::size_t rounds = rounds_run_[id.group];
    const bool foreign = !partition_.is_mine(id);
    if (rounds == 0 ? foreign : id.round == rounds) {
      id = {id.group + 1};
      continue;
    }
    const auto found = finished_.find(partition_.block(id));
    if (!foreign && (rounds == 0 || found == finished_.end())) {
      wait(lock);
      continue;
    }
    if (++id.part == partition_.parts(id.group, id.round)) id = {id.group, id.round + 1};
    if (!foreign) return found->second;
  }
  return std::nullopt;
}

BlockScheduler::Standing BlockScheduler::standing() const {
  const std::scoped_lock lock(mutex_);
  return {runs_, work_done_ / std::max({partition_.total_work() - work_saved_, work_done_, 1.0})};
}

}  // namespace fadeout
