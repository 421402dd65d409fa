// Any bytes as damage to a journal, and as a block's result that has passed its checksum.
#include "parallel/journal.hpp"

#include <unistd.h>

#include <fstream>

#include "methods/ensemble/late_warnings.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "methods/ensemble/series_tally.hpp"
#include "scenario/load.hpp"

namespace fadeout {
namespace {

/// The input's first bytes say where the rest goes. What is found must be what was written.
void damage_a_journal(std::span<const std::byte> input) {
  const auto output = std::filesystem::temp_directory_path() / fmt::format("fuzz-{}.h5", getpid());
  const Identity identity = Identity::of("a scenario", 1, {});
  const Bytes written(40, std::byte{7});
  StopSource stop;
  {
    Journal journal(output, identity, "s.toml", true, stop);
    for (std::uint64_t point = 0; point < 4; ++point)
      journal.append({{point, 1}, {0, 1}, {0, 1}}, written);
  }
  ByteReader in(input);
  std::fstream(Journal::path_of(output), std::ios::in | std::ios::out | std::ios::binary)
      .seekp(in.get<std::uint16_t>() % 1024)
      .write(reinterpret_cast<const char*>(&input[2]), std::ssize(input) - 2);
  try {
    const Journal journal(output, identity, "s.toml", false, stop);
    Bytes result;
    for (const Record& record : journal.found()) {
      journal.fetch(record, result);
      if (result != written) __builtin_trap();
    }
  } catch (const InputError&) {
    stop.request();
  }
  std::filesystem::remove(Journal::path_of(output));
}

void decode_a_result(std::span<const std::byte> input) {
  static const Experiment experiment(parse_scenario(
      "model = 'ross'\npopulation = 9\ndays = 5\nreplicates = 70\ninitial.cases = 1\n"
      "output.trajectories = 1",
      "s.toml", model_schemas()));
  const Block block{{0, 1}, {0, 1}, {0, 2}};
  SeriesTally series(experiment);
  series.reset(0, block);
  ByteReader in(input);
  try {
    SampleTally(experiment, 0).read(in, block);
    OutcomeTable runs(experiment.outputs);
    runs.resize(2);
    read_runs(in, experiment.outputs, experiment.scales(0), runs);
    series.read(in, block);
    LateWarnings().read(in, experiment.design);
  } catch (const std::runtime_error&) {
    return;
  }
}

}  // namespace
}  // namespace fadeout

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = std::as_bytes(std::span(data, size));
  if (size > 2) fadeout::damage_a_journal(input);
  fadeout::decode_a_result(input);
  return 0;
}
