#include "models/imperial/round_cursor.hpp"

namespace fadeout::imperial {

const Agenda& RoundCursor::open(const Plan& plan, const PlacePlan& place, int day,
                                bool is_burn_in) {
  const std::vector<Round>& rounds = place.rounds;
  std::erase_if(in_force_, [&](std::uint32_t round) { return rounds[round].last_day < day; });
  for (; !is_burn_in && next_ < rounds.size() && rounds[next_].day == day && day <= plan.last_day;
       ++next_)
    in_force_.push_back(next_);

  agenda_.day = day;
  if (next_ > 0) agenda_.day_of_year = plan.day_of_year(day);
  agenda_.rounds.clear();
  agenda_.treatments.clear();
  agenda_.import_chance = 0;
  for (const std::uint32_t index : in_force_) {
    const Round& round = rounds[index];
    const double coverage = round.uptake.coverage;
    if (const auto* treatment = std::get_if<CaseTreatment>(&round.what)) {
      agenda_.treatments.push_back({coverage, treatment->drug.id, round.unit_cost});
    } else if (std::holds_alternative<Importation>(round.what)) {
      agenda_.import_chance += coverage * (1 - agenda_.import_chance);
    } else if (day > 0 || round.last_day < 0) {
      // Nobody grows older on day 0, so routine vaccination begins on day 1.
      agenda_.rounds.push_back(index);
    }
  }
  const Conditions& conditions = place.conditions;
  if (agenda_.treatments.empty() && conditions.treated[day] > 0) {
    agenda_.treatments.push_back(
        {conditions.treated[day], conditions.drug.id, conditions.treatment_cost});
  }
  return agenda_;
}

}  // namespace fadeout::imperial
