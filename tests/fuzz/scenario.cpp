// Any bytes as a scenario. One that is accepted must resolve to a text that means the same, and a
// small one must run.
#include "checks.hpp"
#include "methods/calibration/by_simulation.hpp"
#include "methods/ensemble/block_runner.hpp"
#include "methods/ensemble/preflight.hpp"
#include "scenario/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  unless_refused([&] {
    const std::string text = decode_text({reinterpret_cast<const char*>(data), size}, "s.toml");
    if (text.find("file") != std::string::npos) return;  // no reading of files by chance names
    Scenario scenario = parse_scenario(text, "s.toml", model_schemas());
    std::size_t values = scenario.uncertainty.samples;
    for (const Axis& axis : scenario.grid) values += axis.values.size();
    if (scenario.fit || values > 100) return;
    require_round_trip(scenario);

    // Simulating takes a thousand times as long as reading, so only one input in 16 goes on.
    if (std::hash<std::string>{}(text) % 16 != 0 || scenario.days > 4000) return;
    if (calibrates_by_simulation(scenario)) return;
    const Experiment experiment(std::move(scenario));
    if (experiment.design.points() * experiment.design.samples() > 100) return;
    const StopSource stop;
    const Cost cost = preflight_study(experiment, 1, stop).costs[0];
    if (cost.run + cost.setup < 2e6)
      BlockRunner(experiment, stop).run({{0}, {{0, 1}, {0, 1}}}, [](auto...) {});
  });
  return 0;
}
