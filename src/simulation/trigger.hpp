// When a reactive intervention acts in one place, in one run.
//
// A response starts on a day with a new case, if the place has had `trigger_cases` in the last
// `trigger_days` days. Its first round is on that day, and the others follow at intervals of
// `every`. It ends once `quiet_days` days have passed without a new case, and may then start again.
#pragma once

#include <optional>

#include "simulation/inputs.hpp"

namespace fadeout {

struct Trigger {
  int cases = 0;
  int days = 0;
  int quiet_days = 0;
  int first_day = 0;
  int last_day = 0;
  int every = 0;   ///< 0: a response has one round
  int rounds = 0;  ///< the most in one response

  bool operator==(const Trigger&) const = default;
};

/// Returns an intervention's rule if it is reactive. Throws InputError for keys that do not go with
/// that.
std::optional<Trigger> read_trigger(const Inputs& in, const Intervention& source);

struct ResponseState {
  bool is_under_way = false;
  bool is_due = false;  ///< whether the latest day has a round
  int next_round = 0;
  int rounds_left = 0;

  /// It must be called for every day in turn. cases_by(day) gives the place's cases up to a day.
  template <class Cases>
  void decide(const Trigger& rule, int day, int last_case_day, const Cases& cases_by) {
    if (day > rule.last_day || day - last_case_day >= rule.quiet_days) {
      is_under_way = false;
    } else if (!is_under_way && day >= rule.first_day && cases_by(day) > cases_by(day - 1) &&
               cases_by(day) - cases_by(day - rule.days) >= rule.cases) {
      *this = {.is_under_way = true, .next_round = day, .rounds_left = rule.rounds};
    }
    is_due = is_under_way && day == next_round && rounds_left > 0;
    if (!is_due) return;
    next_round += rule.every;
    --rounds_left;
  }
};

}  // namespace fadeout
