#include "compartments/responder.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "simulation/keys.hpp"

namespace fadeout {

std::optional<Reaction> read_reaction(const Inputs& in, const Intervention& source) {
  const std::optional<Trigger> trigger = read_trigger(in, source);
  if (!trigger) return std::nullopt;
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
  return Reaction{*trigger};
}

void Responder::start(std::span<const Reaction> reactions) {
  reactions_ = reactions;
  responses_.assign(reactions.size(), {});
  int longest = 0;
  for (const Reaction& reaction : reactions) longest = std::max(longest, reaction.trigger.days);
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
    ResponseState& response = responses_[i];
    response.decide(rule.trigger, day, last_case_day_, [&](int own) { return cases_by(own); });
    if (response.is_due) {
      spending_ += rule.of_round;
      if (rule.item) payments_.push_back({day, *rule.item, rule.of_round.cost});
    }
    is_responding_ = is_responding_ || response.is_under_way;
    controls_vectors_ = controls_vectors_ || (response.is_under_way && rule.controls_vectors);
  }
}

}  // namespace fadeout
