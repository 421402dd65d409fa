// The people of one place with their vivax, in the blood and in the liver.
#pragma once

#include <optional>

#include "individuals/events/births.hpp"
#include "individuals/events/day.hpp"
#include "models/vivax/tables.hpp"

namespace fadeout::individuals::vivax {

/// It fills a word, so that it is copied and changed as one.
struct alignas(4) Batches {
  std::uint8_t all = 0;
  std::uint8_t imported = 0;  ///< those of them that came from an imported infection
  std::uint8_t outside = 0;   ///< those of these that came from outside the region
  std::uint8_t unused = 0;
};

/// All that a relapse reads of a person. An immunity is stored as it was on the morning after its
/// latest boost, and a maternal one as on the first morning of their life, or of the run.
struct alignas(64) Person : Resident {
  Origin origin = Origin::home;
  Batches batches;
  std::int32_t parasite_boost_day = 0;
  std::int32_t clinical_boost_day = 0;
  double parasite_immunity = 0;
  double clinical_immunity = 0;
  double maternal_parasite = 0;
  double maternal_clinical = 0;
};

static_assert(sizeof(Person) == 64);

/// The rest of a person, which only matters once they are given a drug.
struct Patient {
  double infectivity = 0;  ///< while they are a treated case
  /// They may have a drug's radical cure if this is below its `eligible`. It is drawn when needed.
  double ineligibility = unset;
  std::int32_t liver_day = 0;
  ProductId liver_drug = no_product;
};

class People : public Residents<Person> {
 public:
  struct Cure {
    ProductId drug;
    bool clears_blood;
    bool clears_liver;
    State state;
    Infectivity infectivity;
  };

  /// Draws everyone from the equilibrium. It must come after follow().
  void start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop);
  void follow(const PlacePlan& place) { live_in(place); }
  void next_morning() { grow_older(); }
  const Hosts& hosts() { return as_hosts(infected() > 0); }

  // These are explained in the concept Infectable.
  void live_day(const Day& day);
  [[nodiscard]] std::array<double, 2> maternal_immunity(std::uint32_t mother) const;
  void replace(const Newborn& newborn);
  std::optional<Cure> draw_cure(std::uint32_t who, const Drug& drug, int day, Stream& stream);
  void cure(std::uint32_t who, const Cure& cure, int day);
  [[nodiscard]] double chance_of_positive(std::uint32_t who) const {
    return is_patent(persons[who].state) ? 1 : 0;
  }
  [[nodiscard]] double positive(std::span<const AgeBand> ages, std::span<BandCounts> bands) const;

  [[nodiscard]] double positive_at_most() const {
    return static_cast<double>(infected() - in_state_[number_of(State::subpatent)]);
  }
  [[nodiscard]] std::size_t infected() const {
    return size() - in_state_[number_of(State::susceptible)];
  }
  [[nodiscard]] Hypnozoites hypnozoites() const {
    return {static_cast<double>(carriers_), static_cast<double>(batches_)};
  }
  [[nodiscard]] const Tables& tables() const { return static_cast<const Tables&>(human_tables()); }

  /// Has each person's entry of Tables::limits. Whoever lowers one must call update() that day.
  [[nodiscard]] std::span<std::uint8_t> limits() { return limits_; }

  /// Sets a person's infection. `treated` is their infectivity if they are then a treated case.
  void update(std::uint32_t who, State state, Origin origin, Batches batches, double treated);
  /// The same, where a treated case stays as infectious as they are.
  [[gnu::always_inline]] void update(std::uint32_t who, State state, Origin origin,
                                     Batches batches) {
    update(who, state, origin, batches, state == State::treated ? patients_[who].infectivity : 0);
  }

  /// Returns the share of new batches that a person's drug prevents on a day.
  [[nodiscard]] double liver_protection(std::uint32_t who, int day) const;

  /// Draws whether a drug clears someone's liver.
  template <class Random>
  bool clears_liver(std::uint32_t who, const RadicalCure& cure, Random& random) {
    if (cure.efficacy == 0) return false;
    double& trait = patients_[who].ineligibility;
    if (cure.eligible < 1 && !is_set(trait)) trait = random.uniform();
    return (cure.eligible == 1 || trait < cure.eligible) && random.uniform() < cure.efficacy;
  }

  /// Notes the parts of a drug that have worked.
  void take_drug(std::uint32_t who, ProductId drug, int day, bool in_blood, bool in_liver);

 private:
  [[nodiscard]] double infectivity(std::uint32_t who) const {
    const State state = persons[who].state;
    return state == State::treated ? patients_[who].infectivity
                                   : tables().infectivity[number_of(state)];
  }

  LargeVector<Patient> patients_;
  LargeVector<std::uint8_t> limits_;
  LargeVector<State> states_;  // once more, for surveys
  std::array<std::size_t, state_count> in_state_{};
  std::int64_t carriers_ = 0;
  std::int64_t batches_ = 0;
  bool has_had_radical_cure_ = false;
};

[[gnu::always_inline]] inline void People::update(std::uint32_t who, State state, Origin origin,
                                                  Batches batches, double treated) {
  Person& person = persons[who];
  origin = std::array{origin, Origin::home}[state == State::susceptible];
  const Infectivity before{infectivity(who), person.origin};
  if (state == State::treated) patients_[who].infectivity = treated;
  --in_state_[number_of(person.state)];
  ++in_state_[number_of(state)];
  carriers_ += static_cast<int>(batches.all > 0) - static_cast<int>(person.batches.all > 0);
  batches_ += batches.all - person.batches.all;
  person.state = states_[who] = state;
  person.origin = origin;
  person.batches = batches;
  limits_[who] = tables().limits[number_of(state)][batches.all];
  change_infectivity(person, before, {infectivity(who), origin});
}

}  // namespace fadeout::individuals::vivax
