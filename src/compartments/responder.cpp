#include "compartments/responder.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "simulation/keys.hpp"

namespace fadeout {

std::optional<Reaction> read_reaction(const Inputs& in, const Intervention& source) {
  for (const Parameter* key : {&keys::trigger_days, &keys::quiet_days}) {
    if (in.has(*key) && !in.has(keys::trigger_cases) && !in.scenario().is_reactive(source)) {
      in.fail(*key, "this has no effect without trigger_cases");
    }
  }
  if (!in.has(keys::trigger_cases)) return std::nullopt;
  in.require(Capability::reactive_interventions, keys::trigger_cases);
  if (source.lists_days() || !source.lists.empty()) {
    in.fail(keys::trigger_cases,
            "the cases decide the days of the rounds, so leave out `on` or `file`, and give one "
            "coverage");
  }
  if (in[keys::duration] > 1) in.fail(keys::duration, "a reactive round takes one day");
  if (in[keys::follow_up_days] > 0) {
    in.fail(keys::follow_up_days,
            "a reactive search goes on by itself; give every = 1 and quiet_days");
  }
  if (source.type == "vector_control") {
    for (const Parameter* key : {&keys::half_life, &keys::rounds}) {
      if (!in.has(*key) || in[*key] == 0) continue;
      in.fail(*key, "reactive vector control keeps its full effect until the response ends");
    }
  }
  if (in[keys::end] < in[keys::start]) in.fail(keys::end, "this is before `start`");
  if (!in.has(keys::every) && in[keys::rounds] > 1)
    in.fail(keys::rounds, "more than one round needs `every`");
  constexpr int endless = std::numeric_limits<int>::max();
  const auto whole_or = [&](const Parameter& key, int other) {
    return in.has(key) ? in.whole(key) : other;
  };
  return Reaction{.trigger_cases = in.whole(keys::trigger_cases),
                  .trigger_days = in.whole(keys::trigger_days),
                  .quiet_days = in.whole(keys::quiet_days),
                  .first_day = in.whole(keys::start),
                  .last_day = whole_or(keys::end, endless),
                  .every = whole_or(keys::every, 0),
                  .rounds = whole_or(keys::rounds, in.has(keys::every) ? endless : 1)};
}

void Responder::start(std::span<const Reaction> reactions) {
  reactions_ = reactions;
  responses_.assign(reactions.size(), {});
  int longest = 0;
  for (const Reaction& reaction : reactions) longest = std::max(longest, reaction.trigger_days);
  cases_by_day_.assign(reactions.empty() ? 0 : std::bit_ceil(static_cast<std::size_t>(longest) + 1),
                       0);
  last_case_day_ = 0;
  is_responding_ = controls_vectors_ = false;
  spending_ = {};
  payments_.clear();
}

void Responder::decide(int day, std::int64_t cases_so_far) {
  const bool has_new_case = cases_so_far > cases_by(day - 1);
  cases_by(day) = cases_so_far;
  if (has_new_case) last_case_day_ = day;
  is_responding_ = controls_vectors_ = false;
  for (std::size_t i = 0; i < reactions_.size(); ++i) {
    const Reaction& rule = reactions_[i];
    Response& response = responses_[i];
    if (day > rule.last_day || day - last_case_day_ >= rule.quiet_days) {
      response.is_under_way = false;
    } else if (!response.is_under_way && has_new_case && day >= rule.first_day &&
               cases_so_far - cases_by(day - rule.trigger_days) >= rule.trigger_cases) {
      response = {.is_under_way = true, .next_round = day, .rounds_left = rule.rounds};
    }
    response.is_due =
        response.is_under_way && day == response.next_round && response.rounds_left > 0;
    if (response.is_due) {
      response.next_round += rule.every;
      --response.rounds_left;
      spending_ += rule.of_round;
      if (rule.item) payments_.push_back({day, *rule.item, rule.of_round.cost});
    }
    is_responding_ = is_responding_ || response.is_under_way;
    controls_vectors_ = controls_vectors_ || (response.is_under_way && rule.controls_vectors);
  }
}

}  // namespace fadeout
