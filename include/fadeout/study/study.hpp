// Loads a scenario and runs it, into a result file or into memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fadeout/scenario/error.hpp"
#include "fadeout/study/results.hpp"

namespace fadeout {

struct Progress {
  std::uint64_t runs = 0;  ///< the finished runs, including those of earlier attempts
  double share = 0;        ///< the finished share of the estimated work, from 0 to 1
};

struct RunOptions {
  /// The number of threads. With 0, the run uses as many as the environment and the affinity mask
  /// allow.
  int threads = 0;
  /// Whether to replace a result or a journal of another scenario, or run a finished study again.
  bool force = false;
  /// The run stops after this many seconds. With 0 there is no limit.
  double max_seconds = 0;
  /// The run stops once this is true. A signal handler may set it.
  const std::atomic<bool>* stop = nullptr;
  /// Both are called from the run's own threads, one call at a time.
  std::function<void(const std::string&)> on_message;
  std::function<void(const Progress&)> on_progress;
  /// Whether to keep what still holds of the output's result or journal, which may be from a
  /// smaller study.
  bool extend = false;
};

enum class Ending : std::uint8_t {
  finished,
  already_finished,  ///< the file was there, and is untouched
  stopped,           ///< running again resumes
};

/// A scenario that has been read. Bad input throws InputError; other failures throw
/// std::runtime_error.
class [[gnu::visibility("default")]] Study {
 public:
  /// Reads a scenario file. Each override is KEY=VALUE, as for `fadeout run --set`.
  static Study load(const std::filesystem::path& scenario,
                    const std::vector<std::string>& overrides = {});

  /// Reads TOML text instead of a file. Its tables are looked for from the working folder.
  static Study parse(const std::string& text, const std::vector<std::string>& overrides = {});

  /// Returns the scenario with its overrides and tables written in.
  [[nodiscard]] std::string text() const;

  /// Runs on this process's threads, without MPI.
  [[nodiscard]] Ending run(const std::filesystem::path& output, const RunOptions& options = {})
      const;

  /// Gives the same data sets as run() without touching the disk, so it cannot resume. Returns
  /// nothing if the run was stopped.
  [[nodiscard]] std::optional<Results> run_in_memory(const RunOptions& options = {}) const;

 private:
  struct State;
  explicit Study(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

}  // namespace fadeout
