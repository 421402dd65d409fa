#include "models/vivax/people.hpp"

#include "models/vivax/equilibrium.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::vivax {

void People::start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop) {
  const auto population = static_cast<std::size_t>(place().conditions.population);
  patients_.assign(population, {});
  limits_.assign(population, 0);
  states_.assign(population, State::susceptible);
  in_state_ = {};
  in_state_[number_of(State::susceptible)] = population;
  carriers_ = batches_ = 0;
  has_had_radical_cure_ = false;
  const auto equilibrium = std::static_pointer_cast<const Equilibrium>(starting_people(place()));
  const int parasite = days_without_boost(tables().human.parasite_boost_days);
  const int clinical = days_without_boost(tables().human.clinical_boost_days);
  settle(plan, key, stop, [&](std::uint32_t who, int age, BulkStream& stream) {
    Person& person = persons[who];
    const Equilibrium::Draw own = equilibrium->draw(person.group, age, stream.uniform());
    person.parasite_boost_day = morning() - parasite;
    person.clinical_boost_day = morning() - clinical;
    person.parasite_immunity = own.parasite_immunity / tables().parasite[parasite];
    person.clinical_immunity = own.clinical_immunity / tables().clinical[clinical];
    person.maternal_parasite = own.maternal_parasite;
    person.maternal_clinical = own.maternal_clinical;
    update(who, own.state, Origin::home, {own.batches});
  });
}

double People::liver_protection(std::uint32_t who, int day) const {
  if (!has_had_radical_cure_) return 0;
  const Patient& own = patients_[who];
  return tables_of(own.liver_drug).liver[day - own.liver_day];
}

void People::take_drug(std::uint32_t who, ProductId drug, int day, bool in_blood, bool in_liver) {
  if (in_blood) {
    persons[who].drug = drug;
    persons[who].drug_day = day;
  }
  if (in_liver) {
    has_had_radical_cure_ = true;
    patients_[who].liver_drug = drug;
    patients_[who].liver_day = day;
  }
}

std::optional<People::Cure> People::draw_cure(std::uint32_t who, const Drug& drug, int /*day*/,
                                              Stream& stream) {
  const bool in_blood = stream.chance(drug.efficacy);
  const bool in_liver = clears_liver(who, drug.liver, stream);
  if (!in_blood && !in_liver) return std::nullopt;
  const Person& person = persons[who];
  const bool is_ill = person.state == State::clinical || person.state == State::asymptomatic;
  return Cure{drug.id,
              in_blood,
              in_liver,
              is_ill ? State::treated : State::susceptible,
              {infectivity(who) * drug.infectivity_factor, person.origin}};
}

void People::cure(std::uint32_t who, const Cure& cure, int day) {
  const Person& person = persons[who];
  const Batches left = cure.clears_liver ? Batches{} : person.batches;
  if (cure.clears_blood) {
    update(who, cure.state, cure.infectivity.origin, left, cure.infectivity.chance);
  } else {
    update(who, person.state, person.origin, left);
  }
  take_drug(who, cure.drug, day, cure.clears_blood, cure.clears_liver);
}

double People::positive(std::span<const AgeBand> ages, std::span<BandCounts> bands) const {
  for (std::size_t band = 0; band < bands.size(); ++band) {
    vectorised([&counts = bands[band], own = ages[band], born = births(), states = states_.data(),
                day = morning()] {
      std::int32_t found = 0;
      std::int32_t cases = 0;
      for (std::size_t who = 0; who < born.size(); ++who) {
        const std::int32_t is_case = static_cast<int>(own.holds(day - born[who])) &
                                     static_cast<int>(states[who] != State::susceptible);
        cases += is_case;
        found += is_case & static_cast<int>(states[who] != State::subpatent);
      }
      counts.positive += found;
      counts.infected += cases;
    });
  }
  return positive_at_most();
}

std::array<double, 2> People::maternal_immunity(std::uint32_t mother) const {
  const Person& own = persons[mother];
  const double share = tables().human.clinical_maternal_share;
  return {share * immunity_on(morning(), own.parasite_immunity, own.parasite_boost_day,
                              tables().parasite),
          share * immunity_on(morning(), own.clinical_immunity, own.clinical_boost_day,
                              tables().clinical)};
}

void People::replace(const Newborn& newborn) {
  update(newborn.who, State::susceptible, Origin::home, {});
  give_birth(newborn.who);
  patients_[newborn.who] = {};
  Person& person = persons[newborn.who];
  person.parasite_boost_day = person.birth - days_without_boost(tables().human.parasite_boost_days);
  person.clinical_boost_day = person.birth - days_without_boost(tables().human.clinical_boost_days);
  person.maternal_parasite = newborn.maternal[0];
  person.maternal_clinical = newborn.maternal[1];
}

}  // namespace fadeout::individuals::vivax
