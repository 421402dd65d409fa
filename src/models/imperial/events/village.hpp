// The event kernel. A day touches only the people who are bitten, change state or die, and gives
// the same distribution of runs as the plain kernel.
#pragma once

#include <vector>

#include "models/imperial/events/field_team.hpp"
#include "models/imperial/events/people.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout::imperial {

class EventVillage {
 public:
  Totals totals;
  DayBook today;

  Hosts start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
              const std::atomic<bool>* stop = nullptr);
  void follow(const Plan& plan, const PlacePlan& place);
  void reseed(const StreamKey& key);

  Hosts hosts() { return people_.hosts(); }
  void live_day(const Agenda& agenda, const Bites& bites);
  void hold_rounds(const Agenda& agenda);

  [[nodiscard]] double infected() const { return static_cast<double>(people_.infected()); }
  [[nodiscard]] double net_users() const { return people_.cohorts().net_users(); }
  double positive() { return static_cast<double>(people_.patent()) + people_.microscopy().count(); }
  [[nodiscard]] double positive_at_most() const {
    return static_cast<double>(people_.patent()) + people_.microscopy().count_at_most();
  }
  double survey(std::span<BandCounts> bands);
  void count_ages(ByAgeGroup& people) const;

 private:
  void draw_movers(std::vector<std::uint32_t>& movers);
  void replace(std::span<const Newborn> newborns, int day);

  BulkStream stream_;
  // Deaths have a stream of their own, so that strategies are compared on the same births.
  Stream deaths_;
  const Plan* plan_ = nullptr;
  const PlacePlan* place_ = nullptr;
  People people_;
  FieldTeam field_team_;
  int survey_day_ = 0;
  std::vector<BandCounts> since_survey_;  // without the days of those who are still alive
};

}  // namespace fadeout::imperial
