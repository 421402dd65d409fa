#include "methods/calibration/observed.hpp"

namespace fadeout {

Observed observed_in(const Inputs& in) {
  const Scenario& scenario = in.scenario();
  Observed observed;
  if (in.has(keys::target_day)) observed.day = in.whole(keys::target_day);
  if (observed.day > scenario.days)
    in.fail(keys::target_day, fmt::format("this is after the last day, {}", scenario.days));
  for (const Parameter* age : {&keys::target_min_age, &keys::target_max_age}) {
    if (!in.has(*age)) continue;
    in.require_of_model(Capability::age_groups, *age);
    observed.ages = {{in[keys::target_min_age], in[keys::target_max_age]}};
  }
  if (in[keys::target_min_age] >= in[keys::target_max_age])
    in.fail(keys::target_max_age, "expected more than min_age");
  return observed;
}

}  // namespace fadeout
