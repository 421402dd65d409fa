// The people of one place as mosquitoes, ages and nets know them, with the sums that spare the
// event kernel a pass over all. Each parasite adds their infections.
#pragma once

#include <bit>
#include <concepts>
#include <utility>

#include "individuals/events/cohorts.hpp"
#include "individuals/events/large_vector.hpp"
#include "individuals/start.hpp"
#include "random/bulk_stream.hpp"
#include "random/counts.hpp"
#include "simulation/interrupt.hpp"

namespace fadeout::individuals {

struct Resident {
  std::int32_t birth = 0;
  std::int32_t drug_day = 0;
  std::int32_t vaccine_day = 0;
  CohortId cohort : 28 = 0;
  std::uint32_t group : 3 = 0;
  bool is_boosted : 1 = false;
  State state = State::susceptible;
  ProductId drug = no_product;
  ProductId vaccine = no_product;
};

/// A person's net, if it is one of a pool.
struct PooledNet {
  double strength = 0;
  HeldRound held;
};

/// A person's chance of infecting a mosquito, and where they caught the infection.
struct Infectivity {
  double chance = 0;
  Origin origin = Origin::home;
};

/// Someone who has never had a boost counts as having had one this long ago, which allows the next.
inline int days_without_boost(double boost_days) { return static_cast<int>(boost_days) + 1; }

/// Returns an immunity on the morning of `day`. It is stored as it was on the morning after its
/// latest boost.
inline double immunity_on(int day, double level, std::int32_t boost_day, const DecayTable& decay) {
  return level * decay[day - 1 - boost_day];
}

/// Boosts an immunity whose value is `morning`. The choice cannot be predicted, so it has no
/// branch.
inline void boost_if(bool is_boosted, double& level, std::int32_t& boost_day, double morning,
                     int day) {
  const auto mask = -std::int64_t{is_boosted};
  const auto bits = std::bit_cast<std::int64_t>(level);
  level = std::bit_cast<double>(bits ^ ((bits ^ std::bit_cast<std::int64_t>(morning + 1)) & mask));
  boost_day += (day - boost_day) & static_cast<std::int32_t>(mask);
}

/// Does so unless it has had a boost too recently.
inline void boost(double& level, std::int32_t& boost_day, double morning, double boost_days,
                  int day) {
  boost_if(day - boost_day >= boost_days, level, boost_day, morning, day);
}

/// People are numbered by their group of exposure. Changes take effect on the morning that this
/// stands at, so a day begins with next_morning().
template <std::derived_from<Resident> Person>
class Residents {
 public:
  LargeVector<Person> persons;

  [[nodiscard]] int morning() const { return morning_; }
  [[nodiscard]] const HumanTables& human_tables() const { return *tables_; }
  [[nodiscard]] std::uint32_t size() const { return group_starts_.back(); }
  [[nodiscard]] std::uint32_t group_start(std::size_t group) const { return group_starts_[group]; }

  /// Returns everyone's day of birth once more, for passes that need nothing else.
  [[nodiscard]] std::span<const std::int32_t> births() const { return births_; }

  [[nodiscard]] const Cohorts& cohorts() const { return cohorts_; }

  /// Returns the sum of everyone's biting at their age, as hosts() found it.
  [[nodiscard]] double adults() const { return adults_; }

  [[nodiscard]] Protection protection(std::uint32_t who) const {
    Protection own = cohorts_.protection(persons[who].cohort);
    if (!pooled_nets_.empty() && pooled_nets_[who].strength > 0) own.net = pooled_nets_[who].held;
    return own;
  }

  void protect(std::uint32_t who, const Protection& protection) {
    leave_cohort(who);
    join_cohort(who, protection);
  }

  /// Returns the share of infections that a person's latest drug prevents on a day.
  [[nodiscard]] double blood_protection(const Person& person, int day) const {
    return tables_of(person.drug).blood[day - person.drug_day];
  }

  /// It is empty until the first pooled nets.
  [[nodiscard]] std::span<const PooledNet> pooled_nets() const { return pooled_nets_; }

  /// Returns whether anyone is older than this.
  bool has_anyone_over(int age) {
    if (morning_ - earliest_birth_ > age) earliest_birth_ = std::ranges::min(births_);
    return morning_ - earliest_birth_ > age;
  }

 protected:
  /// Draws everyone's group and age, at the morning of the plan's first day. After each it calls
  /// complete(who, age, stream).
  template <class Complete>
  void settle(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop,
              const Complete& complete);

  void live_in(const PlacePlan& place) {
    place_ = &place;
    tables_ = place.start->tables.get();
    drug_tables_ = *place.drug_tables;
  }

  [[nodiscard]] const DrugTables& tables_of(ProductId drug) const {
    return drug_tables_[std::min<std::size_t>(drug, drug_tables_.size() - 1)];
  }

  [[nodiscard]] const PlacePlan& place() const { return *place_; }

  void grow_older() {
    ++morning_;
    const double factor = tables_->youth[1];
    for (AgeWeighted* sum :
         {&everyone_, &infectivity_, &imported_.infectivity, &outside_.infectivity})
      sum->young *= factor;
    cohorts_.age(factor);
  }

  const Hosts& as_hosts(bool has_cases);
  void change_infectivity(const Person& person, Infectivity from, Infectivity to);

  /// Puts a newborn in the place of someone who died uninfected on the day before this morning.
  /// They keep the group, the net and the spray.
  void give_birth(std::uint32_t who);

 private:
  struct MarkedCases {
    AgeWeighted infectivity;
    std::int32_t count = 0;
  };

  [[nodiscard]] double youth(const Person& person) const {
    return tables_->youth[morning_ - person.birth];
  }
  [[nodiscard]] int starting_age(BulkStream& stream) const;
  void leave_cohort(std::uint32_t who);
  void join_cohort(std::uint32_t who, Protection protection);

  const PlacePlan* place_ = nullptr;
  const HumanTables* tables_ = nullptr;
  std::span<const DrugTables> drug_tables_;
  int morning_ = 0;
  std::array<std::uint32_t, group_count + 1> group_starts_{};
  LargeVector<std::int32_t> births_;
  Cohorts cohorts_;
  std::vector<PooledNet> pooled_nets_;
  std::int32_t earliest_birth_ = 0;  // Nobody who is alive was born before it.
  AgeWeighted everyone_;
  AgeWeighted infectivity_;
  MarkedCases imported_;
  MarkedCases outside_;  // those of them who came from outside the region
  double adults_ = 0;
  Hosts hosts_;
};

template <std::derived_from<Resident> Person>
template <class Complete>
void Residents<Person>::settle(const Plan& plan, const StreamKey& key,
                               const std::atomic<bool>* stop, const Complete& complete) {
  morning_ = plan.first_day;
  const auto population = static_cast<std::size_t>(place_->conditions.population);
  make_room(persons, population);
  make_room(births_, population);
  cohorts_.clear();
  pooled_nets_.clear();
  earliest_birth_ = morning_ - Demography::max_age;
  everyone_ = infectivity_ = {};
  imported_ = outside_ = {};
  Stream groups(key, Purpose::exposure);
  BulkStream stream(key, Purpose::first_states);
  double weight_left = 1;
  for (std::uint32_t group = 0; group < group_count; ++group) {
    const auto left = static_cast<std::int32_t>(population - persons.size());
    const std::int32_t members =
        group + 1 == group_count ? left
                                 : draw_binomial(groups, left, group_weights[group] / weight_left);
    weight_left -= group_weights[group];
    for (std::int32_t i = 0; i < members; ++i) {
      if (i % (1 << 16) == 0) throw_if_stopped(stop);
      const int age = starting_age(stream);
      Person& person = persons.emplace_back();
      person.birth = births_.emplace_back(morning_ - age);
      person.group = group & 7U;
      everyone_.add(1, tables_->youth[age]);
      cohorts_.add_unprotected({tables_->biting[group], tables_->youth[age]});
      complete(static_cast<std::uint32_t>(persons.size() - 1), age, stream);
    }
    group_starts_[group + 1] = static_cast<std::uint32_t>(persons.size());
  }
}

template <std::derived_from<Resident> Person>
int Residents<Person>::starting_age(BulkStream& stream) const {
  if (const Demography& demography = place_->conditions.demography; demography.is_by_age()) {
    const double of_band = stream.uniform();
    return demography.starting_age(of_band, stream.uniform());
  }
  // The remainder of an exponential variate has the exponential law that is cut off there.
  const double uncut = place_->conditions.human.life_days * stream.exponential();
  const double age = uncut < SteadyState::oldest ? uncut : std::fmod(uncut, SteadyState::oldest);
  return (static_cast<int>(2 * age) + 1) / 2;
}

template <std::derived_from<Resident> Person>
const Hosts& Residents<Person>::as_hosts(bool has_cases) {
  // Rounding must not leave any infectivity where there is no case.
  if (!has_cases) infectivity_ = {};
  if (imported_.count == 0) imported_ = {};
  if (outside_.count == 0) outside_ = {};
  const double gap = place_->conditions.human.age_biting_gap;
  adults_ = everyone_.value(gap);
  hosts_.infectivity = {infectivity_.value(gap), imported_.infectivity.value(gap),
                        outside_.infectivity.value(gap)};
  cohorts_.meet_mosquitoes(*place_, morning_, hosts_);
  return hosts_;
}

template <std::derived_from<Resident> Person>
[[gnu::always_inline]] inline void Residents<Person>::change_infectivity(const Person& person,
                                                                         Infectivity from,
                                                                         Infectivity to) {
  const double biting = tables_->biting[person.group];
  const double own_youth = youth(person);
  infectivity_.add(biting * (to.chance - from.chance), own_youth);
  if (from.origin == Origin::home && to.origin == Origin::home) return;
  const auto move = [&](MarkedCases& marked, bool was, bool is) {
    marked.infectivity.add(biting * (to.chance * is - from.chance * was), own_youth);
    marked.count += static_cast<int>(is) - static_cast<int>(was);
  };
  move(imported_, from.origin != Origin::home, to.origin != Origin::home);
  move(outside_, from.origin == Origin::outside, to.origin == Origin::outside);
}

template <std::derived_from<Resident> Person>
void Residents<Person>::give_birth(std::uint32_t who) {
  Person& person = persons[who];
  const Protection kept = protection(who);
  leave_cohort(who);
  everyone_.young += tables_->youth[1] - youth(person);
  const std::uint32_t group = person.group;
  person = Person();
  person.birth = births_[who] = morning_ - 1;
  person.group = group & 7U;
  join_cohort(who, kept);
}

template <std::derived_from<Resident> Person>
void Residents<Person>::leave_cohort(std::uint32_t who) {
  const Person& person = persons[who];
  const double strength = pooled_nets_.empty() ? 0 : std::exchange(pooled_nets_[who], {}).strength;
  cohorts_.remove(person.cohort, {tables_->biting[person.group], youth(person), strength});
}

template <std::derived_from<Resident> Person>
void Residents<Person>::join_cohort(std::uint32_t who, Protection protection) {
  Person& person = persons[who];
  Member member{tables_->biting[person.group], youth(person)};
  const auto round = [&](std::int32_t number) -> const Round& {
    return place_->rounds[static_cast<std::size_t>(number)];
  };
  if (protection.net.exists()) {
    if (const auto& nets = std::get<Nets>(round(protection.net.round).what); nets.pool >= 0) {
      pooled_nets_.resize(size());
      pooled_nets_[who] = {member.strength = nets.strength,
                           std::exchange(protection.net, {nets.pool, round(nets.pool).day})};
    }
  }
  person.cohort = cohorts_.add(protection, member) & 0x0fff'ffff;
}

}  // namespace fadeout::individuals
