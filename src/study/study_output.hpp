// The file that a study writes, and the journal that it keeps beside it until the file is whole.
#pragma once

#include "methods/ensemble/ensemble.hpp"
#include "parallel/file.hpp"
#include "results/catalogue.hpp"

namespace fadeout {

class StudyOutput {
 public:
  /// Locks the output. `text` is the resolved scenario.
  StudyOutput(const Experiment& experiment, const std::string& text,
              const std::filesystem::path& output, Shard shard, Executor& executor)
      : experiment_(experiment), text_(text), shard_(shard), executor_(executor), file_(output) {}

  /// Calls method(ensemble), which must end by calling write(). Returns false if it was stopped
  /// first. Bad input leaves no journal, unless that holds work worth keeping.
  [[nodiscard]] bool run(Journal& journal, const std::function<void(Ensemble&)>& method);

  /// Finishes the ensemble and writes the result or the shard. provenance() is given the warnings
  /// that arose in the runs.
  void write(Ensemble& ensemble,
             const std::function<Provenance(std::vector<std::string>)>& provenance);

 private:
  [[nodiscard]] bool holds_work() const;

  const Experiment& experiment_;
  const std::string& text_;
  Shard shard_;
  Executor& executor_;
  AtomicOutputFile file_;
  Journal* journal_ = nullptr;  // It is set during run().
};

}  // namespace fadeout
