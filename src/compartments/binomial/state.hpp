// The state of the binomial kernel: many runs side by side, one in each SIMD lane.
//
// All lanes are on the same day, and every loop and draw is across lanes. Which draws are made
// depends on a lane's plan alone, never on its neighbours.
#pragma once

#include "compartments/binomial/interventions.hpp"
#include "compartments/binomial/one_plan.hpp"
#include "compartments/binomial/transitions.hpp"

namespace fadeout {

/// `Plans` is OnePlan or PackedPlans.
template <CompartmentModel M, class Plans = OnePlan<M>>
class BinomialState {
 public:
  /// Goes to day 0. The arguments are those of Plans::assign().
  template <class... Settings>
  void start(const Settings&... settings) {
    plans_.assign(settings...);
    const std::size_t lanes = plans_.starting_lanes();
    std::size_t remembered_days = 1;
    plans_.for_each_setting([&](const Plan<M>& plan, const Replicates&, std::size_t) {
      remembered_days = std::max(remembered_days, history_length(plan));
    });
    day_ = 0;
    counts_.reset(plans_.common(), lanes);
    counts_.classes.reset(counts_.layout(), lanes,
                          plans_.common().has_case_classes ? remembered_days : 0);
    history_.reset(remembered_days, lanes);
    last_infectious_.reset(1, lanes);
    transitions_.reset(plans_, lanes);
    interventions_.reset(plans_, lanes);

    plans_.for_each_setting([&](const Plan<M>& plan, const Replicates& own, std::size_t first) {
      for (std::size_t at = 0; at < plan.start.counts.size(); ++at) {
        std::fill_n(counts_[at] + first, own.count, plan.start.counts[at]);
      }
      for (int day = -plan.lag; const double share : plan.start.history) {
        std::fill_n(history_.on(day++) + first, own.count, share);
      }
      std::fill_n(last_infectious_[0] + first, own.count, plan.last_infectious_day());
      seed(first, own.count, own.key);
    });
    interventions_.stratify(counts_, plans_);
    begin_day();
  }

  void next_day() {
    if (is_step_day<M>(day_)) {
      transitions_.step(counts_, plans_, history_, day_);
    } else {
      std::fill_n(counts_.new_cases(), lanes(), 0);
    }
    ++day_;
    begin_day();
  }

  /// Drops a lane. The last lane takes its place.
  void retire(std::size_t lane) {
    counts_.retire(lane);
    plans_.move(lanes(), lane);
    history_.move(lanes(), lane);
    last_infectious_.move(lanes(), lane);
    transitions_.move(lanes(), lane);
    interventions_.move(lanes(), lane);
  }

  /// Copies a run from a state of the same plan and size, without its streams and its drift.
  void copy_lane(const BinomialState& source, std::size_t from, std::size_t to) {
    counts_.copy_lane(source.counts_, from, to);
    history_.copy_lane(source.history_, from, to);
    last_infectious_.copy_lane(source.last_infectious_, from, to);
    interventions_.copy_lane(source.interventions_, from, to);
  }

  void reseed(const StreamKey& key) { seed(0, lanes(), key); }

  /// Multiplies each lane's transmission by factor_of(lane) from now on.
  template <class Factor>
  void scale_transmission(const Factor& factor_of) {
    transitions_.scale(lanes(), factor_of);
  }

  [[nodiscard]] int day() const { return day_; }
  [[nodiscard]] std::size_t lanes() const { return counts_.lanes(); }
  [[nodiscard]] Plans& plans() { return plans_; }
  [[nodiscard]] const LaneCounts<M>& people() const { return counts_; }
  [[nodiscard]] const LaneHistory& history() const { return history_; }
  [[nodiscard]] Spending spending(std::size_t lane) const { return interventions_.spending(lane); }

  /// Returns a function from a lane to 1 if no infection is left in it, or else 0.
  [[nodiscard]] auto clearance() const {
    return [people = counts_.people_by_lane(), last = last_infectious_[0], lag = plans_.lag(),
            day = day_](std::size_t lane) {
      return (last[lane] < day - lag(lane) ? 1 : 0) &
             (infected_people<M>(people(lane)) == 0 ? 1 : 0);
    };
  }

  // A particle in splitting is a state with one lane. ScoredRun uses it through these functions.
  [[nodiscard]] PerState<M, std::int32_t> counts() const { return counts_.people_by_lane()(0); }
  [[nodiscard]] std::int32_t suppressed() const { return counts_.suppressed(0); }
  [[nodiscard]] double infectious_share(int day) const { return history_.on(day)[0]; }
  [[nodiscard]] bool is_clear() const { return clearance()(0) != 0; }

 private:
  void seed(std::size_t first, std::size_t count, StreamKey key) {
    for (std::size_t lane = first; lane < first + count; ++lane, key = key.of_run(1)) {
      transitions_.seed(lane, key);
      interventions_.seed(lane, key);
      counts_.classes.seed(lane, key);
    }
  }

  /// Carries out the day's interventions, and then records the infectious share.
  void begin_day() {
    interventions_.apply(counts_, plans_, day_);
    counts_.add_up();
    if (counts_.classes.is_used())
      counts_.classes.note_day(day_, counts_.total(infectious_state<M>), lanes());
    for_lanes(lanes(), [cases = counts_.total(infectious_state<M>), x = history_.on(day_),
                        last = last_infectious_[0], per_person = plans_.per_person(),
                        day = day_](std::size_t lane) {
      x[lane] = cases[lane] * per_person(lane);
      last[lane] = cases[lane] > 0 ? day : last[lane];
    });
    // A suppressed case must keep a lane from being clear today, and on no later day. An infectious
    // case of `lag` days ago does exactly that, so clearance() needs no test of its own for it.
    counts_.layout().for_all_suppressed([&](std::size_t at) {
      for_lanes(lanes(), [cases = counts_[at], last = last_infectious_[0], lag = plans_.lag(),
                          day = day_](std::size_t lane) {
        const std::int32_t as_if = day - lag(lane);
        last[lane] = cases[lane] > 0 && last[lane] < as_if ? as_if : last[lane];
      });
    });
  }

  Plans plans_;
  int day_ = 0;
  LaneCounts<M> counts_;
  LaneHistory history_;
  LaneRows<std::int32_t> last_infectious_;  // the latest day with an infectious case
  LaneTransitions<M, Plans> transitions_;
  LaneInterventions<M, Plans> interventions_;
};

}  // namespace fadeout
