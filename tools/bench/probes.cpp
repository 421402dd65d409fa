// Timings of parts that the whole program cannot show. Each prints its figures on one line.
//
//     probes words                          nanoseconds per 32-bit and per 64-bit random word
//     probes kernels SCENARIO [KEY=VALUE]   seconds in the kernels alone
//     probes block SCENARIO [KEY=VALUE]     bytes of a block, and its seconds in a worker, in the
//                                           journal and in the result file
#include <fmt/core.h>

#include "ensemble/journal.hpp"
#include "ensemble/partition.hpp"
#include "ensemble/worker.hpp"
#include "random/binomial.hpp"
#include "random/lane_words.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/assembler.hpp"

namespace fadeout {
namespace {

void time_words() {
  constexpr int rounds = 2'000'000;
  AlignedVector<std::uint32_t> narrow(5 * most_lanes, 1);
  AlignedVector<std::uint64_t> wide(2 * most_lanes, 1);
  const Stopwatch first;
  for (int i = 0; i < rounds; ++i) {
    next_lane_words(narrow.data(), most_lanes, &narrow[4 * most_lanes], most_lanes);
  }
  const double narrow_seconds = first.seconds();
  const Stopwatch second;
  for (int i = 0; i < rounds; ++i)
    next_interleaved_words(wide.data(), &wide[most_lanes], most_lanes);
  constexpr double per_word = 1e9 / rounds / most_lanes;
  fmt::print("{} {}\n", narrow_seconds * per_word, second.seconds() * per_word);
}

void time_kernels(const Experiment& experiment) {
  struct Nobody final : Recorder {
    void record(const Readings& /*readings*/) override {}
  } nobody;
  const Halt halt;
  const std::unique_ptr<Simulator> simulator = experiment.simulator();
  std::vector<double> values;
  const std::unique_ptr<Packer> packer = simulator->packer();
  const std::size_t samples = experiment.design.samples();
  const std::size_t replicates = experiment.scenario.replicates;
  const bool packed = packer && packer->suits(replicates);
  std::vector<Outcome> outcomes(replicates);
  double seconds = 0;
  for (std::size_t sample = 0, runs = 0; sample < samples; ++sample) {
    experiment.design.fill(0, sample, values);
    if (packed) {
      const bool full = packer->add(values, {{experiment.scenario.seed, sample}, runs, replicates});
      runs += replicates;
      if (!full && sample + 1 < samples) continue;
      outcomes.resize(std::exchange(runs, 0));
      packer->prepare();
      const Stopwatch clock;
      packer->run(outcomes, nobody, halt.flag());
      seconds += clock.seconds();
      continue;
    }
    simulator->prepare(values);
    const Stopwatch clock;
    simulator->run({{experiment.scenario.seed, sample}, outcomes, nobody, halt.flag()});
    seconds += clock.seconds();
  }
  fmt::print("{}\n", seconds);
}

void time_block(const Experiment& experiment) {
  constexpr int copies = 200;
  Halt halt;
  const Partition partition(experiment, appraise(experiment, 1, halt).costs, {});
  Block block = partition.block({});
  Worker worker(experiment, halt);
  // Only the first block carries the kept trajectories.
  const Block first = block;
  const std::span<const std::byte> first_bytes = worker.run(first);
  const Bytes first_result(first_bytes.begin(), first_bytes.end());
  block.replicates.first += block.replicates.count;
  const Stopwatch computing;
  const std::span<const std::byte> result = worker.run(block);
  const double compute_seconds = computing.seconds();

  const Draft draft("probe.h5");
  FileWriter file(draft.file().path());
  Journal journal("probe.h5", {}, "probe", true, halt);
  Assembler assembler(experiment, (copies + 1) * block.replicates.count, file, halt);
  assembler.add(first, first_result);
  Bytes fetched;
  double assembling = 0;
  const Stopwatch both;
  for (int copy = 0; copy < copies; ++copy, block.replicates.first += block.replicates.count) {
    journal.fetch(journal.append(block, result), fetched);
    const Stopwatch clock;
    assembler.add(block, fetched);
    assembling += clock.seconds();
  }
  journal.sync();
  fmt::print("{} {} {} {}\n", result.size(), compute_seconds,
             (both.seconds() - assembling) / copies, assembling / copies);
  journal.remove();
}

}  // namespace
}  // namespace fadeout

int main(int count, char** words) try {
  using namespace fadeout;
  const std::vector<std::string> arguments(words, words + count);
  if (arguments.at(1) == "words") {
    time_words();
  } else {
    const Experiment experiment(parse_scenario(read_text(arguments.at(2)), arguments[2],
                                               model_schemas(), std::span(arguments).subspan(3)));
    (arguments[1] == "kernels" ? time_kernels : time_block)(experiment);
  }
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
