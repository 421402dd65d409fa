#include <sys/resource.h>

#include "analysis/stored_files.hpp"
#include "cli/commands.hpp"
#include "cli/overview.hpp"
#include "study/merge.hpp"

namespace fadeout {
namespace {

/// Raises the limit on open files, because every shard is open at once.
void allow_many_files() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

int merge(const Arguments& arguments) {
  const Format format = arguments.format();
  const std::optional<std::string> output = arguments.text("output");
  if (!output) throw InputError("name the result file: fadeout merge -o FILE.h5 SHARD...");
  allow_many_files();
  const std::vector<std::string>& shards = arguments.operands();
  const bool wrote = merge_shards({{shards.begin(), shards.end()},
                                   *output,
                                   arguments.has("force"),
                                   arguments.command_line(),
                                   [](const std::string& text) { tell("warning: " + text); }});
  if (!arguments.has("quiet")) tell(wrote ? "wrote " + *output : *output + " is already finished");
  const StoredFiles files({&*output, 1});
  for (const StoredStudy* study : files.studies) print_overview(*study, format);
  for (const StoredFiles::Solved& solved : files.solved) print_solutions(solved.study, format);
  return success;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "SHARD...",
          "Join the shards of a study into the file that one run would give.",
          "A shard is a part of a study that ran as a job of its own, with --shard.",
          "fadeout merge -o kankiya.h5 kankiya.shard-*.h5",
          {{"output,o", "FILE.h5", "the result file"},
           {"quiet", nullptr, "print only the answer"},
           force_option,
           format_option},
          merge};
}

}  // namespace fadeout
