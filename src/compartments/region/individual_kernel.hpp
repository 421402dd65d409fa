// The individual kernel for a region. It takes one place at a time through a whole window, so that
// the place's people stay in the cache.
#pragma once

#include <memory>
#include <vector>

#include "compartments/people/initialiser.hpp"
#include "compartments/plain/interventions.hpp"
#include "compartments/plain/transitions.hpp"
#include "compartments/region/counts.hpp"
#include "compartments/region/stretch.hpp"
#include "compartments/responder.hpp"

namespace fadeout {

template <LinkableModel M>
class IndividualPlaces {
  using Days = RegionDays<M>;

 public:
  static constexpr bool can_fade_out = true;

  void prepare(const RegionPlan<M>& region, const OutputSpec& outputs) {
    region_ = &region;
    auto initialisers =
        std::make_shared<std::vector<PopulationInitialiser<M>>>(region.places.size());
    for (std::size_t place = 0; place < region.places.size(); ++place) {
      (*initialisers)[place].prepare(region.places[place].plan, outputs);
    }
    initialisers_ = std::move(initialisers);
  }

  [[nodiscard]] std::size_t best_runs() const { return 1; }

  void start(const StreamKey& key, std::size_t /*runs*/, Transmission<M>& transmission,
             Days& days) {
    places_.resize(region_->places.size());
    reseed(key);
    for (std::size_t place = 0; place < places_.size(); ++place) {
      Residents& own = places_[place];
      const Plan<M>& plan = region_->kind_of(place).plan;
      (*initialisers_)[place].populate(own.people, region_->key_of(place, key));
      own.people.clear_origins(true);
      own.interventions.start(plan, own.people.size());
      own.responder.start(plan.campaign.reactions);
      own.totals = {};
      begin_day(place, 0, transmission, days);
    }
  }

  void reseed(const StreamKey& key) {
    for (std::size_t place = 0; place < places_.size(); ++place) {
      const StreamKey own = region_->key_of(place, key);
      places_[place].trials.seed(own, Purpose::transitions);
      places_[place].interventions.seed(own);
      places_[place].classes = Stream(own, Purpose::case_classes);
    }
  }

  void copy_run(const IndividualPlaces& source, std::size_t /*from*/, std::size_t /*to*/) {
    places_ = source.places_;
  }

  /// Returns a place's people of some ages on the latest day, and those of them who are positive.
  [[nodiscard]] std::pair<double, double> aged(std::size_t place, AgeGroup ages, int day) const {
    const PerState<M, std::int32_t> members = places_[place].people.aged(ages, day);
    return {std::accumulate(members.begin(), members.end(), 0),
            found_positive<M>(region_->common().detection, members)};
  }

  void advance(Transmission<M>& transmission, Days& days, const std::atomic<bool>* stop) {
    for (std::size_t place = 0; place < places_.size(); ++place) {
      if (place + 1 < places_.size()) prefetch(places_[place + 1]);
      const Force window = transmission.force_on(place);
      const RateSchedule<M>& schedule = region_->kind_of(place).rates;
      const typename M::Rates* rates = nullptr;
      for (int change = 0, day = days.first_day() - 1; day < days.last_day();
           throw_if_stopped(stop)) {
        if (day >= change) {
          rates = &schedule.on(day);
          change = schedule.next_change(day);
        }
        const Force force = window.later(day + 1 - days.first_day());
        const int length = std::min({change, stretch_end(place, day), days.last_day()}) - day;
        if (length >= shortest_stretch) {
          simulate_stretch(place, day, length, *rates, force, transmission, days);
          day += length;
        } else {
          step(places_[place], day, *rates, force, transmission.traces(day), days);
          ++day;
        }
        begin_day(place, day, transmission, days);
      }
    }
  }

  void read_totals(std::size_t /*run*/, std::span<PlaceTotals> totals) const {
    for (std::size_t place = 0; place < places_.size(); ++place) {
      const Residents& own = places_[place];
      totals[place] = own.totals;
      totals[place].brought_in = own.interventions.imported();
      totals[place].infected = infected_people<M>(own.people.counts);
      totals[place].suppressed = own.interventions.suppressed();
      totals[place].found = found_positive<M>(region_->common().detection, own.people.counts);
      totals[place].searches = own.interventions.spending();
      totals[place].responses = own.responder.spending();
      totals[place].payments = own.responder.payments();
    }
  }

 private:
  struct Residents {
    TrialStream trials;
    Community<M> people;
    InterventionApplier<M> interventions;
    Responder responder;
    Stream classes;
    PlaceTotals totals;
  };

  static constexpr int shortest_stretch = 4;

  /// Starts to load a place. Thousands of them do not fit in the cache, and people are visited in
  /// no order that the processor could foresee.
  static void prefetch(const Residents& next) {
    const auto load = [](const void* first, std::size_t bytes) {
#pragma GCC unroll 32
      for (std::size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch(static_cast<const char*>(first) + at);
    };
    load(&next, sizeof(next));
    const std::size_t people = std::min<std::size_t>(next.people.size(), 1024);
    load(next.people.state.data(), people);
    load(next.people.origin.data(), people);
  }

  /// Returns the day up to which Stretch can take a place, or 0 if it cannot. Its draws depend on
  /// where it ends, so it cannot serve a plan that fixes its past.
  [[nodiscard]] int stretch_end(std::size_t place, int day) const {
    const Residents& own = places_[place];
    if (!has_two_plain_states<M> || region_->common().fixes_past || !own.people.exposure.empty() ||
        own.interventions.suppressed() > 0 ||
        !region_->kind_of(place).plan.campaign.reactions.empty()) {
      return 0;
    }
    // The stop flag is checked between stretches, so a large population gets shorter ones.
    return std::min(own.interventions.next_day(),
                    day + static_cast<int>((Person{1} << 26) / own.people.size()));
  }

  /// Takes a place through `length` steps from `day`, and counts its people on the days in between.
  void simulate_stretch(std::size_t place, int day, int length, const typename M::Rates& rates,
                        const Force& force, Transmission<M>& transmission, Days& days) {
    if constexpr (has_two_plain_states<M>) {
      Residents& own = places_[place];
      const auto steps = static_cast<std::size_t>(length);
      stretch_.simulate(own.people, own.trials, rates, force, day, steps);
      if (region_->traces_outside()) trace_stretch(place, day, steps, force, transmission);
      const double people = own.people.size();
      const double per_person = 1 / people;
      double* infectious = transmission.infectious(place, day + 1);
      double* imported = transmission.imported(place, day + 1);
      std::int32_t cases = own.people.counts[1];
      std::int64_t imported_cases = own.people.imported_weight;
      PlaceTotals totals = own.totals;
      for (std::size_t step = 0;; ++step) {
        const auto moves = stretch_.moves(step);
        const std::uint32_t new_cases = moves.indigenous + moves.introduced + moves.caught_away;
        cases += static_cast<std::int32_t>(new_cases - moves.recovered - moves.recovered_imported);
        imported_cases += std::int64_t{moves.caught_away} - moves.recovered_imported;
        totals.new_cases += new_cases;
        totals.introduced += moves.introduced;
        totals.caught_away += moves.caught_away;
        *days.sums(++day, Days::new_cases) += new_cases;
        if (step + 1 == steps) break;
        if (day == region_->common().elimination_start)
          totals.early_indigenous = totals.indigenous();
        infectious[step] = cases * per_person;
        imported[step] = static_cast<double>(imported_cases) * per_person;
        *days.sums(day, 1) += cases;
        if constexpr (Days::is_counted(0)) *days.sums(day, 0) += people - cases;
        if (const std::span out = days.prevalence(day, 0); !out.empty())
          out[place] = region_->common().detection[1] * cases / people;
      }
      own.totals = totals;
      own.people.counts = {static_cast<std::int32_t>(own.people.size()) - cases, cases};
      own.people.imported_weight = imported_cases;
    }
  }

  /// Follows the cases from outside the region through the stretch that was just simulated.
  void trace_stretch(std::size_t place, int day, std::size_t steps, const Force& force,
                     Transmission<M>& transmission) {
    Residents& own = places_[place];
    for (std::size_t step = 0; step < steps; ++step) {
      const auto moves = stretch_.moves(step);
      if (transmission.traces(day++)) {
        own.totals.all_from_outside =
            and_all_of(own.totals.all_from_outside, moves.introduced + moves.caught_away,
                       force.from_outside[step]);
      }
      own.people.outside_weight -= moves.recovered_outside;
      *transmission.outside(place, day) =
          static_cast<double>(own.people.outside_weight) / own.people.size();
    }
  }

  /// Counts a new case, and draws its class.
  static void classify(Residents& own, Person person, double caught_away, double introduced) {
    const double mark = own.classes.uniform();
    ++own.totals.new_cases;
    if (mark >= caught_away) {
      own.totals.introduced += mark - caught_away < (1 - caught_away) * introduced ? 1 : 0;
      return;
    }
    ++own.totals.caught_away;
    if (own.people.state[person] == infectious_state<M>)
      own.people.mark_imported(person, Origin::other_place);
  }

  void step(Residents& own, int day, const typename M::Rates& rates, const Force& force,
            bool is_traced, Days& days) const {
    const auto on_case = [&](Person person) {
      ++*days.sums(day + 1, Days::new_cases);
      classify(own, person, *force.caught_away, *force.introduced);
      // An indigenous case rules elimination out anyway, so it may count here too.
      if (is_traced) own.totals.all_from_outside *= *force.from_outside;
    };
    PersonTransitions<M, decltype(on_case)>{own.people, rates, day, region_->common().incubation,
                                            on_case}
        .step(own.trials,
              TransitionThresholds<M>::of(rates, *force.inoculation, own.people.max_exposure,
                                          own.people.exposure.empty()));
    if (own.interventions.suppressed() > 0)
      own.interventions.step_suppressed(own.people, rates, own.trials);
  }

  /// Carries out the day's interventions, and then counts the people.
  void begin_day(std::size_t place, int day, Transmission<M>& transmission, Days& days) {
    Residents& own = places_[place];
    const Plan<M>& plan = region_->kind_of(place).plan;
    own.interventions.work(own.people, day, 1 / region_->places[place].size);
    if (!plan.campaign.reactions.empty()) {
      respond(own, plan.campaign, day);
      transmission.set_control(place, day, 0, own.responder.controls_vectors());
      *days.sums(day, Days::responding) += own.responder.is_responding() ? 1 : 0;
    }
    if (day == plan.elimination_start) own.totals.early_indigenous = own.totals.indigenous();

    const Community<M>& people = own.people;
    const double infectious = *transmission.infectious(place, day) =
        people.infectious_share(1.0 / people.size());
    *transmission.imported(place, day) = infectious * people.imported_part();
    if (region_->traces_outside())
      *transmission.outside(place, day) = infectious * people.part_of(people.outside_weight);
    unrolled<M::states.size()>([&](auto state) {
      if constexpr (Days::is_counted(state)) *days.sums(day, state) += people.counts[state];
    });
    *days.sums(day, Days::suppressed) += own.interventions.suppressed();
    if (const std::span out = days.prevalence(day, 0); !out.empty()) {
      out[place] = found_positive<M>(plan.detection, people.counts) / people.size();
    }
    for (std::size_t row = Days::first_age; const AgeGroup& group : days.ages_on(day)) {
      const auto [members, found] = aged(place, group, day);
      *days.sums(day, row++) += members;
      *days.sums(day, row++) += found;
    }
  }

  static void respond(Residents& own, const Campaign& campaign, int day) {
    own.responder.decide(
        day, static_cast<std::int64_t>(own.totals.new_cases + own.interventions.imported()));
    for (std::size_t i = 0; i < campaign.reactions.size(); ++i) {
      std::optional<Action> round = campaign.reactions[i].action;
      if (!round || !own.responder.is_due(i)) continue;
      round->day = day;
      own.interventions.act(own.people, *round);
    }
  }

  Stretch<M> stretch_;
  const RegionPlan<M>* region_ = nullptr;
  std::shared_ptr<const std::vector<PopulationInitialiser<M>>>
      initialisers_;  // Copies of a run share them.
  std::vector<Residents> places_;
};

}  // namespace fadeout
