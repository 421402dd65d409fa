#include "methods/ensemble/ensemble.hpp"

#include <algorithm>

#include "methods/ensemble/assembler.hpp"
#include "methods/ensemble/job.hpp"

namespace fadeout {

Ensemble::Ensemble(const Experiment& experiment, std::vector<Cost> costs, Shard shard,
                   BlockStore& store)
    : experiment_(experiment),
      store_(store),
      partition_(experiment, std::move(costs), shard),
      schedule_(experiment, partition_, store.found()) {}

bool Ensemble::run(Executor& executor, const std::function<void()>& consume) {
  stop_ = &executor.stop();
  const auto consume_from = [&](BlockScheduler& scheduler) {
    scheduler_ = &scheduler;
    consume();
  };
  const bool is_one_block =
      !experiment_.is_sequential() && partition_.groups() == 1 && partition_.parts(0, 0) == 1;
  return executor.run(EnsembleJob(experiment_), schedule_, store_, consume_from, is_one_block);
}

std::vector<Record> Ensemble::wait_for_all() {
  std::vector<Record> records;
  while (const std::optional<Record> record = schedule_.next_in_order(*scheduler_)) {
    records.push_back(*record);
  }
  return records;
}

std::vector<std::string> Ensemble::assemble(ResultSink& sink,
                                            const std::function<void()>& after_block) {
  // With `precision`, the sizes of the data sets are known only once the last block is in.
  const std::vector<Record> awaited =
      experiment_.is_sequential() ? wait_for_all() : std::vector<Record>{};
  std::uint64_t replicates = experiment_.waves()[0];
  for (const Record& record : awaited)
    replicates = std::max(replicates, record.head.block.replicates.end());

  Assembler assembler(experiment_, replicates, sink, *stop_);
  Bytes result;
  const auto add = [&](const Record& record) {
    stop_->poll();
    store_.fetch(record, result);
    store_.release(record);
    assembler.add(record.head.block, result);
    after_block();
  };
  std::ranges::for_each(awaited, add);
  while (const std::optional<Record> record = schedule_.next_in_order(*scheduler_)) add(*record);
  return assembler.finish();
}

}  // namespace fadeout
