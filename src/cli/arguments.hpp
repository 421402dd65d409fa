// One command's options, and what every command does with them.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/printer.hpp"
#include "fadeout/study/study.hpp"
#include "parallel/block.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

struct Option {
  const char* name;   ///< the long name and any short one, as in "output,o"
  const char* value;  ///< the value's name in the help, such as "FILE"; null for a switch
  const char* help;
  bool repeats = false;
};

inline constexpr Option set_option{"set", "KEY=VALUE",
                                   "replace a value of the scenario, as in mda.coverage=0.7", true};
inline constexpr Option format_option{"format", "FORMAT", "table (the default), csv or json"};
inline constexpr Option threads_option{
    "threads", "N", "the cores that each process uses; by default all that it may"};

inline constexpr Option quiet_option{"quiet", nullptr, "show no progress"};
inline constexpr Option force_option{
    "force", nullptr, "start again, and replace any result or stopped run of that name"};
inline constexpr Option shard_option{
    "shard", "K/N", "run only part K of N, counting from 0; `fadeout merge` joins them"};
inline constexpr Option max_time_option{
    "max-time", "SECONDS", "stop after this time, with exit status 75, to resume later"};
inline constexpr Option no_mpi_option{"no-mpi", nullptr,
                                      "work alone, even if mpirun or srun started this process"};
inline constexpr Option status_file_option{"status-file", "FILE",
                                           "write the exit status here too, for a job script"};
inline constexpr Option revision_option{
    "revision", "N", "use the random numbers of an earlier release, to repeat its result"};

class Arguments;
class Coordinator;

struct Command {
  const char* name;
  const char* operands;  ///< as in the usage line: "FILE.h5 TABLE", "[NAME]" or "SHARD..."
  const char* purpose;
  const char* details;
  const char* example;
  std::vector<Option> options;
  std::function<int(const Arguments&)> run;
  bool uses_ranks = false;  ///< whether it shares its work with the other ranks under MPI

  [[nodiscard]] std::string help() const;
};

class Arguments {
 public:
  /// `words` follow the command's name. Bad usage is an InputError.
  Arguments(const Command& command, const std::vector<std::string>& words,
            Coordinator* coordinator);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  [[nodiscard]] std::optional<std::string> text(const std::string& option) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& option) const;

  /// Returns the option's value or the parameter's default. The parameter's key is the option's
  /// name.
  [[nodiscard]] double number(const Parameter& option) const;

  /// Returns the position of the option's value among `choices`, or `fallback`.
  [[nodiscard]] std::size_t choice(const std::string& option, std::span<const std::string> choices,
                                   std::size_t fallback) const;

  [[nodiscard]] Format format(Format fallback = Format::table) const;
  [[nodiscard]] int threads() const;

  /// Returns the threads, the time limit and the stop flag of a command that runs on the executor.
  [[nodiscard]] RunOptions run_options() const;

  /// Returns null unless there are other ranks to work with.
  [[nodiscard]] Coordinator* coordinator() const { return coordinator_; }

  [[nodiscard]] Shard shard() const;
  [[nodiscard]] std::optional<int> revision() const;

  /// Returns the --output, or else the first operand's name with `suffix`, the shard and ".h5".
  [[nodiscard]] std::filesystem::path output(std::string_view suffix, const Shard& shard) const;

  /// Reads the first operand as a scenario, and applies the --set options.
  [[nodiscard]] Scenario scenario() const;

  /// Does the same, but throws Interrupted if the run is to stop. It takes its time off the limit.
  [[nodiscard]] Scenario scenario(RunOptions& options) const;

  /// Returns the command line, quoted so that it can be pasted into a shell.
  [[nodiscard]] const std::string& command_line() const { return command_line_; }

 private:
  std::map<std::string, std::vector<std::string>> values_;  // by option; a switch has none
  std::vector<std::string> operands_;
  std::string command_line_;
  Coordinator* coordinator_;
};

}  // namespace fadeout
