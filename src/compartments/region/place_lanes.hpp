// The counts of some places of a region, with a SIMD lane for each place and run.
#pragma once

#include <vector>

#include "compartments/binomial/interventions.hpp"
#include "compartments/binomial/transitions.hpp"
#include "compartments/region/counts.hpp"
#include "compartments/region/place_plans.hpp"
#include "compartments/region/transmission.hpp"
#include "compartments/responder.hpp"

namespace fadeout {

template <LinkableModel M>
class PlaceLanes {
  using Days = RegionDays<M>;

 public:
  /// Goes to day 0, before its interventions. The arguments are those of PlacePlans::assign().
  void start(const RegionPlan<M>& region, std::span<const std::uint32_t> places, std::size_t runs,
             bool pools_deaths, const StreamKey& key) {
    region_ = &region;
    plans_.assign(region, places, runs, pools_deaths);
    counts_.reset(plans_.common(), lanes());
    counts_.classes.reset(counts_.layout(), lanes(), region.traces_outside());
    transitions_.reset(plans_, lanes());
    interventions_.reset(plans_, lanes());
    sums_.reset(4, lanes());
    std::fill_n(sums_[all_from_outside], lanes(), 1);
    responders_.resize(plans_.common().campaign.reactions.empty() ? 0 : lanes());
    if (!responders_.empty()) response_streams_.resize(lanes());
    for (std::size_t lane = 0; lane < lanes(); ++lane) {
      const std::vector<std::int32_t>& start = region.places[place_of(lane)].plan.start.counts;
      for (std::size_t at = 0; at < start.size(); ++at) counts_[at][lane] = start[at];
      if (!responders_.empty()) responders_[lane].start(plans_.of(lane).campaign.reactions);
    }
    reseed(key);
    interventions_.stratify(counts_, plans_);
  }

  void reseed(const StreamKey& key) {
    key_ = key;
    for (std::size_t lane = 0; lane < lanes(); ++lane) {
      transitions_.seed(lane, key_of(lane));
      interventions_.seed(lane, key_of(lane));
      counts_.classes.seed(lane, key_of(lane));
    }
  }

  /// Copies a run from the same places of another batch, without its streams.
  void copy_run(const PlaceLanes& source, std::size_t from, std::size_t to) {
    for (; to < lanes(); from += plans_.runs(), to += plans_.runs()) {
      counts_.copy_lane(source.counts_, from, to);
      interventions_.copy_lane(source.interventions_, from, to);
      sums_.copy_lane(source.sums_, from, to);
      if (!responders_.empty()) responders_[to] = source.responders_[from];
    }
  }

  [[nodiscard]] std::span<const std::uint32_t> places() const { return plans_.places(); }
  [[nodiscard]] std::size_t lanes() const { return plans_.lanes(); }

  /// Takes the counts from `day` to the next. Here the rows of `force` are by lane.
  void step(int day, const Force& force) {
    counts_.classes.set_chances(force.caught_away, force.introduced);
    transitions_.step_at(
        counts_, plans_, day,
        [h = force.inoculation](const auto& /*rates*/, std::size_t lane) { return h[lane]; });
    for_lanes(lanes(), [today = counts_.new_cases(), all = sums_[new_cases]](std::size_t lane) {
      all[lane] += today[lane];
    });
  }

  /// Allows for the sources of the latest step's new cases, given Force::from_outside by lane. An
  /// indigenous case rules elimination out anyway, so it may count here too.
  void trace(const double* from_outside) {
    for (std::size_t lane = 0; lane < lanes(); ++lane) {
      double& chance = sums_[all_from_outside][lane];
      chance = and_all_of(chance, counts_.new_cases()[lane], from_outside[lane]);
    }
  }

  /// Writes each lane's share of infectious people who came from outside the region.
  void write_outside(double* shares) {
    const Compartments<M>& layout = counts_.layout();
    std::fill_n(shares, lanes(), 0);
    for (std::size_t at = infectious_state<M>; at < layout.size(); at += layout.stride()) {
      for_lanes(lanes(), [=, cases = counts_.classes.outside(at), per_person = plans_.per_person()](
                             std::size_t lane) { shares[lane] += cases[lane] * per_person[lane]; });
    }
  }

  /// Carries out the day's interventions, and then counts the people. It writes each lane's share
  /// of `infectious` people, and that of the `imported` cases among them.
  void begin_day(int day, Transmission<M>& transmission, Days& days, double* infectious,
                 double* imported) {
    interventions_.apply(counts_, plans_, day);
    if (!responders_.empty()) respond(day, transmission, days);
    counts_.add_up();
    for (std::size_t lane = 0; day == plans_.common().elimination_start && lane < lanes(); ++lane) {
      sums_[early_indigenous][lane] = totals(lane).indigenous();
    }
    write_shares(infectious, imported);
    unrolled<M::states.size()>([&](auto state) {
      if constexpr (Days::is_counted(state))
        add_by_run(counts_.total(state), days.sums(day, state));
    });
    add_by_run(counts_.new_cases(), days.sums(day, Days::new_cases));
    counts_.layout().for_all_suppressed(
        [&](std::size_t at) { add_by_run(counts_[at], days.sums(day, Days::suppressed)); });
    if (!days.prevalence(day, 0).empty()) write_prevalence(day, days);
  }

  [[nodiscard]] PlaceTotals totals(std::size_t lane) const {
    return {.new_cases = sums_[new_cases][lane],
            .caught_away = counts_.classes.caught_away(lane),
            .introduced = counts_.classes.introduced(lane),
            .brought_in = counts_.classes.brought_in(lane),
            .early_indigenous = sums_[early_indigenous][lane],
            .all_from_outside = sums_[all_from_outside][lane],
            .infected = 1.0 * infected_people<M>(counts_.people_by_lane()(lane)),
            .suppressed = 1.0 * counts_.suppressed(lane),
            .found = found_positive<M>(plans_.common().detection, counts_.people_by_lane()(lane)),
            .searches = interventions_.spending(lane),
            .responses = responders_.empty() ? Spending{} : responders_[lane].spending(),
            .payments =
                responders_.empty() ? std::span<const Payment>() : responders_[lane].payments()};
  }

 private:
  // Rows of sums_.
  static constexpr std::size_t new_cases = 0;
  static constexpr std::size_t early_indigenous = 1;
  static constexpr std::size_t is_due = 2;
  static constexpr std::size_t all_from_outside = 3;

  [[nodiscard]] std::size_t place_of(std::size_t lane) const {
    return places()[lane / plans_.runs()];
  }

  [[nodiscard]] StreamKey key_of(std::size_t lane) const {
    return region_->key_of(place_of(lane), key_, lane % plans_.runs());
  }

  void respond(int day, Transmission<M>& transmission, Days& days) {
    double* responding = days.sums(day, Days::responding);
    for (std::size_t lane = 0; const std::uint32_t place : places()) {
      for (std::size_t run = 0; run < plans_.runs(); ++run, ++lane) {
        Responder& own = responders_[lane];
        own.decide(day, static_cast<std::int64_t>(sums_[new_cases][lane] +
                                                  counts_.classes.brought_in(lane)));
        transmission.set_control(place, day, run, own.controls_vectors());
        responding[run] += own.is_responding() ? 1 : 0;
      }
    }
    const std::vector<Reaction>& reactions = plans_.common().campaign.reactions;
    for (std::size_t i = 0; i < reactions.size(); ++i) {
      // The compartments that a round opens must not depend on any lane's cases.
      bool is_due_anywhere = plans_.common().fixes_past && reactions[i].action && day > 0 &&
                             day >= reactions[i].trigger.first_day;
      for (std::size_t lane = 0; reactions[i].action && lane < lanes(); ++lane) {
        sums_[is_due][lane] = responders_[lane].is_due(i) ? 1 : 0;
        if (!responders_[lane].is_due(i)) continue;
        // A fresh stream for each round keeps a lane's numbers apart from its neighbours' rounds.
        response_streams_.seed(
            lane, key_of(lane), Purpose::responses,
            static_cast<std::uint32_t>(static_cast<std::size_t>(day) * reactions.size() + i));
        is_due_anywhere = true;
      }
      if (is_due_anywhere)
        interventions_.respond(counts_, plans_, i, sums_[is_due], response_streams_);
    }
  }

  void write_shares(double* infectious, double* imported) {
    const Compartments<M>& layout = counts_.layout();
    const std::int32_t* from_away = counts_.classes.imported(infectious_state<M>);
    if (layout.groups() > 1) {
      std::int32_t* all = counts_.empty_row();
      for (std::size_t at = infectious_state<M>; at < layout.size(); at += layout.stride())
        counts_.add(all, counts_.classes.imported(at));
      from_away = all;
    }
    for_lanes(lanes(), [=, cases = counts_.total(infectious_state<M>),
                        per_person = plans_.per_person()](std::size_t lane) {
      infectious[lane] = cases[lane] * per_person[lane];
      imported[lane] = from_away[lane] * per_person[lane];
    });
  }

  /// Adds each lane's count to the sum of its run.
  void add_by_run(const std::int32_t* row, double* sums) const {
    vectorised([row, sums, runs = plans_.runs(), count = lanes()] {
      if (runs == 1) {
        *sums +=
            static_cast<double>(std::accumulate(row, row + padded_lanes(count), std::int64_t{0}));
        return;
      }
      for (std::size_t first = 0; first < count; first += runs) {
#pragma GCC ivdep
        for (std::size_t run = 0; run < runs; ++run) sums[run] += row[first + run];
      }
    });
  }

  void write_prevalence(int day, Days& days) const {
    const auto people = counts_.people_by_lane();
    const PerState<M, double>& detection = plans_.common().detection;
    const double* residents = region_->links.residents.data();
    for (std::size_t run = 0; run < plans_.runs(); ++run) {
      double* out = days.prevalence(day, run).data();
      for (std::size_t lane = run; const std::uint32_t place : places()) {
        out[place] = found_positive<M>(detection, people(lane)) / residents[place];
        lane += plans_.runs();
      }
    }
  }

  const RegionPlan<M>* region_ = nullptr;
  StreamKey key_;
  PlacePlans<M> plans_;
  LaneCounts<M, LinkedClasses<M>> counts_;
  LaneTransitions<M, PlacePlans<M>> transitions_;
  LaneInterventions<M, PlacePlans<M>> interventions_;
  LaneRows<double> sums_;
  std::vector<Responder> responders_;  // by lane, or empty
  LaneStreams response_streams_;
};

}  // namespace fadeout
