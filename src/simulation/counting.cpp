#include "simulation/counting.hpp"

#include "scenario/posterior.hpp"

namespace fadeout {

Counting counting_of(const Scenario& scenario, Values values) {
  const auto value = [&](const Parameter& key) {
    const double given = scenario.fit ? scenario.fit->counting.given(values, key) : unset;
    if (!scenario.uncertainty.posterior) return is_set(given) ? given : key.fallback;
    const double fitted = fit_value_in(scenario, values, key);
    if (is_set(given) && given != fitted) {
      scenario.refuse(scenario.fit->where,
                      "fit.{} = {}: a forecast keeps this key as its fit had it; to change it, fit "
                      "again",
                      key.key, given);
    }
    return fitted;
  };
  return {value(keys::reporting), value(keys::overdispersion), value(keys::survey_overdispersion),
          value(keys::drift)};
}

}  // namespace fadeout
