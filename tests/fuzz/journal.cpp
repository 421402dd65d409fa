// Any bytes as damage to a journal, and as a record that has passed its checksum.
#include "parallel/journal.hpp"

#include <unistd.h>

#include <fstream>

#include "methods/ensemble/released_blocks.hpp"
#include "methods/ensemble/summariser.hpp"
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
    Journal journal(output, {identity, Naming::by_position, "s.toml", true}, stop);
    Bytes records;
    RecordWriter out(records, journal.reader().seed);
    for (std::uint64_t point = 0; point < 4; ++point)
      out.add({{point, 1}, {0, 1}, {0, 1}},
              [&](ByteWriter& record) { record.put_all(std::span(written)); });
    journal.append(records);
  }
  ByteReader in(input);
  std::fstream(Journal::path_of(output), std::ios::in | std::ios::out | std::ios::binary)
      .seekp(in.get<std::uint16_t>() % 1024)
      .write(reinterpret_cast<const char*>(&input[2]), std::ssize(input) - 2);
  try {
    Journal journal(output, {identity, Naming::by_position, "s.toml"}, stop);
    Bytes buffer;
    for (const Stored& record : journal.take_found()) {
      if (!std::ranges::equal(record.load(buffer), written)) __builtin_trap();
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
  const StopSource stop;
  Scheduler scheduler(nullptr, 1, stop);
  Bytes block;
  RecordWriter(block, 0).add({{0, 1}, {0, 1}, {0, 2}},
                             [&](ByteWriter& out) { out.put_all(input); });
  Holdings holdings;
  Summariser summariser(experiment);
  const std::array<std::function<void()>, 3> readers{
      [&] { convert_released_block(experiment, scheduler.store(block)[0], scheduler, holdings); },
      [&] { summariser.open(0).add(Content::tally, input); },
      [&] { summariser.open(0).add(Content::summary, input); }};
  for (const auto& read : readers) {
    try {
      read();
    } catch (const std::runtime_error&) {
      continue;
    }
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
