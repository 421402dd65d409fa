// The days of an intervention's rounds, and the values that differ from round to round.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "simulation/inputs.hpp"

namespace fadeout {

/// Returns the intervention's `end`, but at most `limit`.
int last_day(const Inputs& in, int limit);

/// Returns the day of the first round, which is infinite if a site has none in the table.
double first_day(const Inputs& in, const Intervention& source);

/// Returns how many rounds are planned, including any after the run's last day.
std::size_t planned_rounds(const Inputs& in, const Intervention& source);

/// Returns the days of the rounds that fall within the run.
std::vector<int> days_of(const Inputs& in, const Intervention& source);

/// Returns whether an intervention acts on every day until its next round or its `end`.
bool is_continuous(const Inputs& in, const Intervention& source);

/// Returns a warning if the first round is after the run's last day.
std::optional<std::string> late_start_warning(const Inputs& in, const Intervention& source);

/// A key that has one value for all rounds, or a list with one for each.
class ByRound {
 public:
  /// `in` reads the intervention, or its values for one species.
  ByRound(const Inputs& in, const Intervention& source, const Parameter& key);

  double operator[](std::size_t round) const { return list_.empty() ? common_ : list_[round]; }

 private:
  std::span<const double> list_;
  double common_ = unset;
};

/// Returns the first and last day of each of an intervention's rounds that reaches anyone within
/// the run. A reactive intervention has none.
std::vector<std::pair<int, int>> active_spans(const Scenario& scenario,
                                              const Intervention& intervention, Values values);

/// Returns whether an intervention has any round, or may respond with one.
bool can_act(const Scenario& scenario, const Intervention& intervention, Values values);

}  // namespace fadeout
