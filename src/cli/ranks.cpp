#include "cli/ranks.hpp"

#include <algorithm>
#include <array>
#include <csignal>

#include "cli/commands.hpp"
#include "methods/registry.hpp"
#include "parallel/coordinator.hpp"
#include "parallel/serve.hpp"
#include "results/hdf5/startup.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// The job ends with the last of these statuses that any of its commands had.
constexpr std::array by_severity{success, resumable, bad_input, failure};

struct RankRequest {
  RankCommand command;
  int threads = 0;
};

std::uint64_t checksum_of(const Words& words) {
  Bytes bytes;
  for (const std::string& word : words) ByteWriter(bytes).put_text(word);
  return checksum(bytes, 0);
}

/// Reads what this rank was asked to do. It reports no bad usage, which the first of the ranks with
/// these words does later.
RankRequest request_of(const Command& command, const Words& words) try {
  const Arguments arguments(command, words, nullptr);
  if (arguments.has("help")) return {{checksum_of(words)}};
  const fs::path scenario = arguments.operands()[0];
  Words study = arguments.texts("set");
  study.insert(study.end(), {command.name, scenario.string()});
  for (const char* option : {"shard", "revision", "samples", "draws"}) {
    study.push_back(arguments.text(option).value_or(""));
  }
  RankRequest request{{checksum_of(study)}, arguments.threads()};
  // A rank on a node without the study's files starts in some other folder, which means nothing.
  if (std::error_code ignored; !exists(scenario, ignored)) return request;
  // The default output takes its name from the command, the scenario and the shard.
  const std::string name = arguments.text("output").value_or(fmt::format(
      "{} {} {}", command.name, scenario.stem().string(), arguments.text("shard").value_or("")));
  request.command.output = checksum_of({fs::absolute(name).lexically_normal().string()});
  return request;
} catch (const std::exception&) {
  return {{checksum_of(words)}};
}

std::unique_ptr<Communicator> join_unless_declined(const Words& words) {
  const auto options_end = std::ranges::find(words, "--");
  if (std::find(words.begin(), options_end, "--no-mpi") != options_end) return nullptr;
  const Launch launch = find_launch();
  if (launch.is_alone()) return nullptr;
  // A parallel HDF5 that starts after MPI calls it, from a thread that must not.
  start_hdf5();
  // Ctrl-C must be able to end a wait for ranks that never come.
  static_cast<void>(std::signal(SIGINT, SIG_DFL));
  std::unique_ptr<Communicator> communicator = join_ranks(launch);
  stop_on_signals();
  return communicator;
}

}  // namespace

int run_on_ranks(const Command& command, const Words& words,
                 const std::function<int(Coordinator*)>& lead) {
  const std::atomic<bool>& stop = stop_on_signals();
  // The other ranks must be found before anything can fail, or each would report the same error.
  const std::unique_ptr<Communicator> communicator = join_unless_declined(words);
  if (!communicator) return lead(nullptr);

  const bool is_first = communicator->rank() == 0;
  RankRequest request = request_of(command, words);
  request.command.words = checksum_of(words);
  const RankGroups groups = group_ranks(communicator->gather(request.command));
  int status = success;
  if (groups.conflict) {
    status = bad_input;
    if (is_first) {
      tell(fmt::format(
          "error: ranks {} and {} were given different studies for the same output; give every "
          "rank the same arguments, or give each study its own --output",
          groups.conflict->first, groups.conflict->second));
    }
  } else {
    if (is_first && groups.split_by_folder) {
      tell(fmt::format(
          "warning: ranks {} and {} were given the same command, but their working folders differ, "
          "so "
          "the job is split, and each part runs the whole study into a file of its own; to join "
          "them, give --output as a full path, or start in a folder that all hosts have",
          groups.split_by_folder->first, groups.split_by_folder->second));
    }
    communicator->split(groups);
    if (communicator->rank() > 0) {
      serve(*communicator, read_job, request.threads, stop);
    } else {
      Coordinator coordinator(*communicator);
      status = lead(&coordinator);
    }
  }
  // Launchers combine unequal statuses in their own ways, so only one process reports any.
  const auto status_of = [](int severity) -> int {
    return by_severity.at(static_cast<std::size_t>(severity));
  };
  const int worst = communicator->finish(
      static_cast<int>(std::ranges::find(by_severity, status) - by_severity.begin()), status_of);
  return is_first ? status_of(worst) : success;
}

}  // namespace fadeout
