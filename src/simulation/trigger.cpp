#include "simulation/trigger.hpp"

#include <algorithm>

#include "simulation/keys.hpp"

namespace fadeout {

std::optional<Trigger> read_trigger(const Inputs& in, const Intervention& source) {
  for (const Parameter* key : {&keys::trigger_days, &keys::quiet_days}) {
    if (in.has(*key) && !in.has(keys::trigger_cases) && !in.scenario().is_reactive(source)) {
      in.fail(*key, "this has no effect without trigger_cases");
    }
  }
  if (!in.has(keys::trigger_cases)) return std::nullopt;
  in.require(Capability::reactive_interventions, keys::trigger_cases);
  const auto differs_by_round = [&](const Parameter* key) { return !in.by_round(*key).empty(); };
  if (source.lists_days() || std::ranges::any_of(source.parameters, differs_by_round)) {
    in.fail(keys::trigger_cases,
            "the cases decide the days of the rounds, so leave out `on` or `file`, and give one "
            "coverage");
  }
  if (in[keys::end] < in[keys::start]) in.fail(keys::end, "this is before `start`");
  if (!in.has(keys::every) && in[keys::rounds] > 1)
    in.fail(keys::rounds, "more than one round needs `every`");
  constexpr int endless = std::numeric_limits<int>::max();
  const auto whole_or = [&](const Parameter& key, int other) {
    return in.has(key) ? in.whole(key) : other;
  };
  return Trigger{.cases = in.whole(keys::trigger_cases),
                 .days = in.whole(keys::trigger_days),
                 .quiet_days = in.whole(keys::quiet_days),
                 .first_day = in.whole(keys::start),
                 .last_day = whole_or(keys::end, endless),
                 .every = whole_or(keys::every, 0),
                 .rounds = whole_or(keys::rounds, in.has(keys::every) ? endless : 1)};
}

}  // namespace fadeout
