// Takes runs from one observation to the next, and says what each run expects of it. It knows no
// model.
#pragma once

#include "scenario/tables/field_data.hpp"
#include "simulation/counting.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Each thread needs its own.
class Observer {
 public:
  /// `districts` has the observations of each, in the order of their evenings. It must outlive
  /// this, as must `stop`.
  Observer(Scenario scenario, std::span<const std::vector<Observation>> districts,
           const std::atomic<bool>& stop);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] System& system() { return *system_; }
  [[nodiscard]] Runs& runs() { return *runs_; }
  [[nodiscard]] const Counting& counting() const { return counting_; }

  /// Chooses the setting. Throws InputError if its values make no sense together.
  void prepare(std::size_t district, Values values);

  void start(const StreamKey& key, std::size_t count);

  /// Goes on to the evening of a day. On each evening that it leaves it calls steer(day), which
  /// returns the next day on which it must be called.
  template <class Steer>
  void advance_to(int day, const Steer& steer) {
    while (today_ < day) {
      const int next_turn = steer(today_);
      today_ = std::min({day, next_turn, begin_counts()});
      runs_->advance_to(today_);
    }
  }

  /// Gives each run's prevalence or mean count, for an observation of this evening.
  void expect(std::size_t observation, std::span<double> values);

  /// Does Runs::reorder(), for the counts that are under way too.
  void reorder(std::span<const std::uint32_t> parents);

 private:
  /// How one observation of the present district is read.
  struct Reading {
    Probe probe;
    std::size_t series = 0;  // Counts that have the same probe share one.
    double factor = 1;       // from the run's cases to the counted ones
  };

  void choose_district(std::size_t district);

  /// Notes the cases so far for the counts that begin after today. Returns the next such day.
  int begin_counts();
  std::span<double> earlier_cases(std::size_t series) {
    return std::span(earlier_cases_).subspan(series * count_, count_);
  }

  Scenario scenario_;
  OutputSpec outputs_;
  std::unique_ptr<System> system_;
  std::unique_ptr<Runs> runs_;
  std::span<const std::vector<Observation>> districts_;

  std::span<const Observation> observations_;
  std::vector<Reading> readings_;
  std::vector<std::size_t> counts_;  // in the order in which they begin
  std::size_t series_ = 0;
  Counting counting_;

  std::size_t count_ = 0;
  int today_ = 0;
  std::size_t begun_ = 0;              // of counts_
  int counted_until_ = 0;              // the last day of any count that has begun
  std::vector<double> earlier_cases_;  // by series and run: those before the present count
};

}  // namespace fadeout
