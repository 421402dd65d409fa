#include "individuals/start.hpp"

#include <algorithm>

namespace fadeout::individuals {
namespace {

/// A region keeps so many different equilibria, and with more places not the days of their larvae.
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

std::shared_ptr<const SteadyState> steady_state_of(const Conditions& conditions) {
  return conditions.parasite->steady_state(conditions.eir, conditions.treated[0]);
}

Start make_start(const Plan& plan, const Conditions& conditions,
                 std::shared_ptr<const HumanTables> tables,
                 const std::shared_ptr<const SteadyState>& people) {
  const double treated = conditions.treated_at_eir;
  const double infectivity =
      treated == conditions.treated[0]
          ? people->infectivity
          : conditions.parasite->steady_state(conditions.eir, treated)->infectivity;
  Adults adults = adults_for(conditions, conditions.eir, infectivity);
  adults.per_person *= conditions.entomology.mosquito_factor;

  const bool keeps_days =
      plan.places.size() <= max_places_kept &&
      (plan.last_day - plan.first_day) * std::ssize(plan.places) <= max_days_kept;
  Start start{std::move(tables), people, people->prevalence, people->batches, adults.per_person};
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

void add_drug_tables(Plan& plan) {
  const auto curves_of = [](const Drug& drug) {
    return std::tuple(drug.prophylaxis_days, drug.prophylaxis_shape, drug.liver);
  };
  for (const PlacePlan* previous = nullptr; PlacePlan & place : plan.places) {
    if (previous != nullptr &&
        std::ranges::equal(place.drugs, previous->drugs, {}, curves_of, curves_of)) {
      place.drug_tables = previous->drug_tables;
      continue;
    }
    std::vector<DrugTables> tables;
    tables.reserve(place.drugs.size() + 1);
    for (const Drug& drug : place.drugs) {
      tables.push_back({{drug.prophylaxis_days, drug.prophylaxis_shape},
                        {drug.liver.prophylaxis_days, drug.liver.prophylaxis_shape}});
    }
    tables.push_back({{0, 1}, {0, 1}});
    place.drug_tables = std::make_shared<const std::vector<DrugTables>>(std::move(tables));
    previous = &place;
  }
}

}  // namespace

double SteadyState::prevalence_between(double from, double to) const {
  double all = 0;
  double found = 0;
  const std::size_t last = people.size() - 1;
  const auto middle_age = [&](std::size_t i) {
    return class_days * (static_cast<double>(i) + (i < last ? 0.5 : 0));
  };
  for (auto i = static_cast<std::size_t>(std::min(from / class_days, static_cast<double>(last)));
       i <= last && (all == 0 || middle_age(i) < to); ++i) {
    all += people[i];
    found += positive[i];
  }
  return found / all;
}

std::shared_ptr<const SteadyState> starting_people(const PlacePlan& place) {
  return place.start->people ? place.start->people : steady_state_of(place.conditions);
}

void add_starts(Plan& plan, const Plan* earlier) {
  add_drug_tables(plan);
  const int max_days =
      (plan.places[0].conditions.demography.is_by_age() ? Demography::max_age
                                                        : static_cast<int>(SteadyState::oldest)) +
      plan.last_day - plan.first_day + max_days_after_end + 2 * days_per_year;
  if (earlier != nullptr && earlier->first_day != plan.first_day) earlier = nullptr;
  // These places have tables, or an equilibrium, that later ones may share.
  std::vector<const PlacePlan*> with_tables;
  std::vector<const PlacePlan*> with_people;
  if (earlier != nullptr) with_tables.push_back(earlier->places.data());
  for (std::size_t i = 0; i < plan.places.size(); ++i) {
    PlacePlan& place = plan.places[i];
    const Conditions& own = place.conditions;
    if (earlier != nullptr && earlier->places[i].conditions == own) {
      place.start = earlier->places[i].start;
      continue;
    }
    const auto tables = std::ranges::find_if(with_tables, [&](const PlacePlan* other) {
      return other->conditions.parasite == own.parasite;
    });
    const auto people = std::ranges::find_if(with_people, [&](const PlacePlan* other) {
      return other->conditions.eir == own.eir && other->conditions.treated[0] == own.treated[0] &&
             other->conditions.parasite == own.parasite;
    });
    Start start = make_start(
        plan, own,
        tables == with_tables.end() ? own.parasite->tables(max_days) : (*tables)->start->tables,
        people == with_people.end() ? steady_state_of(own) : (*people)->start->people);
    if (tables == with_tables.end()) with_tables.push_back(&place);
    if (people == with_people.end())
      with_people.size() < max_places_kept ? with_people.push_back(&place) : start.people.reset();
    place.start = std::make_shared<const Start>(std::move(start));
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
    const double found =
        conditions.parasite->steady_state(eir, conditions.treated_at_eir)
            ->prevalence_between(ages.from * days_per_year, ages.to * days_per_year);
    eir =
        std::clamp(eir * stable::exp((log_odds(prevalence) - log_odds(found)) / 0.85), 1e-4, 500.0);
  }
  return eir;
}

double reproduction_rate(const PlacePlan& place) {
  constexpr double faint_eir = 1e-9;
  const Conditions& conditions = place.conditions;
  const double infectivity =
      conditions.parasite->steady_state(faint_eir, conditions.treated[0])->infectivity;
  const double least = adults_for(conditions, faint_eir, infectivity).per_person;
  return least > 0 ? place.start->mosquitoes / least : 0;
}

}  // namespace fadeout::individuals
