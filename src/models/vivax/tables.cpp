#include "models/vivax/tables.hpp"

#include <algorithm>
#include <tuple>

namespace fadeout::individuals::vivax {

Tables::Tables(const Vivax& of, int days)
    : HumanTables(of, days),
      human(of),
      parasite(of.parasite_immunity_days, days),
      clinical(of.clinical_immunity_days, days),
      maternal(of.clinical_maternal_days, days),
      bite_hazard(-stable::log1p(-of.infection_chance)) {
  for (const auto& [state, chance, mean_days] :
       {std::tuple(State::asymptomatic, of.asymptomatic_infectivity, of.asymptomatic_days),
        std::tuple(State::subpatent, of.subpatent_infectivity,
                   std::min(of.subpatent_least_days, of.subpatent_most_days)),
        std::tuple(State::clinical, of.clinical_infectivity, of.clinical_days),
        std::tuple(State::treated, 0.0, of.treated_days)}) {
    infectivity[number_of(state)] = chance;
    leaving_rate[number_of(state)] = 1 / mean_days;
  }
  for (std::size_t batches = 0; batches < loss_chance.size(); ++batches) {
    const double loss = static_cast<double>(batches) / of.hypnozoite_days;
    const double relapse = static_cast<double>(batches) / of.relapse_days;
    loss_chance[batches] = -stable::expm1(-loss);
    for (std::size_t state = 0; state < state_count; ++state) {
      const double chance = -stable::expm1(-(loss + relapse + leaving_rate[state]));
      limits[state][batches] =
          static_cast<std::uint8_t>(std::min<double>(std::ceil(256 * chance), certain));
    }
  }
}

}  // namespace fadeout::individuals::vivax
