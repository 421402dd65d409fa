#include "study/merge.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/output.hpp"
#include "study/shard_file.hpp"
#include "study/solve.hpp"
#include "study/study_output.hpp"

namespace fadeout {
namespace {

using Shards = std::deque<ShardFile>;

/// Returns what the shards of one study mostly have in common.
auto study_of(const ShardFile& shard) {
  const Identity& own = shard.identity();
  return std::tuple(own.scenario_sum, own.shard.count, own.revision);
}

/// Each shard has the numbers of all revisions from its own to the one that it was run under.
bool have_a_revision_in_common(const ShardFile& one, const ShardFile& other) {
  return std::cmp_less_equal(one.identity().revision, run_revision_of(other.file())) &&
         std::cmp_less_equal(other.identity().revision, run_revision_of(one.file()));
}

/// Lists the indices of the missing shards, as in "0, 3 to 7 and 9".
std::string missing_indices(const std::map<std::uint64_t, const ShardFile*>& present,
                            std::uint64_t count) {
  std::vector<std::string> gaps;
  std::uint64_t next = 0;
  const auto gap_before = [&](std::uint64_t index) {
    if (index > next + 2) gaps.push_back(fmt::format("{} to {}", next, index - 1));
    for (; index <= next + 2 && next < index; ++next) gaps.push_back(std::to_string(next));
    next = index + 1;
  };
  for (const auto& [index, shard] : present) gap_before(index);
  gap_before(count);
  return gaps.empty() ? "" : listed(gaps, "and");
}

/// Throws InputError unless the files hold every shard of one study exactly once. That study is the
/// one that most of the files belong to.
void check_set(const Shards& shards) {
  std::map<decltype(study_of(shards[0])), int> votes;
  for (const ShardFile& shard : shards) ++votes[study_of(shard)];
  const ShardFile& usual = *std::ranges::max_element(
      shards, {}, [&](const ShardFile& one) { return votes[study_of(one)]; });
  const Identity& study = usual.identity();

  std::string problems;
  std::map<std::uint64_t, const ShardFile*> present;
  for (const ShardFile& shard : shards) {
    const Identity& own = shard.identity();
    const std::string& path = shard.file().path();
    const bool has_other_numbers = !have_a_revision_in_common(shard, usual);
    if (own.scenario_sum != study.scenario_sum || own.shard.count != study.shard.count ||
        has_other_numbers) {
      problems += fmt::format("\n  {} is foreign: it is from {} than {}", path,
                              own.scenario_sum != study.scenario_sum ? "another scenario"
                              : has_other_numbers                    ? "a build with other results"
                                                  : "a split into another number of shards",
                              usual.file().path());
      if (own.scenario_sum == study.scenario_sum && has_other_numbers) {
        problems +=
            fmt::format("; run it again with --force --revision {}", run_revision_of(usual.file()));
      }
    } else if (const auto [first, fresh] = present.emplace(own.shard.index, &shard); !fresh) {
      problems += fmt::format("\n  shard {} is repeated: {} and {}", shard_label(own.shard),
                              first->second->file().path(), path);
    }
  }
  if (const std::string gaps = missing_indices(present, study.shard.count); !gaps.empty()) {
    problems +=
        fmt::format("\n  missing: shard {} of {}, counting from 0", gaps, study.shard.count);
  }
  if (!problems.empty()) throw InputError("these shards do not make up one study:" + problems);
}

Provenance joint_provenance(const Shards& shards, const std::string& command) {
  const Hdf5Reader& first = shards[0].file();
  Provenance provenance{command, 0, whole_attribute(first, "threads"), first.attribute("simd"),
                        0,       1, stored_lines(first, "tables_read")};
  std::map<std::uint64_t, const Hdf5Reader*> in_order;
  for (const ShardFile& shard : shards) in_order[shard.identity().shard.index] = &shard.file();
  std::set<std::string> seen;
  for (const auto& [index, file] : in_order) {
    provenance.ranks += whole_attribute(*file, "ranks");
    provenance.seconds += parse_number(file->attribute("wall_time")).value_or(0);
    provenance.revision = std::max(provenance.revision, whole_attribute(*file, "results_revision"));
    // Each shard has examined only its own settings.
    for (const std::string& line : stored_lines(*file, "warnings")) {
      if (seen.insert(line.substr(0, line.rfind("; first at "))).second)
        provenance.warnings.push_back(line);
    }
  }
  return provenance;
}

/// Each shard of `fadeout solve` has the solutions of some points.
void merge_solutions(const Shards& shards, const MergeRequest& request) {
  AtomicOutputFile output(request.output);
  SolvedStudy study = read_solutions(shards[0].file());
  for (std::size_t i = 1; i < shards.size(); ++i) {
    SolvedStudy part = read_solutions(shards[i].file());
    for (std::size_t point = 0; point < part.solutions.size(); ++point) {
      if (part.solutions[point].status != SolveStatus::in_other_shard)
        study.solutions[point] = std::move(part.solutions[point]);
    }
  }
  const Provenance provenance = joint_provenance(shards, request.command);
  for (const std::string& warning : provenance.warnings) request.on_warning(warning);
  save_solutions(output, study, {}, provenance);
}

void merge_ensemble(const Shards& shards, const std::string& text, const MergeRequest& request) {
  Executor executor({.on_message = [&](const std::string& line) {
    request.on_warning(line.starts_with("warning: ") ? line.substr(line.find(' ') + 1) : line);
  }});
  Scenario scenario = parse_stored_scenario(text, shards[0].file().path(), model_schemas());
  for (const ShardFile& shard : shards)
    scenario.revision = std::min(scenario.revision, run_revision_of(shard.file()));
  Provenance provenance = joint_provenance(shards, request.command);
  if (provenance.revision > scenario.revision)
    throw InputError(
        "these shards are from builds whose results differ; run them all again with one, and "
        "--force");
  const Experiment experiment(std::move(scenario));

  StudyOutput output(experiment, text, request.output, {}, executor);
  Journal journal(request.output.string() + ".merge",
                  {identity_of(text, experiment.scenario.revision, {}), Naming::by_content,
                   experiment.scenario.source, true},
                  executor.stop());
  const auto method = [&](Ensemble& ensemble) {
    for (const ShardFile& shard : shards) ensemble.hold(shard.records(executor.stop()));
    std::vector<Cost> costs(experiment.design.points());
    if (const std::optional<Share> unfinished = ensemble.unfinished()) {
      request.on_warning(
          "these shards leave out some runs, as when two releases have shared them out in "
          "different ways; "
          "the missing ones are run now");
      costs = ensemble.prepare(*unfinished).costs;
    }
    ensemble.plan(share_of(experiment, {}, 1, executor.stop()), std::move(costs));
    output.write(ensemble, [&](std::vector<std::string> late) {
      std::ranges::move(late, std::back_inserter(provenance.warnings));
      for (const std::string& warning : provenance.warnings) request.on_warning(warning);
      provenance.seconds += executor.seconds();
      return provenance;
    });
  };
  try {
    if (!output.run(journal, method)) throw Interrupted{};
  } catch (const InputError&) {
    journal.remove();
    throw;
  }
}

}  // namespace

bool merge_shards(const MergeRequest& request) {
  Shards shards;
  for (const std::filesystem::path& path : request.shards) {
    refuse_same_file(request.output, path);
    shards.emplace_back(path);
  }
  check_set(shards);
  const std::string text = shards[0].file().attribute("scenario");
  if (!request.force && is_finished(request.output, text, {}, latest_revision)) return false;
  is_solution(shards[0].file()) ? merge_solutions(shards, request)
                                : merge_ensemble(shards, text, request);
  return true;
}

}  // namespace fadeout
