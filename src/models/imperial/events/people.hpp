// The people of one place with their falciparum, and a list of those in each state.
#pragma once

#include <optional>

#include "individuals/events/births.hpp"
#include "individuals/events/day.hpp"
#include "models/imperial/equilibrium.hpp"
#include "models/imperial/events/microscopy.hpp"

namespace fadeout::individuals::imperial {

/// All that a bite reads of a person. An immunity is stored as it was on the morning after its
/// latest boost, and decays when it is read.
struct alignas(32) Person : Resident {
  bool is_due_to_move : 1 =
      false;  ///< whether their state ends today, unless an infection comes first
  bool clears_slowly : 1 = false;  ///< It counts only while they are a treated case.
  Origin origin : 2 = Origin::home;
  std::int32_t infection_boost_day = 0;
  double infection_immunity = 0;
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
  std::uint32_t position = 0;  ///< in the list of their state
};

static_assert(sizeof(Person) == 32 && sizeof(Disease) == 64);

class People : public Residents<Person> {
 public:
  struct Cure {
    double infectivity;
    State state;
    Origin origin;
    ProductId drug;
    bool clears_slowly;
  };

  LargeVector<Disease> diseases;

  /// Draws everyone from the equilibrium. It must come after follow().
  void start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop);
  void follow(const PlacePlan& place);
  void next_morning() {
    grow_older();
    microscopy_.next_morning(list_of(State::asymptomatic));
  }
  const Hosts& hosts() { return as_hosts(infected() > 0); }

  // These are explained in the concept Infectable.
  void live_day(const Day& day);
  [[nodiscard]] std::array<double, 2> maternal_immunity(std::uint32_t mother) const;
  void replace(const Newborn& newborn);
  std::optional<Cure> draw_cure(std::uint32_t who, const Drug& drug, int day, Stream& stream) const;
  void cure(std::uint32_t who, const Cure& cure, int day);
  [[nodiscard]] double chance_of_positive(std::uint32_t who) const;
  double positive(std::span<const AgeBand> ages, std::span<BandCounts> bands);

  [[nodiscard]] double positive_at_most() const {
    return static_cast<double>(patent()) + microscopy_.count_at_most(in_state(State::asymptomatic));
  }
  [[nodiscard]] static Hypnozoites hypnozoites() { return {}; }
  [[nodiscard]] const Tables& tables() const { return static_cast<const Tables&>(human_tables()); }
  [[nodiscard]] const Microscopy& microscopy() const { return microscopy_; }

  /// The list of the susceptible is not kept.
  [[nodiscard]] std::span<const Case> in_state(State state) const {
    return lists_[static_cast<std::size_t>(state)];
  }
  [[nodiscard]] std::uint32_t infected() const { return infected_; }
  [[nodiscard]] std::size_t patent() const {
    return in_state(State::clinical).size() + in_state(State::treated).size();
  }

  /// Starts to load the rest of a person from memory, and the weights for their age. GCC drops the
  /// call as having no effect, unless it is inlined first.
  [[gnu::always_inline]] void prefetch(std::uint32_t who) const {
    const auto age = static_cast<std::size_t>(morning() - persons[who].birth);
    __builtin_prefetch(&diseases[who]);
    __builtin_prefetch(&tables().severe_weight[age]);
    __builtin_prefetch(&tables().detection_weight[age]);
  }

  /// Starts to load their entry in a list. It reads the person, who should be loaded by now.
  [[gnu::always_inline]] void prefetch_entry(std::uint32_t who) const {
    // The susceptible have no list, and to fetch from no address is slow.
    static constexpr std::array<std::uint8_t, state_count> list_by_state{0, 1, 0, 3, 4};
    __builtin_prefetch(lists_[list_by_state[static_cast<std::size_t>(persons[who].state)]].data() +
                       diseases[who].position);
  }

  /// Changes a person's state. Only an asymptomatic case has a `concealment`.
  void enter(std::uint32_t who, State state, double infectivity, Origin origin,
             double concealment = 0);
  /// Notes that a drug has worked on the day before this morning, or on day 0.
  void take_drug(std::uint32_t who, ProductId drug, int day, bool clears_slowly);
  /// Returns the rate at which a treated case recovers.
  [[nodiscard]] double clearance_rate(std::uint32_t who) const;
  /// Returns a bound on that, or 0 if nobody has yet had any but the usual rate.
  [[nodiscard]] double fastest_clearance() const { return fastest_clearance_; }

 private:
  std::vector<Case>& list_of(State state) { return lists_[static_cast<std::size_t>(state)]; }
  void change_lists(std::uint32_t who, State earlier, double concealment);
  void add_to_start(std::uint32_t who, int age, const Equilibrium::Class& own, State state);

  std::array<std::vector<Case>, state_count> lists_;
  std::uint32_t infected_ = 0;
  double fastest_clearance_ = 0;
  Microscopy microscopy_;
};

[[gnu::always_inline]] inline void People::enter(std::uint32_t who, State state, double infectivity,
                                                 Origin origin, double concealment) {
  Person& person = persons[who];
  Disease& disease = diseases[who];
  if (state == State::susceptible) origin = Origin::home;
  change_infectivity(person, {disease.infectivity, person.origin}, {infectivity, origin});
  person.origin = origin;
  disease.infectivity = infectivity;
  const State earlier = std::exchange(person.state, state);
  if (state != earlier) return change_lists(who, earlier, concealment);
  if (state == State::asymptomatic)
    microscopy_.renew(list_of(state)[disease.position], concealment);
}

}  // namespace fadeout::individuals::imperial
