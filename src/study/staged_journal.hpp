// The journal of a method that runs in stages, such as a fit.
#pragma once

#include "parallel/executor.hpp"
#include "parallel/journal.hpp"

namespace fadeout {

/// Such a method may be run again with other input beside the same output. With the job's checksum
/// in its name, its journal can neither block another job nor replace the journal of one.
class StagedJournal {
 public:
  /// Opens the journal beside `output`, and says if it resumes. `source` names the scenario. If
  /// `output` is empty, the work stays in memory.
  StagedJournal(const Job& job, Shard shard, const std::filesystem::path& output,
                const std::string& source, Executor& executor);

  /// Returns method(store), which is empty after a stop. Bad input removes the journal, since the
  /// same job would fail again.
  template <class Method>
  auto run(const Method& method) {
    if (!journal_) {
      MemoryStore store;
      return method(store);
    }
    try {
      auto result = method(*journal_);
      if (!result) journal_->sync();
      return result;
    } catch (const InputError&) {
      remove();
      throw;
    }
  }

  /// Call this once the result is saved.
  void remove() const {
    if (journal_) journal_->remove();
  }

 private:
  std::optional<OutputLock> lock_;
  std::optional<Journal> journal_;
};

}  // namespace fadeout
