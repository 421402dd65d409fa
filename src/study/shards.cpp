#include "study/shards.hpp"

#include <algorithm>
#include <map>

#include "methods/ensemble/assembler.hpp"
#include "methods/ensemble/coverage.hpp"
#include "parallel/cpu_allocation.hpp"
#include "results/hdf5/reader.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/compression.hpp"
#include "study/output.hpp"
#include "study/solve.hpp"

namespace fadeout {
namespace {

const std::string blocks_name = "blocks";

std::uint64_t whole_number(std::string_view text) {
  return static_cast<std::uint64_t>(std::clamp(parse_number(text).value_or(0), 0.0, 1e9));
}

class ShardFile {
 public:
  explicit ShardFile(const std::filesystem::path& path) : file_(path) {
    const std::string label = file_.find_attribute("shard").value_or("");
    const std::size_t slash = label.find('/');
    if (slash == std::string::npos) reject({path.string()}, "this is a whole result, not a shard");
    identity_ =
        Identity::of(without_compression(file_.attribute("scenario")),
                     static_cast<int>(whole_number(file_.attribute("results_revision"))),
                     {whole_number(label.substr(0, slash)), whole_number(label.substr(slash + 1))});
  }

  [[nodiscard]] const Hdf5Reader& file() const { return file_; }
  [[nodiscard]] const Identity& identity() const { return identity_; }

  /// Returns what the shards of one study have in common.
  [[nodiscard]] auto study() const {
    return std::tuple(identity_.scenario_sum, identity_.revision, identity_.shard.count);
  }

  [[nodiscard]] std::vector<Record> records(const StopSource& stop) const {
    Scan scan = reader().scan(0, file_.length(blocks_name), stop);
    expect(scan.damaged == 0 &&
           std::to_string(scan.records.size()) == file_.attribute("shard_blocks"));
    return std::move(scan.records);
  }

  void fetch(const Record& record, Bytes& result) const { expect(reader().fetch(record, result)); }

 private:
  [[nodiscard]] RecordReader reader() const {
    return {[this](std::uint64_t offset, std::span<std::byte> bytes) {
              file_.read_bytes(blocks_name, offset, bytes);
            },
            identity_.fingerprint()};
  }

  void expect(bool sound) const {
    if (sound) return;
    reject({file_.path()}, "shard {} is damaged; run it again with --force",
           shard_label(identity_.shard));
  }

  Hdf5Reader file_;
  Identity identity_;
};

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
void check_set(const std::vector<ShardFile>& shards) {
  std::map<decltype(shards[0].study()), int> votes;
  for (const ShardFile& shard : shards) ++votes[shard.study()];
  const ShardFile& usual = *std::ranges::max_element(
      shards, {}, [&](const ShardFile& one) { return votes[one.study()]; });
  const Identity& study = usual.identity();

  std::string problems;
  std::map<std::uint64_t, const ShardFile*> present;
  for (const ShardFile& shard : shards) {
    const Identity& own = shard.identity();
    const std::string& path = shard.file().path();
    if (shard.study() != usual.study()) {
      problems +=
          fmt::format("\n  {} is foreign: it is from {} than {}", path,
                      own.scenario_sum != study.scenario_sum ? "another scenario"
                      : own.revision != study.revision       ? "a build with other results"
                                                       : "a split into another number of shards",
                      usual.file().path());
      if (own.scenario_sum == study.scenario_sum && own.revision != study.revision) {
        problems += fmt::format("; run it again with --force --revision {}", study.revision);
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

Provenance joint_provenance(std::span<const ShardFile> shards, const std::string& command) {
  const Hdf5Reader& first = shards[0].file();
  Provenance provenance{command, 0, static_cast<int>(whole_number(first.attribute("threads"))),
                        first.attribute("simd")};
  for (const ShardFile& shard : shards) {
    provenance.ranks += static_cast<int>(whole_number(shard.file().attribute("ranks")));
    provenance.seconds += parse_number(shard.file().attribute("wall_time")).value_or(0);
  }
  provenance.revision = static_cast<int>(shards[0].identity().revision);
  provenance.tables_read = stored_lines(first, "tables_read");
  provenance.warnings = stored_lines(first, "warnings");
  return provenance;
}

/// Each shard of `fadeout solve` has the solutions of some points.
void merge_solutions(std::span<const ShardFile> shards, const MergeRequest& request) {
  AtomicOutputFile output(request.output);
  SolvedStudy study = read_solutions(shards[0].file());
  for (const ShardFile& shard : shards.subspan(1)) {
    SolvedStudy part = read_solutions(shard.file());
    for (std::size_t point = 0; point < part.solutions.size(); ++point) {
      if (part.solutions[point].status != SolveStatus::in_other_shard)
        study.solutions[point] = std::move(part.solutions[point]);
    }
  }
  const Provenance provenance = joint_provenance(shards, request.command);
  for (const std::string& warning : provenance.warnings) request.on_warning(warning);
  save_solutions(output, study, {}, provenance);
}

}  // namespace

std::optional<Identity> identity_of_shard(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return std::nullopt;
  try {
    return ShardFile(path).identity();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void write_shard(Hdf5Writer& file, Shard shard, std::span<const Record> records,
                 const Journal& journal, const StopSource& stop) {
  file.set_attribute("shard", shard_label(shard));
  file.set_attribute("shard_blocks", std::to_string(records.size()));
  std::uint64_t size = 0;
  for (const Record& record : records) size += record.end() - record.offset;
  if (size == 0) return;
  const Hdf5Writer::Id id =
      file.add_dimension({blocks_name, {}, "blocks for fadeout merge", Element::byte}, size);
  Bytes result;
  std::uint64_t at = 0;
  for (const Record& record : records) {
    stop.poll();
    journal.fetch(record, result);
    file.write(id, at, std::as_bytes(std::span(&record.head, 1)));
    file.write(id, at + sizeof record.head, result);
    at += record.end() - record.offset;
  }
}

bool merge_shards(const MergeRequest& request, const StopSource& stop) {
  const Stopwatch clock;
  std::vector<ShardFile> shards;
  for (const std::filesystem::path& path : request.shards) {
    refuse_same_file(request.output, path);
    shards.emplace_back(path);
  }
  check_set(shards);
  const Hdf5Reader& first = shards[0].file();
  const std::string text = first.attribute("scenario");
  if (!request.force && is_finished(request.output, text, {}, latest_revision)) return false;
  if (is_solution(first)) {
    merge_solutions(shards, request);
    return true;
  }
  Scenario scenario = parse_stored_scenario(text, first.path(), model_schemas());
  scenario.revision = static_cast<int>(shards[0].identity().revision);
  const Experiment experiment(std::move(scenario));
  AtomicOutputFile output_file(request.output);

  std::map<Block, std::pair<const ShardFile*, Record>> blocks;
  std::vector<Block> found;
  std::uint64_t replicates = 0;
  for (const ShardFile& shard : shards) {
    for (const Record& record : shard.records(stop)) {
      blocks.emplace(record.head.block, std::pair(&shard, record));
      found.push_back(record.head.block);
      replicates = std::max(replicates, record.head.block.replicates.end());
    }
  }
  if (const auto fault = find_coverage_fault(found, experiment.design.points(),
                                             experiment.design.samples(), experiment.waves())) {
    throw InputError(fmt::format(
        "these shards do not hold each run of the study once: {}\n  run them all again with one "
        "build of fadeout, and --force",
        *fault));
  }

  Hdf5Writer file(
      output_file.file().path(),
      compression_of(experiment.scenario.output, thread_count(0, process_allocation()), stop));
  Assembler assembler(experiment, replicates, file, stop);
  Bytes result;
  for (const auto& [block, place] : blocks) {
    stop.poll();
    place.first->fetch(place.second, result);
    assembler.add(block, result);
  }
  Provenance provenance = joint_provenance(shards, request.command);
  std::ranges::move(assembler.finish(), std::back_inserter(provenance.warnings));
  for (const std::string& warning : provenance.warnings) request.on_warning(warning);
  provenance.seconds += clock.seconds();

  describe(file, experiment.scenario, text, provenance);
  file.close();
  output_file.publish();
  return true;
}

}  // namespace fadeout
