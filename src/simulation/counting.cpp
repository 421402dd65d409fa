#include "simulation/counting.hpp"

#include "scenario/posterior.hpp"

namespace fadeout {

Counting counting_of(const Scenario& scenario, Values values) {
  const auto value = [&](const Parameter& key) {
    if (scenario.uncertainty.posterior) return fit_value_in(scenario, values, key);
    return scenario.fit ? scenario.fit->counting.get(values, key) : key.fallback;
  };
  return {value(keys::reporting), value(keys::overdispersion), value(keys::survey_overdispersion),
          value(keys::drift)};
}

}  // namespace fadeout
