// Any bytes as a scenario. One that is accepted must resolve to a text that means the same, and a
// small one must run.
#include "methods/ensemble/preflight.hpp"
#include "methods/ensemble/worker.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  std::optional<Scenario> scenario;
  try {
    const std::string text = decode_text({reinterpret_cast<const char*>(data), size}, "s.toml");
    if (text.find("file") != std::string::npos) return 0;  // no reading of files by chance names
    scenario = parse_scenario(text, "s.toml", model_schemas());
  } catch (const InputError&) {
    return 0;
  }
  std::size_t values = scenario->uncertainty.samples;
  for (const Axis& axis : scenario->grid) values += axis.values.size();
  if (scenario->fit || values > 100) return 0;
  const std::string resolved = resolved_text(*scenario);
  if (resolved_text(parse_scenario(resolved, "r.toml", model_schemas())) != resolved)
    __builtin_trap();

  try {
    const Experiment experiment(std::move(*scenario));
    if (experiment.design.points() * experiment.design.samples() > 100) return 0;
    const StopSource stop;
    const Cost cost = preflight_study(experiment, 1, stop).costs[0];
    if (cost.run + cost.setup < 2e6)
      EnsembleWorker(experiment, stop).run({{{0, 1}, {0, 1}, {0, 1}}});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
