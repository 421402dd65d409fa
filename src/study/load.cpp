#include "study/load.hpp"

#include "models/registry.hpp"
#include "results/catalogue.hpp"
#include "results/hdf5/reader.hpp"
#include "results/posterior_file.hpp"
#include "scenario/load.hpp"

namespace fadeout {

Scenario load_scenario(std::string_view text, const std::filesystem::path& path,
                       std::span<const std::string> overrides, TablesInMemory tables) {
  Scenario scenario = parse_scenario(text, path, model_schemas(), overrides, std::move(tables));
  if (scenario.uncertainty.file.empty()) return scenario;
  const Hdf5Reader file(scenario.uncertainty.file);
  adopt_posterior(scenario, read_posterior(file).posterior());
  // What was doubtful in the fit is so in its forecast.
  for (const std::string& warning : stored_lines(file, "warnings"))
    scenario.remarks.warnings.push_back(fmt::format("{}: {}", file.path(), warning));
  return scenario;
}

}  // namespace fadeout
