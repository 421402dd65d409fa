#include "individuals/surveillance.hpp"

#include <algorithm>

#include "random/counts.hpp"

namespace fadeout::individuals {

double Surveillance::reported_by(int day) const {
  if (!reports_.empty() && reports_.back().day <= day) return reports_.back().cases;
  const auto later = std::ranges::upper_bound(reports_, day, {}, &Report::day);
  return later == reports_.begin() ? 0 : std::prev(later)->cases;
}

void Surveillance::respond(const PlacePlan& place, std::span<const std::uint32_t> in_force,
                           double reported, Agenda& agenda) {
  const int day = agenda.day;
  if (reported > reported_by(day)) reports_.push_back({day, reported});
  agenda.rounds.clear();
  agenda.larval_costs.clear();
  under_way_.clear();
  if (reports_.empty()) return;
  for (const std::uint32_t number : in_force) {
    const Round& round = place.rounds[number];
    if (round.trigger) {
      ResponseState& state = states_[number];
      state.decide(*round.trigger, day, reports_.back().day,
                   [&](int own) { return reported_by(own); });
      if (!state.is_under_way) continue;
      under_way_.push_back(number);
      if (state.is_due && !round.is_continuous) agenda.rounds.push_back(number);
      if (state.is_due && std::holds_alternative<LarvalControl>(round.what)) {
        agenda.larval_costs.push_back(
            {day, item_of(round.source), round.unit_cost * place.conditions.population});
      }
    }
    if (const CaseDetection::Search* search = round.search()) {
      const auto cases = static_cast<std::int32_t>(reported_by(day - search->delay_days) -
                                                   reported_by(day - search->delay_days - 1));
      const std::int32_t followed =
          cases > 0 ? draw_binomial(stream_, cases, round.uptake.coverage) : 0;
      if (followed > 0) agenda.searches.push_back({number, followed});
    }
  }
}

}  // namespace fadeout::individuals
