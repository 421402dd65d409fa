// The people of one place, with the lists and sums that spare the event kernel a pass over them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "models/imperial/events/cohorts.hpp"
#include "models/imperial/events/large_vector.hpp"
#include "models/imperial/events/microscopy.hpp"
#include "models/imperial/start.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout::imperial {

/// All that a bite reads of a person. An immunity is stored as it was on the morning after its
/// latest boost, and decays when it is read.
struct alignas(32) Person {
  double infection_immunity;
  std::int32_t infection_boost_day;
  std::int32_t birth;
  std::int32_t drug_day = 0;
  std::int32_t vaccine_day = 0;
  CohortId cohort : 28;
  std::uint32_t group : 3;
  bool is_boosted : 1 = false;
  State state = State::susceptible;
  ProductId drug = no_product;
  ProductId vaccine = no_product;
  bool is_due_to_move = false;  ///< whether their state ends today, unless an infection comes first
};

/// The rest of a person, which only an infection or a change of state reads.
struct alignas(64) Disease {
  double clinical_immunity = 0;
  double severe_immunity = 0;
  double detection_immunity = 0;
  double maternal_clinical;  ///< as on the first morning of their life, or of the run
  double maternal_severe;
  double infectivity = 0;
  std::int32_t clinical_boost_day;
  std::int32_t severe_boost_day;
  std::int32_t detection_boost_day;
  std::uint32_t position : 29;  ///< in the list of their state
  bool clears_slowly : 1;       ///< It counts only while they are a treated case.
  Origin origin : 2;
};

static_assert(sizeof(Person) == 32 && sizeof(Disease) == 64);

/// A person's net, if it is one of a pool.
struct PooledNet {
  double strength = 0;
  std::int32_t round = Protection::none;
};

struct Newborn {
  std::uint32_t who;  ///< the person whom they replace
  double maternal_clinical;
  double maternal_severe;
};

/// People are numbered by their group of exposure. Changes take effect on the morning that this
/// stands at, so a day begins with next_morning().
class People {
 public:
  LargeVector<Person> persons;
  LargeVector<Disease> diseases;

  /// Draws everyone from the equilibrium, and leaves them at the morning of the plan's first day.
  void start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
             const std::atomic<bool>* stop);
  void follow(const PlacePlan& place);
  void next_morning();

  [[nodiscard]] int morning() const { return morning_; }
  [[nodiscard]] const HumanTables& tables() const { return *tables_; }
  [[nodiscard]] std::uint32_t size() const { return group_starts_.back(); }
  [[nodiscard]] std::uint32_t group_start(std::size_t group) const { return group_starts_[group]; }
  /// Returns everyone's day of birth once more, for passes that need nothing else.
  [[nodiscard]] std::span<const std::int32_t> births() const { return births_; }
  /// The list of the susceptible is not kept.
  [[nodiscard]] std::span<const std::uint32_t> in_state(State state) const {
    return lists_[static_cast<std::size_t>(state)];
  }
  [[nodiscard]] std::size_t infected() const {
    return lists_[0].size() + lists_[1].size() + patent();
  }
  [[nodiscard]] std::size_t patent() const {
    return in_state(State::clinical).size() + in_state(State::treated).size();
  }

  [[nodiscard]] Cohorts& cohorts() { return cohorts_; }
  [[nodiscard]] const Cohorts& cohorts() const { return cohorts_; }
  [[nodiscard]] Microscopy& microscopy() { return microscopy_; }
  [[nodiscard]] const Microscopy& microscopy() const { return microscopy_; }

  [[nodiscard]] Hosts hosts();
  /// Returns the sum of everyone's biting at their age, as hosts() found it.
  [[nodiscard]] double adults() const { return adults_; }

  /// Starts to load a person from memory. GCC drops the call as having no effect, unless it is
  /// inlined first.
  [[gnu::always_inline]] void prefetch(std::uint32_t who) const {
    __builtin_prefetch(&persons[who]);
    __builtin_prefetch(&diseases[who]);
  }

  /// Starts to load their entries in the lists. It reads the person, who should be loaded by now.
  [[gnu::always_inline]] void prefetch_entries(std::uint32_t who) const {
    const std::size_t position = diseases[who].position;
    __builtin_prefetch(lists_[static_cast<std::size_t>(persons[who].state)].data() + position);
    microscopy_.prefetch(persons[who].state == State::asymptomatic ? position : 0);
  }

  /// Changes a person's state. Only an asymptomatic case has a `concealment`.
  void enter(std::uint32_t who, State state, double infectivity, Origin origin,
             double concealment = 0);
  /// Notes that a drug has worked on the day before this morning, or on day 0.
  void take_drug(std::uint32_t who, const Drug& drug, int day, bool clears_slowly);
  /// Returns the rate at which a treated case recovers.
  [[nodiscard]] double clearance_rate(std::uint32_t who) const;
  /// Returns a bound on that, or 0 if nobody has yet had any but the usual rate.
  [[nodiscard]] double fastest_clearance() const { return fastest_clearance_; }

  [[nodiscard]] Protection protection(std::uint32_t who) const;
  void protect(std::uint32_t who, const Protection& protection);
  /// It is empty until the first pooled nets.
  [[nodiscard]] std::span<const PooledNet> pooled_nets() const { return pooled_nets_; }

  /// Returns whether anyone is older than this.
  bool has_anyone_over(int age);
  /// Replaces someone who died on the day before this morning.
  void replace(const Newborn& newborn);

 private:
  struct MarkedCases {
    AgeWeighted infectivity;
    std::int32_t count = 0;
  };

  [[nodiscard]] double youth(const Person& person) const {
    return tables_->youth[morning_ - person.birth];
  }
  void leave_cohort(std::uint32_t who);
  void join_cohort(std::uint32_t who, Protection protection);
  [[nodiscard]] int starting_age(BulkStream& stream) const;
  void add_to_start(std::uint8_t group, int age, const Equilibrium::Class& own, State state);

  const PlacePlan* place_ = nullptr;
  const HumanTables* tables_ = nullptr;
  int morning_ = 0;
  std::array<std::uint32_t, group_count + 1> group_starts_{};
  LargeVector<std::int32_t> births_;
  std::array<std::vector<std::uint32_t>, state_count> lists_;
  Cohorts cohorts_;
  std::vector<PooledNet> pooled_nets_;
  std::int32_t earliest_birth_ = 0;  // Nobody who is alive was born before it.
  double fastest_clearance_ = 0;
  Microscopy microscopy_;
  AgeWeighted everyone_;
  AgeWeighted infectivity_;
  MarkedCases imported_;
  MarkedCases outside_;  // those of them who came from outside the region
  double adults_ = 0;
};

inline void People::enter(std::uint32_t who, State state, double infectivity, Origin origin,
                          double concealment) {
  Person& person = persons[who];
  Disease& disease = diseases[who];
  const double biting = tables_->biting[person.group];
  const double own_youth = youth(person);
  infectivity_.add(biting * (infectivity - disease.infectivity), own_youth);
  if (state == State::susceptible) origin = Origin::home;
  if (origin != Origin::home || disease.origin != Origin::home) {
    const auto move = [&](MarkedCases& marked, bool was, bool is) {
      marked.infectivity.add(biting * (infectivity * is - disease.infectivity * was), own_youth);
      marked.count += static_cast<int>(is) - static_cast<int>(was);
    };
    move(imported_, disease.origin != Origin::home, origin != Origin::home);
    move(outside_, disease.origin == Origin::outside, origin == Origin::outside);
    disease.origin = origin;
  }
  disease.infectivity = infectivity;

  const State earlier = std::exchange(person.state, state);
  if (state == earlier) {
    if (state == State::asymptomatic) microscopy_.renew(disease.position, concealment);
    return;
  }
  if (earlier != State::susceptible) {
    std::vector<std::uint32_t>& list = lists_[static_cast<std::size_t>(earlier)];
    if (earlier == State::asymptomatic) microscopy_.remove(disease.position);
    list[disease.position] = list.back();
    diseases[list.back()].position = disease.position;
    list.pop_back();
    disease.position = 0;
  }
  if (state == State::susceptible) return;
  std::vector<std::uint32_t>& list = lists_[static_cast<std::size_t>(state)];
  disease.position = list.size() & 0x1fff'ffff;
  list.push_back(who);
  if (state == State::asymptomatic) microscopy_.append(person.birth, concealment);
}

}  // namespace fadeout::imperial
