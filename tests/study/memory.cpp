#include "analysis/advice.hpp"
#include "results/hdf5/reader.hpp"
#include "study/run.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string small_village = R"(
  model = "garki"
  population = 60
  days = 200
  replicates = 90
  initial.prevalence = 0.05
  parameters = { infectivity_loss_rate = 0.05, recovery_rate = 0.05 }
  grid.vectorial_capacity = [0.01, 0.6]
)";

bool has_same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
}

}  // namespace

TEST_CASE("a study in memory has the data sets of its file, bit for bit", "[study]") {
  const std::string more = GENERATE(
      "", "output.age_groups = [[0, 5], [5, 60]]", "kernel = 'binomial'\nestimator.precision = 0.1",
      "estimator = { method = 'splitting', particles = 10 }",
      "uncertainty = { method = 'sobol', samples = 8, parameters.susceptibility = [0.05, 0.2] }");
  CAPTURE(more);
  const Experiment experiment(scenario_of(small_village + more));
  const Scratch folder;
  REQUIRE(run_study(experiment, {{.threads = 1}, folder / "f.h5", {}, "test"}) == Ending::finished);
  const Hdf5Reader file(folder / "f.h5");
  const auto memory = run_in_memory(experiment, {.threads = 2}, "test");

  REQUIRE(memory->names() == file.names());
  for (const std::string& name : file.names()) {
    CAPTURE(name);
    CHECK(memory->shape(name) == file.shape(name));
    if (name == "outcome" || name == "factor" || name == "age") {
      CHECK(memory->texts(name) == file.texts(name));
    } else {
      CHECK(has_same_bits(memory->numbers(name), file.numbers(name)));
    }
  }
  for (const char* name : {"scenario", "seed", "results_revision", "format_version"}) {
    CHECK(memory->attribute(name) == file.attribute(name));
  }
  CHECK(advice_on(StoredStudy(memory)) == advice_on(StoredStudy(folder / "f.h5")));
}

TEST_CASE("results in memory refuse what they do not hold", "[study]") {
  const auto memory = run_in_memory(Experiment(scenario_of(small_village)), {}, "test");
  check_refusal([&] { static_cast<void>(memory->numbers("nothing")); }, {"no data set 'nothing'"});
  check_refusal([&] { static_cast<void>(memory->numbers("point", 1, 2)); },
                {"'point', which has 2"});
  check_refusal([&] { static_cast<void>(memory->texts("point")); }, {"not text"});
}

TEST_CASE("a study in memory that is stopped gives no result", "[study]") {
  const std::atomic<bool> stop = true;
  const Experiment experiment(
      scenario_of(small_village, {"replicates=100000000", "output.replicates=false"}));
  CHECK(run_in_memory(experiment, {.stop = &stop}, "test") == nullptr);
}

}  // namespace fadeout::test
