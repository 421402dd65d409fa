#include "models/imperial/start.hpp"

#include <algorithm>

namespace fadeout::imperial {
namespace {

/// A region of more places keeps neither their equilibria nor the days of their larvae.
constexpr std::size_t max_places_kept = 32;
constexpr int max_days_kept = 1 << 19;

struct Adults {
  double per_person;
  double infection_rate;
};

/// Returns the mosquitoes that give an EIR, when a meal infects them with the chance `infectivity`.
Adults adults_for(const Conditions& conditions, double eir, double infectivity) {
  double feeding = 0, on_people = 0, biting = 0, deaths = 0;
  for (const Species& species : conditions.species) {
    feeding += species.share * species.feeding_rate;
    on_people += species.share * species.human_blood_index;
    biting += species.share * species.feeding_rate * species.human_blood_index;
    deaths += species.share * species.death_rate;
  }
  const double rate = infectivity * feeding * on_people;
  if (!(rate > 0)) return {0, 0};
  return {eir / days_per_year * (rate + deaths) /
              (rate * stable::exp(-deaths * conditions.entomology.extrinsic_days) * biting),
          rate};
}

SpeciesStart start_of(const Species& species, const Conditions& conditions, const Adults& all) {
  const Entomology& entomology = conditions.entomology;
  const double adults = species.share * all.per_person * conditions.present;
  const auto [each, capacity] = larval_equilibrium(entomology, species.death_rate).value();
  const double infected = adults * all.infection_rate / (all.infection_rate + species.death_rate);
  return {capacity * adults,
          infected,
          infected * stable::exp(-species.death_rate * entomology.extrinsic_days),
          all.infection_rate,
          {{each.early * adults, each.late * adults, each.pupae * adults, adults}}};
}

Start make_start(const Plan& plan, const Conditions& conditions,
                 std::shared_ptr<const HumanTables> tables) {
  const auto people =
      std::make_shared<const Equilibrium>(conditions.human, conditions.eir, conditions.treated[0]);
  const double treated = conditions.treated_at_eir;
  const double infectivity =
      treated == conditions.treated[0]
          ? people->infectivity()
          : Equilibrium(conditions.human, conditions.eir, treated).infectivity();
  Adults adults = adults_for(conditions, conditions.eir, infectivity);
  adults.per_person *= conditions.entomology.mosquito_factor;

  const bool is_kept = plan.places.size() <= max_places_kept;
  const bool keeps_days =
      is_kept && (plan.last_day - plan.first_day) * std::ssize(plan.places) <= max_days_kept;
  Start start{std::move(tables), is_kept ? people : nullptr, people->prevalence(),
              adults.per_person};
  for (const Species& species : conditions.species) {
    SpeciesStart& own = start.species.emplace_back(start_of(species, conditions, adults));
    for (int day = plan.first_day; keeps_days && day < plan.last_day; ++day) {
      own.undisturbed.push_back(after_a_day(own.undisturbed.back(), conditions.entomology,
                                            own.capacity * conditions.habitat[day],
                                            species.death_rate));
    }
  }
  return start;
}

}  // namespace

std::shared_ptr<const Equilibrium> starting_people(const PlacePlan& place) {
  if (place.start->people) return place.start->people;
  const Conditions& conditions = place.conditions;
  return std::make_shared<const Equilibrium>(conditions.human, conditions.eir,
                                             conditions.treated[0]);
}

void add_starts(Plan& plan, const Plan* earlier) {
  const int max_days =
      (plan.places[0].conditions.demography.is_by_age() ? Demography::max_age
                                                        : static_cast<int>(Equilibrium::oldest)) +
      plan.last_day - plan.first_day + max_days_after_end + 2 * days_per_year;
  if (earlier != nullptr && earlier->first_day != plan.first_day) earlier = nullptr;
  std::vector<std::shared_ptr<const HumanTables>> known;
  if (earlier != nullptr) known.push_back(earlier->places[0].start->tables);
  for (std::size_t i = 0; i < plan.places.size(); ++i) {
    PlacePlan& place = plan.places[i];
    if (earlier != nullptr && earlier->places[i].conditions == place.conditions) {
      place.start = earlier->places[i].start;
      continue;
    }
    const Human& human = place.conditions.human;
    auto tables = std::ranges::find(known, human, &HumanTables::human);
    if (tables == known.end())
      tables = known.insert(tables, std::make_shared<const HumanTables>(human, max_days));
    place.start = std::make_shared<const Start>(make_start(plan, place.conditions, *tables));
  }
}

// The log-odds of prevalence rise by about 0.85 with the logarithm of the EIR.
double eir_for(const Conditions& conditions, double prevalence, AgeGroup ages) {
  const auto log_odds = [](double share) {
    share = std::clamp(share, 1e-6, 0.99);
    return stable::log(share / (1 - share));
  };
  double eir = 5;
  for (int step = 0; step < 4; ++step) {
    const double found = Equilibrium(conditions.human, eir, conditions.treated_at_eir)
                             .prevalence(ages.from * days_per_year, ages.to * days_per_year);
    eir =
        std::clamp(eir * stable::exp((log_odds(prevalence) - log_odds(found)) / 0.85), 1e-4, 500.0);
  }
  return eir;
}

double reproduction_rate(const PlacePlan& place) {
  constexpr double faint_eir = 1e-9;
  const Conditions& conditions = place.conditions;
  const double infectivity =
      Equilibrium(conditions.human, faint_eir, conditions.treated[0]).infectivity();
  const double least = adults_for(conditions, faint_eir, infectivity).per_person;
  return least > 0 ? place.start->mosquitoes / least : 0;
}

}  // namespace fadeout::imperial
