// The journal of a method that runs in stages, such as a fit.
#pragma once

#include "parallel/executor.hpp"
#include "parallel/journal.hpp"
#include "scenario/scenario.hpp"
#include "study/revision.hpp"

namespace fadeout {

/// Such a method may be run again with other input beside the same output. With the input's
/// checksum in its name, its journal can neither block another job nor replace the journal of one.
class StagedJournal {
 public:
  /// Writes all that decides a method's tasks, except the results revision.
  using Input = std::function<void(ByteWriter&)>;

  /// Returns the input of a method that needs nothing but its scenario, which must outlive it.
  static Input input_of(const Scenario& scenario);

  /// Opens the journal beside `output`, and says if it resumes. If `output` is empty, the work
  /// stays in memory.
  StagedJournal(const Input& input, const Scenario& scenario, Shard shard,
                const std::filesystem::path& output, Executor& executor);

  /// Returns the journal that this input has beside `output`, of the latest revision that has one.
  static std::optional<BegunWork> find(const Input& input, Shard shard,
                                       const std::filesystem::path& output);

  /// Returns method(journal), which is empty after a stop. Bad input removes the journal, since the
  /// same job would fail again.
  template <class Method>
  auto run(const Method& method) {
    if (!journal_) return method(nullptr);
    try {
      auto result = method(&*journal_);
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
