#include "individuals/round_cursor.hpp"

namespace fadeout::individuals {

Agenda& RoundCursor::open(const Plan& plan, const PlacePlan& place, int day, bool is_burn_in,
                          std::span<const std::uint32_t> responses) {
  const std::vector<Round>& rounds = place.rounds;
  std::erase_if(in_force_, [&](std::uint32_t round) { return rounds[round].last_day < day; });
  for (; !is_burn_in && next_ < rounds.size() && rounds[next_].day == day && day <= plan.last_day;
       ++next_) {
    const Round& round = rounds[next_];
    if (std::holds_alternative<Vaccination>(round.what)) {
      agenda_.latest_rounds.resize(std::max(agenda_.latest_rounds.size(), round.source + 1));
      agenda_.latest_rounds[round.source] = next_;
    }
    // The drug of a campaign overrides a perennial dose of the same day.
    const bool is_perennial = round.uptake.measure == Measure::perennial;
    in_force_.insert(is_perennial ? in_force_.begin() : in_force_.end(), next_);
  }

  agenda_.day = day;
  if (!agenda_.latest_rounds.empty()) agenda_.day_of_year = plan.day_of_year(day);
  agenda_.rounds.clear();
  agenda_.searches.clear();
  agenda_.treatments.clear();
  agenda_.import_chance = 0;
  agenda_.larval_costs.clear();
  std::ranges::fill(agenda_.habitat_left, 1);
  for (const std::uint32_t index : in_force_) {
    const Round& round = rounds[index];
    if (round.trigger && (!round.is_continuous || std::ranges::count(responses, index) == 0))
      continue;
    const double coverage = round.uptake.coverage;
    if (const auto* treatment = std::get_if<CaseTreatment>(&round.what)) {
      agenda_.treatments.push_back(
          {coverage, treatment->drug.id, round.unit_cost, item_of(round.source)});
    } else if (std::holds_alternative<Importation>(round.what)) {
      agenda_.import_chance += coverage * (1 - agenda_.import_chance);
    } else if (const auto* control = std::get_if<LarvalControl>(&round.what)) {
      agenda_.habitat_left.resize(control->habitat_left.size(), 1);
      std::ranges::transform(agenda_.habitat_left, control->habitat_left,
                             agenda_.habitat_left.begin(), std::multiplies{});
      if (round.day == day && !round.trigger) {
        agenda_.larval_costs.push_back(
            {day, item_of(round.source), round.unit_cost * place.conditions.population});
      }
    } else if (coverage > 0 && (day > 0 || !round.is_continuous) && round.search() == nullptr) {
      // Nobody grows older on day 0, so what is given at an age begins on day 1.
      agenda_.rounds.push_back(index);
    }
  }
  const Conditions& conditions = place.conditions;
  if (agenda_.treatments.empty() && conditions.treated[day] > 0) {
    agenda_.treatments.push_back(
        {conditions.treated[day], conditions.drug.id, conditions.treatment_cost});
  }

  treated_ = conditions.treated[day];
  next_change_ = next_ < rounds.size() ? rounds[next_].day : no_day;
  if (day == 0 || plan.can_respond || !agenda_.latest_rounds.empty() ||
      !agenda_.larval_costs.empty())
    next_change_ = day;
  for (const std::uint32_t index : in_force_)
    next_change_ = std::min(next_change_ - 1, rounds[index].last_day) + 1;
  return agenda_;
}

}  // namespace fadeout::individuals
