// Works out the parameters in force on each day, after seasons, series and vector control have been
// applied.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "simulation/entomology.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {

class Timeline {
 public:
  /// A visitor is called for days `first` up to but not including `last`, which all have the same
  /// parameters.
  using Visit = std::function<void(const Inputs&, const Control&, int first, int last)>;

  explicit Timeline(const Scenario& scenario);

  /// Chooses the place whose own series the walks follow.
  void choose_place(std::size_t place) { place_ = place; }

  /// Visits days 0 to `count` - 1 of the run. The control of a single species is already in that
  /// species' parameters, and the visitor's Control is the one that acts on all mosquitoes.
  void walk_run(Values values, const DailyControl& control, int count, const Visit& visit);

  /// Visits the days of the cycle that the burn-in repeats. They have no interventions and no leap
  /// days.
  void walk_cycle(Values values, int count, const Visit& visit);

  /// Returns the number of days after which seasons, series and a model's step all repeat. A series
  /// without a period counts as repeating its first year.
  [[nodiscard]] int cycle_days(Values values, int step_days) const;

  [[nodiscard]] bool has_series() const { return !series_.empty(); }

  /// Returns the series that a slot follows in the chosen place, or null.
  [[nodiscard]] const Series* series_for(std::size_t slot) const;

 private:
  struct Followed {
    const Series* series;
    const SiteRows* rows = nullptr;  // those that the values below are from, if sites differ
    std::vector<double> in_run;
    std::vector<double> in_cycle;
  };

  /// Returns the positions of the series that the chosen place follows. Its own come last.
  [[nodiscard]] std::vector<std::size_t> series_of_place() const;
  [[nodiscard]] std::int64_t year_days(Values values) const;
  /// Sets the rates of the season at `position`, and returns the days that are left of it.
  std::int64_t enter_season(Values values, std::int64_t position);
  void follow_series(Values values, int day, bool in_run);
  /// Returns today's parameters with each species' own control applied.
  Inputs with_species_control(const DailyControl& control, int day);
  void walk(Values values, const DailyControl& control, int count, bool in_run, const Visit& visit);

  const Scenario& scenario_;
  Calendar calendar_;
  std::vector<Followed> series_;  // those of all places, and then those of each place in turn
  std::size_t place_ = 0;
  std::vector<std::size_t> followed_;  // the series of this walk
  std::vector<double> today_;
  std::vector<double> controlled_;  // `today_` under the control of single species
};

/// Returns the mean of movement.scale over the cycle of seasons and series.
double mean_movement_scale(const Scenario& scenario, Values values);

}  // namespace fadeout
