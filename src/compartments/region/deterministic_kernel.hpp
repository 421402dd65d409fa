// The deterministic kernel for a region: a large community in each place.
#pragma once

#include <vector>

#include "compartments/large_community.hpp"
#include "compartments/region/counts.hpp"
#include "compartments/region/transmission.hpp"

namespace fadeout {

template <LinkableModel M>
class DeterministicPlaces {
  using Days = RegionDays<M>;

 public:
  static constexpr bool can_fade_out = false;

  void prepare(const RegionPlan<M>& region, const OutputSpec& outputs) {
    region_ = &region;
    outputs_ = &outputs;
  }

  [[nodiscard]] std::size_t best_runs() const { return 1; }

  void start(const StreamKey& /*key*/, std::size_t /*runs*/, Transmission<M>& transmission,
             Days& days) {
    places_.clear();
    for (std::size_t place = 0; place < region_->places.size(); ++place) {
      places_.push_back({{region_->places[place].plan, *outputs_}});
      begin_day(place, transmission, days);
    }
  }

  static void reseed(const StreamKey& /*key*/) {}
  void copy_run(const DeterministicPlaces& source, std::size_t /*from*/, std::size_t /*to*/) {
    places_ = source.places_;
  }

  /// Returns a place's people of some ages on the latest day, and those of them who are positive.
  [[nodiscard]] std::pair<double, double> aged(std::size_t place, AgeGroup ages,
                                               int /*day*/) const {
    const auto [members, found] = places_[place].community.aged(ages);
    return {region_->links.residents[place] * members, region_->links.residents[place] * found};
  }

  void advance(Transmission<M>& transmission, Days& days, const std::atomic<bool>* stop) {
    for (std::size_t place = 0; place < places_.size(); ++place, throw_if_stopped(stop)) {
      Residents& own = places_[place];
      const Force force = transmission.force_on(place);
      for (int i = 0, day = days.first_day(); day <= days.last_day(); ++i, ++day) {
        const double cases = region_->places[place].plan.population *
                             own.community.step(region_->kind_of(place).rates.on(day - 1),
                                                force.inoculation[i], force.caught_away[i]);
        own.totals.new_cases += cases;
        own.totals.caught_away += cases * force.caught_away[i];
        own.totals.introduced += cases * (1 - force.caught_away[i]) * force.introduced[i];
        *days.sums(day, Days::new_cases) += cases;
        begin_day(place, transmission, days);
      }
    }
  }

  void read_totals(std::size_t /*run*/, std::span<PlaceTotals> totals) const {
    for (std::size_t place = 0; place < places_.size(); ++place) {
      totals[place] = places_[place].totals;
      totals[place].brought_in = places_[place].community.totals().imported;
      totals[place].found =
          region_->links.residents[place] *
          found_positive<M>(region_->common().detection, places_[place].community.people());
      totals[place].searches = places_[place].community.totals().unplanned;
    }
  }

 private:
  struct Residents {
    LargeCommunity<M> community;
    PlaceTotals totals;
    std::size_t next_action = 0;
  };

  /// Carries out the day's interventions, and then counts the people.
  void begin_day(std::size_t place, Transmission<M>& transmission, Days& days) {
    auto& [community, totals, next_action] = places_[place];
    const PlacePlan<M>& own = region_->places[place];
    const int day = community.day();
    const std::vector<Action>& actions = region_->kind_of(place).plan.campaign.actions;
    while (next_action < actions.size() && actions[next_action].day == day) {
      Action action = actions[next_action++];
      if (action.act == Act::import_daily) action.chance /= own.size;
      community.act(action);
    }
    const double infectious = *transmission.infectious(place, day) = community.infectious();
    *transmission.imported(place, day) = std::min(community.imported_infectious(), infectious);

    const double people = own.plan.population;
    const PerState<M, double> shares = community.people();
    for (std::size_t state = 0; state < shares.size(); ++state)
      *days.sums(day, state) += people * shares[state];
    if (const std::span out = days.prevalence(day, 0); !out.empty())
      out[place] = found_positive<M>(own.plan.detection, shares);
    for (std::size_t row = Days::first_age; const AgeGroup& group : days.ages_on(day)) {
      const auto [members, found] = aged(place, group, day);
      *days.sums(day, row++) += members;
      *days.sums(day, row++) += found;
    }
  }

  const RegionPlan<M>* region_ = nullptr;
  const OutputSpec* outputs_ = nullptr;
  std::vector<Residents> places_;
};

}  // namespace fadeout
