// A region's plan holds all that its kernels need to know about one setting.
//
// A Plan for each of 10,000 places would take gigabytes, since it has rates and actions by day. So
// places that differ only in their people, their start and their level of transmission are of one
// kind, and share those.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "compartments/plan.hpp"
#include "simulation/links.hpp"

namespace fadeout {

/// Rates by day, stored once for each stretch of days on which they stay the same.
template <CompartmentModel M>
class RateSchedule {
 public:
  using Rates = typename M::Rates;

  RateSchedule() = default;
  RateSchedule(std::span<const Rates> by_day, const std::vector<int>& changes)
      : first_days_(changes) {
    rates_.reserve(changes.size());
    for (const int day : changes) rates_.push_back(by_day[static_cast<std::size_t>(day)]);
  }

  [[nodiscard]] bool empty() const { return rates_.empty(); }
  [[nodiscard]] std::span<const Rates> distinct() const { return rates_; }
  [[nodiscard]] const Rates& on(int day) const { return rates_[stretch_of(day)]; }

  /// Returns the first day after `day` with other rates, or a day that never comes.
  [[nodiscard]] int next_change(int day) const {
    const std::size_t next = stretch_of(day) + 1;
    return next < rates_.size() ? first_days_[next] : std::numeric_limits<int>::max();
  }

  /// Writes the rates of `days` days from `first`, each `copies` times.
  void expand(int first, int days, std::size_t copies, Rates* out) const {
    std::size_t stretch = stretch_of(first);
    for (int day = first; day < first + days; ++day) {
      if (stretch + 1 < rates_.size() && first_days_[stretch + 1] == day) ++stretch;
      out = std::fill_n(out, copies, rates_[stretch]);
    }
  }

  bool operator==(const RateSchedule&) const = default;

 private:
  [[nodiscard]] std::size_t stretch_of(int day) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(first_days_, day) -
                                    first_days_.begin()) -
           1;
  }

  std::vector<int> first_days_;
  std::vector<Rates> rates_;
};

template <CompartmentModel M>
struct PlaceKind {
  /// It has the constants and the campaign, for the population of the kind's smallest place. Its
  /// rates are in the schedules below, at the level of the place with the most transmission.
  Plan<M> plan;
  RateSchedule<M> rates;
  RateSchedule<M> under_response;  ///< empty without reactive vector control
  RateSchedule<M> cycle;
};

template <CompartmentModel M>
struct PlacePlan {
  /// It has the population and the start. It has no rates or actions, and a cycle only if ages
  /// matter.
  Plan<M> plan;
  std::uint32_t kind = 0;
  double level = 1;          ///< the factor on the mosquitoes of its kind
  double size = 1;           ///< its population over that of its kind's plan
  std::uint64_t stream = 0;  ///< its part of a StreamKey
};

template <CompartmentModel M>
struct RegionPlan {
  std::vector<PlaceKind<M>> kinds;
  std::vector<PlacePlan<M>> places;
  std::vector<std::uint32_t> by_kind;  ///< the places, sorted by their kinds
  Links links;
  std::vector<double> scale;        ///< movement.scale by day
  std::vector<double> cycle_scale;  ///< the same by day of the cycle that repeats before day 0
  double population = 0;
  int last_import = -1;
  bool has_reactive_control = false;
  /// Whether a case that was caught from a traveller stands in the way of the region's elimination.
  bool counts_travel_cases = false;

  /// Returns whether the kernel must tell the cases from outside from those of travellers.
  [[nodiscard]] bool traces_outside() const { return counts_travel_cases && last_import >= 0; }

  /// Returns a plan from which to read the days, the delays and the detection, which all places
  /// share.
  [[nodiscard]] const Plan<M>& common() const { return kinds[0].plan; }
  [[nodiscard]] const PlaceKind<M>& kind_of(std::size_t place) const {
    return kinds[places[place].kind];
  }
  [[nodiscard]] int cycle_days() const { return static_cast<int>(cycle_scale.size()); }

  [[nodiscard]] double scale_in_cycle(int day) const {
    return cycle_scale[static_cast<std::size_t>((day % cycle_days() + cycle_days()) %
                                                cycle_days())];
  }

  /// Returns movement.scale on any day from before day 0 to the last.
  [[nodiscard]] double scale_on(int day) const {
    return day < 0 ? scale_in_cycle(day) : scale[static_cast<std::size_t>(day)];
  }

  [[nodiscard]] StreamKey key_of(std::size_t place, StreamKey key, std::size_t run = 0) const {
    key = key.of_run(run);
    key.place = places[place].stream;
    return key;
  }

  /// Returns the mean of figure(plan) over all people, given the plan of their place.
  template <class Figure>
  [[nodiscard]] double mean_of(const Figure& figure) const {
    double sum = 0;
    for (const PlacePlan<M>& place : places) sum += place.plan.population * figure(place.plan);
    return sum / population;
  }
};

/// Returns whether two plans of one scenario give the same runs. They need no burn-in for this.
template <CompartmentModel M>
bool are_alike(const RegionPlan<M>& a, const RegionPlan<M>& b) {
  const auto same_kind = [](const PlaceKind<M>& x, const PlaceKind<M>& y) {
    return std::tie(x.rates, x.under_response, x.cycle) ==
               std::tie(y.rates, y.under_response, y.cycle) &&
           have_same_constants(x.plan, y.plan, is_mortal<M>);
  };
  const auto same_place = [](const PlacePlan<M>& x, const PlacePlan<M>& y) {
    return x.kind == y.kind && x.level == y.level && have_same_constants(x.plan, y.plan, false);
  };
  return std::tie(a.links, a.scale, a.cycle_scale) == std::tie(b.links, b.scale, b.cycle_scale) &&
         std::ranges::equal(a.places, b.places, same_place) &&
         std::ranges::equal(a.kinds, b.kinds, same_kind);
}

}  // namespace fadeout
