#include "models/imperial/events/people.hpp"

#include "random/counts.hpp"
#include "simulation/interrupt.hpp"

namespace fadeout::imperial {
namespace {

/// Someone who has never had a boost counts as having had one this long ago, which allows the next.
int days_without_boost(double boost_days) { return static_cast<int>(boost_days) + 1; }

}  // namespace

void People::start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
                   const std::atomic<bool>* stop) {
  follow(place);
  morning_ = plan.first_day;
  const auto population = static_cast<std::size_t>(place.conditions.population);
  const auto make_room = [population](auto& list) {
    list.clear();
    list.reserve(population);
  };
  make_room(persons);
  make_room(diseases);
  make_room(births_);
  for (std::vector<std::uint32_t>& list : lists_) list.clear();
  cohorts_.clear();
  pooled_nets_.clear();
  earliest_birth_ = morning_ - Demography::max_age;
  fastest_clearance_ = 0;
  microscopy_.start(*tables_, morning_);
  everyone_ = infectivity_ = {};
  imported_ = outside_ = {};

  const std::shared_ptr<const Equilibrium> equilibrium = starting_people(place);
  Stream groups(key, Purpose::exposure);
  BulkStream stream(key, Purpose::first_states);
  double weight_left = 1;
  for (std::uint8_t group = 0; group < group_count; ++group) {
    const auto left = static_cast<std::int32_t>(population - persons.size());
    const std::int32_t members =
        group + 1 == group_count ? left
                                 : draw_binomial(groups, left, group_weights[group] / weight_left);
    weight_left -= group_weights[group];
    for (std::int32_t i = 0; i < members; ++i) {
      if (i % (1 << 16) == 0) throw_if_stopped(stop);
      const int age = starting_age(stream);
      const Equilibrium::Class& own = equilibrium->at(group, age);
      add_to_start(group, age, own, own.state_at(stream.uniform()));
    }
    group_starts_[group + 1U] = static_cast<std::uint32_t>(persons.size());
  }
}

int People::starting_age(BulkStream& stream) const {
  if (const Demography& demography = place_->conditions.demography; demography.is_by_age()) {
    const double of_band = stream.uniform();
    return demography.starting_age(of_band, stream.uniform());
  }
  // The remainder of an exponential variate has the exponential law that is cut off there.
  const double uncut = tables_->human.life_days * stream.exponential();
  return static_cast<int>(
      std::lround(uncut < Equilibrium::oldest ? uncut : std::fmod(uncut, Equilibrium::oldest)));
}

void People::add_to_start(std::uint8_t group, int age, const Equilibrium::Class& own, State state) {
  const HumanTables& tables = *tables_;
  const Human& human = tables.human;
  const int infection = days_without_boost(human.infection_boost_days);
  const int clinical = days_without_boost(human.clinical_boost_days);
  const int severe = days_without_boost(human.severe_boost_days);
  const int detection = days_without_boost(human.detection_boost_days);
  births_.push_back(morning_ - age);
  everyone_.add(1, tables.youth[age]);
  persons.push_back({.infection_immunity = own.infection_immunity / tables.infection[infection],
                     .infection_boost_day = morning_ - infection,
                     .birth = births_.back(),
                     .cohort = 0,
                     .group = group & 7U});
  cohorts_.add({}, {tables.biting[group], tables.youth[age]});
  diseases.push_back({.clinical_immunity = own.clinical_immunity / tables.clinical[clinical],
                      .severe_immunity = own.severe_immunity / tables.severe[severe],
                      .detection_immunity = own.detection_immunity / tables.detection[detection],
                      .maternal_clinical = own.maternal_clinical,
                      .maternal_severe = own.maternal_severe,
                      .clinical_boost_day = morning_ - clinical,
                      .severe_boost_day = morning_ - severe,
                      .detection_boost_day = morning_ - detection});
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
  enter(static_cast<std::uint32_t>(persons.size() - 1), state, infectivity, Origin::home,
        own.concealment / microscopy_.daily_factor());
}

void People::follow(const PlacePlan& place) {
  place_ = &place;
  tables_ = place.start->tables.get();
  microscopy_.follow(*tables_);
}

void People::next_morning() {
  ++morning_;
  const double factor = tables_->youth[1];
  for (AgeWeighted* sum :
       {&everyone_, &infectivity_, &imported_.infectivity, &outside_.infectivity})
    sum->young *= factor;
  cohorts_.age(factor);
  microscopy_.next_morning();
}

Hosts People::hosts() {
  // Rounding must not leave any infectivity where there is no case.
  if (infected() == 0) infectivity_ = {};
  if (imported_.count == 0) imported_ = {};
  if (outside_.count == 0) outside_ = {};
  const double gap = tables_->human.age_biting_gap;
  adults_ = everyone_.value(gap);
  Hosts hosts{.infectivity = {infectivity_.value(gap), imported_.infectivity.value(gap),
                              outside_.infectivity.value(gap)}};
  cohorts_.meet_mosquitoes(*place_, morning_, hosts);
  return hosts;
}

void People::take_drug(std::uint32_t who, const Drug& drug, int day, bool clears_slowly) {
  persons[who].drug = drug.id;
  persons[who].drug_day = day;
  diseases[who].clears_slowly = clears_slowly;
  if (!clears_slowly) return;
  fastest_clearance_ =
      std::max({fastest_clearance_, clearance_rate(who), 1 / tables_->human.treated_days});
}

double People::clearance_rate(std::uint32_t who) const {
  return 1 / (diseases[who].clears_slowly ? place_->drugs[persons[who].drug].resistance.slow_days
                                          : tables_->human.treated_days);
}

Protection People::protection(std::uint32_t who) const {
  Protection own = cohorts_.protection(persons[who].cohort);
  if (!pooled_nets_.empty() && pooled_nets_[who].strength > 0) own.net = pooled_nets_[who].round;
  return own;
}

void People::protect(std::uint32_t who, const Protection& protection) {
  leave_cohort(who);
  join_cohort(who, protection);
}

void People::leave_cohort(std::uint32_t who) {
  const Person& person = persons[who];
  const double strength = pooled_nets_.empty() ? 0 : std::exchange(pooled_nets_[who], {}).strength;
  cohorts_.remove(person.cohort, {tables_->biting[person.group], youth(person), strength});
}

void People::join_cohort(std::uint32_t who, Protection protection) {
  Person& person = persons[who];
  Member member{tables_->biting[person.group], youth(person)};
  if (protection.net != Protection::none) {
    const auto& nets =
        std::get<Nets>(place_->rounds[static_cast<std::size_t>(protection.net)].what);
    if (nets.pool >= 0) {
      pooled_nets_.resize(size());
      pooled_nets_[who] = {member.strength = nets.strength,
                           std::exchange(protection.net, nets.pool)};
    }
  }
  person.cohort = cohorts_.add(protection, member) & 0x0fff'ffff;
}

bool People::has_anyone_over(int age) {
  if (morning_ - earliest_birth_ > age) earliest_birth_ = std::ranges::min(births_);
  return morning_ - earliest_birth_ > age;
}

void People::replace(const Newborn& newborn) {
  const Human& human = tables_->human;
  const int day = morning_ - 1;
  enter(newborn.who, State::susceptible, 0, Origin::home);
  Person& person = persons[newborn.who];
  const Protection kept = protection(newborn.who);
  leave_cohort(newborn.who);
  everyone_.young += tables_->youth[1] - youth(person);
  births_[newborn.who] = day;
  person = {.infection_immunity = 0,
            .infection_boost_day = day - days_without_boost(human.infection_boost_days),
            .birth = day,
            .cohort = 0,
            .group = person.group};
  join_cohort(newborn.who, kept);
  diseases[newborn.who] = {
      .maternal_clinical = newborn.maternal_clinical,
      .maternal_severe = newborn.maternal_severe,
      .clinical_boost_day = day - days_without_boost(human.clinical_boost_days),
      .severe_boost_day = day - days_without_boost(human.severe_boost_days),
      .detection_boost_day = day - days_without_boost(human.detection_boost_days)};
}

}  // namespace fadeout::imperial
