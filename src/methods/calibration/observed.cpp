#include "methods/calibration/observed.hpp"

#include "models/registry.hpp"

namespace fadeout {

Observed observed_in(const Inputs& in) {
  const Scenario& scenario = in.scenario();
  Observed observed;
  if (in.has(keys::target_day)) observed.day = in.whole(keys::target_day);
  if (observed.day > scenario.days)
    in.fail(keys::target_day, fmt::format("this is after the last day, {}", scenario.days));
  for (const Parameter* age : {&keys::target_min_age, &keys::target_max_age}) {
    if (!in.has(*age)) continue;
    if (!model_of(scenario).has_ages()) {
      in.fail(*age, fmt::format("in the {} model, age makes no difference to prevalence; leave the "
                                "ages out, or use model = \"garki\"",
                                scenario.schema->model));
    }
    observed.ages = {{in[keys::target_min_age], in[keys::target_max_age]}};
  }
  if (in[keys::target_min_age] >= in[keys::target_max_age])
    in.fail(keys::target_max_age, "expected more than min_age");
  return observed;
}

}  // namespace fadeout
