// The plain kernel, which visits every person on every day and follows the model's steps to the
// letter. It is the standard that the event kernel is tested against, and no scenario runs on it.
#pragma once

#include <limits>
#include <vector>

#include "models/imperial/feeding.hpp"
#include "models/imperial/formulas.hpp"
#include "models/imperial/village.hpp"
#include "simulation/system.hpp"

namespace fadeout::imperial {

class PlainVillage {
 public:
  Totals totals;
  DayBook today;

  Hosts start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
              const std::atomic<bool>* stop = nullptr);
  void follow(const Plan& plan, const PlacePlan& place);
  void reseed(const StreamKey& key) { stream_ = {key, Purpose::transitions}; }

  Hosts hosts() { return hosts_on(morning_); }
  void live_day(const Agenda& agenda, const Bites& bites);
  void hold_rounds(const Agenda& agenda) { hold_rounds(agenda, std::vector(people_)); }

  [[nodiscard]] double infected() const;
  [[nodiscard]] double net_users() const;
  [[nodiscard]] double positive() const;
  [[nodiscard]] double positive_at_most() const { return positive(); }
  double survey(std::span<BandCounts> bands);
  void count_ages(ByAgeGroup& people) const;

 private:
  static constexpr int long_ago = std::numeric_limits<int>::min() / 2;

  struct Immunity {
    double level = 0;
    int boost_day = long_ago;
  };

  struct Dose {
    int day;
    std::uint32_t round;
    std::size_t number;
  };

  /// What passes from someone who dies to the newborn who replaces them.
  struct Home {
    std::size_t group = 0;
    std::optional<std::uint32_t> net_round;
    int last_net_day = 0;
    std::optional<std::uint32_t> spray_round;
    int last_spray_day = 0;
  };

  struct Person {
    Home home;
    int birth = 0;
    State state = State::susceptible;
    double infectivity = 0;
    Origin origin = Origin::home;
    Immunity infection, clinical, severe, detection;
    double maternal_clinical = 0;
    double maternal_severe = 0;
    ProductId drug = no_product;
    int drug_day = 0;
    double clearance_rate = 0;  // at which a treated case recovers
    ProductId vaccine = no_product;
    bool is_boosted = false;
    int vaccine_day = 0;
    int last_dose_day = long_ago;
    std::vector<Dose> doses_due;
  };

  [[nodiscard]] const Human& human() const { return place_->conditions.human; }
  [[nodiscard]] double exposure(const Person& person, int day) const;
  [[nodiscard]] Attempt attempt(const Person& person, std::size_t species, int day) const;
  [[nodiscard]] double detection(const Person& person, int day) const;
  [[nodiscard]] double chance_of_positive(const Person& person) const;
  [[nodiscard]] Hosts hosts_on(int day) const;

  void enter(Person& person, const Person& morning, State state, int day) const;
  [[nodiscard]] std::vector<bool> draw_bitten(const Bites& bites, int day);
  [[nodiscard]] double unprotected_share(const Person& person, int day);
  void live_day(Person& person, const Person& morning, bool is_bitten, const Agenda& agenda,
                const Bites& bites);
  void infect(Person& person, const Person& morning, const Agenda& agenda);
  /// Draws whether a drug works, and how fast.
  bool is_cleared(Person& person, const Drug& drug, int day);
  [[nodiscard]] double chance_of_death(int age, int day) const;
  void replace(Person& person, std::span<const Person> morning, int day);

  void hold_rounds(const Agenda& agenda, std::span<const Person> morning);
  void offer(std::uint32_t round, std::uint32_t who, const Person& morning, int day);
  void treat(Person& person, const Person& morning, const Drug& drug, int day);
  void give_doses(Person& person, const Agenda& agenda);

  const Plan* plan_ = nullptr;
  const PlacePlan* place_ = nullptr;
  StreamKey first_key_;
  Stream stream_;
  int morning_ = 0;
  std::vector<Person> people_;
  std::vector<BandCounts> since_survey_;
};

std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs);

}  // namespace fadeout::imperial
