// The plans of a batch whose lanes are places of a region: each place in turn, with all its runs.
// OnePlan describes the functions. The places must make the same draws in the same order.
#pragma once

#include <span>
#include <vector>

#include "compartments/region/linked_classes.hpp"
#include "compartments/region/plan.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

template <CompartmentModel M>
class PlacePlans {
  using Rates = typename M::Rates;

 public:
  using Classes = LinkedClasses<M>;
  static constexpr bool is_region = true;

  /// Places of one kind should be adjacent.
  void assign(const RegionPlan<M>& region, std::span<const std::uint32_t> places, std::size_t runs,
              bool pools_deaths) {
    region_ = &region;
    places_.assign(places.begin(), places.end());
    runs_ = runs;
    pools_deaths_ = pools_deaths;
    rates_.reset(1, lanes());
    reals_.reset(2, lanes());
    stretches_.clear();
    next_change_ = 0;
    for (std::size_t first = 0; const std::uint32_t place : places) {
      const PlacePlan<M>& own = region.places[place];
      if (stretches_.empty() || stretches_.back().kind != &region.kind_of(place))
        stretches_.push_back({&region.kind_of(place), first});
      stretches_.back().lanes += runs;
      std::fill_n(reals_[per_person_row] + first, runs, 1.0 / own.plan.population);
      std::fill_n(reals_[import_row] + first, runs, 1 / own.size);
      first += runs;
    }
  }

  [[nodiscard]] std::span<const std::uint32_t> places() const { return places_; }
  [[nodiscard]] std::size_t runs() const { return runs_; }
  [[nodiscard]] std::size_t lanes() const { return places_.size() * runs_; }
  [[nodiscard]] const Plan<M>& common() const { return stretches_[0].kind->plan; }
  [[nodiscard]] const Plan<M>& of(std::size_t lane) const {
    return region_->kind_of(places_[lane / runs_]).plan;
  }
  [[nodiscard]] bool pools_deaths(int /*day*/) const { return pools_deaths_; }
  [[nodiscard]] const double* per_person() const { return reals_[per_person_row]; }
  /// Returns the factors that take the chance of an importation from a kind's population to a
  /// lane's.
  [[nodiscard]] const double* import_factors() const { return reals_[import_row]; }

  template <class F>
  void for_each_setting(const F& f) const {
    for (const Stretch& own : stretches_) f(own.kind->plan, Replicates{}, own.first);
  }

  template <class T, class Figure>
  void fill(T* row, std::size_t /*lanes*/, const Figure& figure) const {
    for (const Stretch& own : stretches_)
      std::fill_n(row + own.first, own.lanes, figure(own.kind->plan));
  }

  template <class Figure>
  void fill_by_rates(double* row, std::size_t /*lanes*/, int day, const Figure& figure) const {
    for (const Stretch& own : stretches_)
      std::fill_n(row + own.first, own.lanes, figure(own.kind->rates.on(day)));
  }

  /// The days must come in order. The rates are those of the kinds, without each place's level.
  [[nodiscard]] auto rates(int day, std::size_t /*lanes*/) {
    if (day >= next_change_) update_rates(day);
    return [row = rates_[0]](std::size_t lane) -> const Rates& { return row[lane]; };
  }

 private:
  // Rows of reals_.
  static constexpr std::size_t per_person_row = 0;
  static constexpr std::size_t import_row = 1;

  /// Adjacent lanes of one kind.
  struct Stretch {
    const PlaceKind<M>* kind;
    std::size_t first;
    std::size_t lanes = 0;
    int next_change = 0;
  };

  void update_rates(int day) {
    next_change_ = std::numeric_limits<int>::max();
    for (Stretch& own : stretches_) {
      if (day >= own.next_change) {
        std::fill_n(rates_[0] + own.first, own.lanes, own.kind->rates.on(day));
        own.next_change = own.kind->rates.next_change(day);
      }
      next_change_ = std::min(next_change_, own.next_change);
    }
  }

  const RegionPlan<M>* region_ = nullptr;
  std::vector<std::uint32_t> places_;
  std::size_t runs_ = 0;
  bool pools_deaths_ = false;
  std::vector<Stretch> stretches_;
  LaneRows<Rates> rates_;
  LaneRows<double> reals_;
  int next_change_ = 0;
};

}  // namespace fadeout
