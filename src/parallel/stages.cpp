#include "parallel/stages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fadeout {

Stages::Stages(Scheduler& scheduler, Journal* journal) : scheduler_(scheduler) {
  if (journal == nullptr) return;
  for (const Stored& stored : journal->take_found()) found_.emplace(stored.name(), stored);
}

bool Stages::run(Executor& executor, const Job& job, Journal* journal,
                 const std::function<void(Stages&)>& method) {
  return executor.run(job, journal, [&](Scheduler& scheduler) {
    Stages stages(scheduler, journal);
    scheduler.set_progress({});
    method(stages);
    scheduler.set_progress({stages.received_, 1});
  });
}

std::vector<Bytes> Stages::map(const std::vector<Bytes>& inputs, double share_after) {
  ++stage_;
  const double share_before = std::exchange(share_, std::max(share_after, share_));
  std::vector<Bytes> results(inputs.size());
  Bytes buffer;
  double done = 0;
  const auto receive = [&](std::size_t position, const Stored& stored) {
    const std::span<const std::byte> result = stored.load(buffer);
    results[position].assign(result.begin(), result.end());
    scheduler_.set_progress({++received_, std::lerp(share_before, share_,
                                                    ++done / static_cast<double>(inputs.size()))});
  };
  for (std::size_t position = 0; position < inputs.size(); ++position) {
    // With the input's checksum in its name, a stored result is never taken for that of another
    // input.
    const Block name{{stage_, 1}, {position, 1}, {checksum(inputs[position], 0), 1}};
    if (const auto found = found_.extract(name)) {
      receive(position, found.mapped());
      continue;
    }
    Bytes task;
    ByteWriter(task).put(name);
    ByteWriter(task).put_all(std::span(inputs[position]));
    scheduler_.submit(std::move(task), [&receive, position](const std::vector<Stored>& records) {
      receive(position, records.at(0));
    });
  }
  scheduler_.wait_for_all();
  return results;
}

}  // namespace fadeout
