// Carries out a place's rounds, and what follows from them on later days.
#pragma once

#include <functional>
#include <queue>
#include <vector>

#include "models/imperial/events/people.hpp"

namespace fadeout::imperial {

class FieldTeam {
 public:
  void start(const StreamKey& key);
  void reseed(const StreamKey& key) { stream_ = {key, Purpose::interventions}; }

  /// Mass treatment goes by the state that people have in the morning, so it is decided then.
  void plan_treatments(const People& people, const PlacePlan& place, const Agenda& agenda,
                       const Books& books);

  /// Does the day's work in the evening.
  void hold_rounds(People& people, const PlacePlan& place, const Agenda& agenda,
                   const Books& books);

  /// Forgets the doses of someone who has died.
  void forget(std::uint32_t who) {
    if (!last_dose_days_.empty()) last_dose_days_[who] = long_ago;
  }

 private:
  static constexpr std::int32_t long_ago = std::numeric_limits<std::int32_t>::min() / 2;

  struct Cure {
    std::uint32_t who;
    std::int32_t birth;
    double infectivity;
    State state;
    Origin origin;
    ProductId drug;
    bool clears_slowly;
  };

  /// A net that is thrown away, a spray that ends for everyone, or a dose of a vaccine.
  struct Appointment {
    std::int32_t day;
    std::uint32_t who;
    std::uint32_t round;
    std::uint32_t dose = 0;
    std::int32_t birth = 0;

    auto operator<=>(const Appointment&) const = default;
  };

  void protect(People& people, const PlacePlan& place, std::uint32_t round, const Books& books);
  void enrol(const People& people, const PlacePlan& place, std::uint32_t round, int day);
  void give_dose(People& people, const PlacePlan& place, const Agenda& agenda, Appointment due,
                 const Books& books);
  [[nodiscard]] bool takes_part(const PlacePlan& place, const Round& round, std::uint32_t who);

  StreamKey first_key_;
  Stream stream_;
  std::vector<Cure> cures_;
  std::priority_queue<Appointment, std::vector<Appointment>, std::greater<>> appointments_;
  std::vector<std::int32_t> last_dose_days_;  // by person, from the first vaccination on
};

}  // namespace fadeout::imperial
