#include "models/imperial/events/people.hpp"

#include <algorithm>

#include "random/simd.hpp"

namespace fadeout::individuals::imperial {

void People::start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop) {
  make_room(diseases, static_cast<std::size_t>(place().conditions.population));
  for (std::vector<Case>& list : lists_) list.clear();
  // A list that grows is held twice for a moment, while room that is never used takes no memory.
  for (const State state : {State::asymptomatic, State::subpatent})
    list_of(state).reserve(diseases.capacity());
  infected_ = 0;
  fastest_clearance_ = 0;
  microscopy_.start(tables(), plan.first_day);
  const auto equilibrium = std::static_pointer_cast<const Equilibrium>(starting_people(place()));
  settle(plan, key, stop, [&](std::uint32_t who, int age, BulkStream& stream) {
    const Equilibrium::Class& own = equilibrium->at(persons[who].group, age);
    add_to_start(who, age, own, own.state_at(stream.uniform()));
  });
}

void People::add_to_start(std::uint32_t who, int age, const Equilibrium::Class& own, State state) {
  const Tables& tables = this->tables();
  const Falciparum& human = tables.human;
  const int infection = days_without_boost(human.infection_boost_days);
  const int clinical = days_without_boost(human.clinical_boost_days);
  const int severe = days_without_boost(human.severe_boost_days);
  const int detection = days_without_boost(human.detection_boost_days);
  persons[who].infection_immunity = own.infection_immunity / tables.infection[infection];
  persons[who].infection_boost_day = morning() - infection;
  diseases.push_back({.clinical_immunity = own.clinical_immunity / tables.clinical[clinical],
                      .severe_immunity = own.severe_immunity / tables.severe[severe],
                      .detection_immunity = own.detection_immunity / tables.detection[detection],
                      .maternal_clinical = own.maternal_clinical,
                      .maternal_severe = own.maternal_severe,
                      .clinical_boost_day = morning() - clinical,
                      .severe_boost_day = morning() - severe,
                      .detection_boost_day = morning() - detection});
  if (state == State::susceptible) return;
  const double infectivity =
      state == State::asymptomatic
          ? asymptomatic_infectivity(
                human, detection_chance(human, own.concealment,
                                        tables.detection_weight[static_cast<std::size_t>(age)]))
      : state == State::subpatent ? human.subpatent_infectivity
      : state == State::clinical  ? human.clinical_infectivity
                                  : 0;
  // Immunity does not decay before the next morning, so that day's factor is undone here.
  enter(who, state, infectivity, Origin::home, own.concealment / microscopy_.daily_factor());
}

void People::follow(const PlacePlan& place) {
  live_in(place);
  microscopy_.follow(tables());
}

void People::change_lists(std::uint32_t who, State earlier, double concealment) {
  const Person& person = persons[who];
  const State state = person.state;
  Disease& disease = diseases[who];
  if (earlier != State::susceptible) {
    std::vector<Case>& list = list_of(earlier);
    if (earlier == State::asymptomatic) microscopy_.remove(list[disease.position]);
    list[disease.position] = list.back();
    diseases[list.back().who].position = disease.position;
    list.pop_back();
    disease.position = 0;
    --infected_;
  }
  if (state == State::susceptible) return;
  disease.position = static_cast<std::uint32_t>(list_of(state).size());
  Case& added = list_of(state).emplace_back();
  added.birth = person.birth;
  added.who = who;
  ++infected_;
  if (state == State::asymptomatic) microscopy_.add(added, concealment);
}

void People::take_drug(std::uint32_t who, ProductId drug, int day, bool clears_slowly) {
  persons[who].drug = drug;
  persons[who].drug_day = day;
  persons[who].clears_slowly = clears_slowly;
  if (!clears_slowly) return;
  fastest_clearance_ =
      std::max({fastest_clearance_, clearance_rate(who), 1 / tables().human.treated_days});
}

double People::clearance_rate(std::uint32_t who) const {
  return 1 / (persons[who].clears_slowly ? place().drugs[persons[who].drug].resistance.slow_days
                                         : tables().human.treated_days);
}

std::optional<People::Cure> People::draw_cure(std::uint32_t who, const Drug& drug, int day,
                                              Stream& stream) const {
  if (!stream.chance(drug.efficacy)) return std::nullopt;
  const Clearance clearance = clearance_by(drug, day, stream);
  if (clearance == Clearance::none) return std::nullopt;
  const State state = persons[who].state;
  const Disease& disease = diseases[who];
  const bool is_patent = state == State::clinical ||
                         (state == State::asymptomatic && stream.chance(chance_of_positive(who)));
  return Cure{is_patent ? disease.infectivity * drug.infectivity_factor : 0,
              is_patent ? State::treated : State::susceptible,
              is_patent ? persons[who].origin : Origin::home, drug.id,
              clearance == Clearance::slow};
}

void People::cure(std::uint32_t who, const Cure& cure, int day) {
  enter(who, cure.state, cure.infectivity, cure.origin);
  take_drug(who, cure.drug, day, cure.clears_slowly);
}

double People::chance_of_positive(std::uint32_t who) const {
  const State state = persons[who].state;
  if (state == State::asymptomatic)
    return microscopy_.chance(in_state(state)[diseases[who].position]);
  return can_be_infected(state) ? 0 : 1;
}

double People::positive(std::span<const AgeBand> ages, std::span<BandCounts> bands) {
  for (std::size_t band = 0; band < bands.size(); ++band) {
    const auto count = [&, own = ages[band], day = morning()](State state) {
      std::int32_t found = 0;
      vectorised([&found, own, day, list = in_state(state)] {
        std::int32_t sum = 0;
        for (const Case& one : list) sum += own.holds(day - one.birth) ? 1 : 0;
        found = sum;
      });
      return static_cast<double>(found);
    };
    const double ill = count(State::clinical) + count(State::treated);
    bands[band].positive += ill;
    bands[band].infected += ill + count(State::subpatent);
  }
  return static_cast<double>(patent()) +
         microscopy_.count(in_state(State::asymptomatic), ages, bands);
}

std::array<double, 2> People::maternal_immunity(std::uint32_t mother) const {
  const Disease& own = diseases[mother];
  const Falciparum& human = tables().human;
  return {human.clinical_maternal_share * own.clinical_immunity *
              tables().clinical[morning() - 1 - own.clinical_boost_day],
          human.severe_maternal_share * own.severe_immunity *
              tables().severe[morning() - 1 - own.severe_boost_day]};
}

void People::replace(const Newborn& newborn) {
  const Falciparum& human = tables().human;
  const int day = morning() - 1;
  enter(newborn.who, State::susceptible, 0, Origin::home);
  give_birth(newborn.who);
  persons[newborn.who].infection_boost_day = day - days_without_boost(human.infection_boost_days);
  diseases[newborn.who] = {
      .maternal_clinical = newborn.maternal[0],
      .maternal_severe = newborn.maternal[1],
      .clinical_boost_day = day - days_without_boost(human.clinical_boost_days),
      .severe_boost_day = day - days_without_boost(human.severe_boost_days),
      .detection_boost_day = day - days_without_boost(human.detection_boost_days)};
}

}  // namespace fadeout::individuals::imperial
