#include <map>

#include "methods/ensemble/block_sizes.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "methods/ensemble/share.hpp"
#include "methods/splitting.hpp"
#include "models/markov.hpp"
#include "random/binomial.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string small_study = R"(
  model = "macdonald"
  population = 8
  days = 60
  initial.prevalence = 0.5
  parameters = { reproduction_rate = 3, recovery_rate = 0.1, incubation_days = 2 }
)";

Interval split_estimate(const Experiment& experiment, std::size_t repeats) {
  const std::unique_ptr<System> system = experiment.make_system();
  system->prepare(experiment.scenario.values);
  std::vector<double> estimates;
  estimates.reserve(repeats);
  for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
    estimates.push_back(split(*system, {1, 0, repeat}, experiment.scenario.estimator.particles,
                              experiment.scenario.days, StopSource()));
  }
  return rare_mean(estimates);
}

}  // namespace

TEST_CASE("shards and their blocks hold every run once, and share them evenly", "[methods]") {
  Stream stream({1}, Purpose::design);
  for (int trial = 0; trial < 150; ++trial) {
    Scenario scenario = scenario_of(
        small_study + fmt::format(R"(
      replicates = {}
      kernel = "{}"
      grid.stability_index = {{ from = 1, to = 2, count = {} }}
      uncertainty = {{ method = "random", samples = {}, parameters.mean_age = [20, 30] }}
      {})",
                                  1 + stream.below(1U << stream.below(11)),
                                  stream.chance(0.5) ? "binomial" : "individual",
                                  2 + stream.below(70), 2 + stream.below(5),
                                  stream.chance(0.3) ? "estimator.precision = 0.01" : ""));
    if (trial % 3 == 0) scenario.revision = programme_revision;
    const Experiment experiment(std::move(scenario));
    std::vector<Cost> costs(experiment.design.points());
    for (Cost& cost : costs) cost = {std::exp(25 * stream.uniform()), 1000};
    const BlockSizes sizes =
        BlockSizes::for_threads(experiment, costs, 1e10, 1 + stream.below(100));

    const std::uint64_t shards = 1 + stream.below(4);
    std::vector<Cover> done(costs.size());
    std::vector<std::uint64_t> runs_of(shards);
    for (std::uint64_t shard = 0; shard < shards; ++shard) {
      const Share share = share_of(experiment, {shard, shards}, 1, StopSource());
      for (std::uint64_t point = 0; point < costs.size(); ++point) {
        for (const Patch& patch : share(point)) {
          const PatchCut cut = sizes.cut({&point, 1}, patch);
          for (std::uint64_t part = 0; part < cut.parts(); ++part) {
            if (done[point].overlaps(cut.part(part)) || !patch.holds(cut.part(part)))
              FAIL("trial " << trial);
            done[point].add(cut.part(part));
            runs_of[shard] += cut.part(part).runs();
          }
        }
      }
    }
    for (const Cover& cover : done) REQUIRE(cover.gaps_in(experiment.all_runs()).empty());
    if (experiment.scenario.revision == latest_revision) {
      REQUIRE(std::ranges::max(runs_of) - std::ranges::min(runs_of) <=
              std::max(experiment.max_runs_per_point(), costs.size()));
    }
  }
}

TEST_CASE("intervals cover at least 93% of the time when a point stops at its precision",
          "[methods]") {
  const double truth = GENERATE(0.002, 0.05, 0.5);
  const double precision = GENERATE(0.001, 0.002, 0.005, 0.01, 0.02, 0.05);
  const Experiment experiment(scenario_of(
      small_study, {"replicates=2000000", fmt::format("estimator.precision={}", precision)}));
  const UInt128 one = experiment.scales(0).of(quantities::fadeout_probability).sum(std::array{1.0});
  Stream stream({2}, Purpose::design);
  constexpr int studies = 6000;
  int covered = 0;
  for (int study = 0; study < studies; ++study) {
    SampleTally tally(experiment, 0);
    for (const std::uint64_t end : experiment.waves()) {
      const Patch block{{0, 1}, {tally.runs(), end - tally.runs()}};
      const auto faded = static_cast<UInt128>(
          binomial_quantile(static_cast<std::int32_t>(block.runs()), truth, stream.next()));
      Bytes bytes;
      std::vector<UInt128> sums{faded * one, faded * one * one};
      sums.resize(2 * experiment.outputs.outcomes.size());
      ByteWriter(bytes).put_sums(sums);
      ByteWriter(bytes).put(Baseline{});
      ByteReader in(bytes);
      tally.read(in, block);
      if (tally.is_precise()) break;
    }
    const Interval interval = tally.chance(0).probability;
    covered += interval.low <= truth && interval.high >= truth && interval.half_width() <= precision
                   ? 1
                   : 0;
  }
  CAPTURE(truth, precision);
  CHECK(static_cast<double>(covered) / studies >= 0.93);
}

TEST_CASE("splitting is unbiased with a delay, ties and few particles", "[methods]") {
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  const Experiment experiment(scenario_of(
      small_study,
      {kernel, "reproduction_rate=2.5", "estimator.method=splitting", "estimator.particles=20"}));
  const double exact =
      Chain{.people = 8, .cases = 4, .z0 = 2.5, .r = 0.1, .i = 2, .days = 60}.curve().back();
  const Interval estimate = split_estimate(experiment, 3000);
  CHECK(estimate.half_width() < 0.06 * exact);
  CHECK(estimate.value == within(2 * estimate.half_width(), exact));
}

TEST_CASE("splitting agrees with counting under seasons, a delay and treatment", "[methods]") {
  const std::string study = small_study + R"(
    season = [{ days = 25, reproduction_rate = 0.5 }, { days = 15 }]
    intervention = [{ type = "mass_treatment", start = 10, every = 30, coverage = 0.3 }])";
  const Overrides larger{"population=60", "incubation_days=6", "days=110", "replicates=2000000"};
  const SimulatedRuns counted = simulate(study + "\nkernel = 'binomial'", larger);
  const Interval plain = wilson(counted.faded_by(110), counted.runs());
  const Interval estimate = split_estimate(Experiment(scenario_of(study, larger)), 40);
  CAPTURE(plain.value);
  CHECK(estimate.half_width() < 0.15 * plain.value);
  CHECK(estimate.value ==
        within(2 * std::hypot(estimate.half_width(), plain.half_width()), plain.value));
}

}  // namespace fadeout::test
