// The simplest way to put a method on the executor. The method is ordinary serial code that from
// time to time maps a list of inputs to their results. After a stop it runs again from its start,
// and every result that was stored comes back at once.
#pragma once

#include "parallel/executor.hpp"

namespace fadeout {

class Stages final : private Schedule {
 public:
  /// Calls method(stages) on a thread of its own. Returns false if it was stopped before its end.
  [[nodiscard]] static bool run(Executor& executor, const Job& job, BlockStore& store,
                                const std::function<void(Stages&)>& method);

  /// Returns what the job's workers make of each input, in the same order. `share_after` is about
  /// how much of the whole method is done by then, from 0 to 1. Throws Interrupted after a stop.
  std::vector<Bytes> map(std::vector<Bytes> inputs, double share_after);

 private:
  Stages() = default;

  std::optional<Task> next() override;
  [[nodiscard]] bool is_exhausted() const override { return has_ended_; }
  [[nodiscard]] std::uint64_t tasks_due() const override { return inputs_.size() - handed_out_; }
  [[nodiscard]] bool needs_results() const override { return true; }
  void note_result(const Block& block, std::span<const std::byte> result) override;
  [[nodiscard]] Progress progress() const override;

  BlockScheduler* scheduler_ = nullptr;
  std::uint64_t stage_ = 0;
  std::vector<Bytes> inputs_;
  std::vector<Bytes> results_;
  std::size_t handed_out_ = 0;
  std::size_t received_ = 0;
  std::uint64_t received_in_all_ = 0;
  double share_before_ = 0;
  double share_after_ = 0;
  bool has_ended_ = false;
};

}  // namespace fadeout
