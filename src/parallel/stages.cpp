#include "parallel/stages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fadeout {

bool Stages::run(Executor& executor, const Job& job, BlockStore& store,
                 const std::function<void(Stages&)>& method) {
  Stages stages;
  return executor.run(job, stages, store, [&](BlockScheduler& scheduler) {
    stages.scheduler_ = &scheduler;
    method(stages);
    scheduler.update([&] { stages.has_ended_ = true; });
  });
}

std::vector<Bytes> Stages::map(std::vector<Bytes> inputs, double share_after) {
  scheduler_->update([&] {
    ++stage_;
    inputs_ = std::move(inputs);
    results_.assign(inputs_.size(), {});
    handed_out_ = received_ = 0;
    share_before_ = std::exchange(share_after_, std::max(share_after, share_after_));
  });
  scheduler_->wait_until([&] { return received_ == inputs_.size(); });
  return std::move(results_);
}

// A block is named by its stage, its position and the checksum of its input, so a stored result is
// never taken for that of another input.
std::optional<Task> Stages::next() {
  if (handed_out_ == inputs_.size()) return std::nullopt;
  Bytes& input = inputs_[handed_out_];
  return Task{{{stage_, 1}, {handed_out_++, 1}, {checksum(input, 0), 1}}, std::move(input)};
}

void Stages::note_result(const Block& block, std::span<const std::byte> result) {
  results_[block.samples.first].assign(result.begin(), result.end());
  ++received_;
  ++received_in_all_;
}

Progress Stages::progress() const {
  const double along =
      inputs_.empty() ? 1 : static_cast<double>(received_) / static_cast<double>(inputs_.size());
  return {received_in_all_, has_ended_ ? 1 : std::lerp(share_before_, share_after_, along)};
}

}  // namespace fadeout
