// A study from its scenario to its file, on rank 0 or alone.
#pragma once

#include "fadeout/study/study.hpp"
#include "parallel/mpi_protocol.hpp"

namespace fadeout {

struct Job {
  RunOptions options;
  std::filesystem::path output;
  Shard shard;
  std::string command;
  Coordinator* coordinator = nullptr;  ///< null without MPI
  /// Whose numbers to give. By default those of work already begun, and otherwise the latest.
  std::optional<int> revision{};
};

Ending run_study(const Experiment& experiment, const Job& job);

}  // namespace fadeout
