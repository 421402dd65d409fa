// Runs of the binomial kernel that can pause, with one in each SIMD lane.
#pragma once

#include "compartments/binomial/state.hpp"
#include "simulation/grouped_runs.hpp"

namespace fadeout {

/// It is a RunGroup. A run that has faded out keeps its lane.
template <CompartmentModel M>
class PausedLanes {
 public:
  explicit PausedLanes(const Plan<M>& plan) : plan_(&plan) {}

  [[nodiscard]] static std::size_t most_runs() { return max_lanes; }

  void start(const StreamKey& key, std::size_t count, const std::atomic<bool>& /*stop*/) {
    state_.start(*plan_, Replicates{key, 0, count});
    new_cases_.reset(1, count);
  }

  void advance_to(int day, const std::atomic<bool>& stop) {
    while (state_.day() < day) {
      throw_if_stopped(&stop);
      state_.next_day();
      for_lanes(state_.lanes(), [all = new_cases_[0], today = state_.people().new_cases()](
                                    std::size_t lane) { all[lane] += today[lane]; });
    }
  }

  void read(const Probe& probe, double* values) const {
    const auto fill = [&](const auto& figure) {
      for (std::size_t lane = 0; lane < state_.lanes(); ++lane) values[lane] = figure(lane);
    };
    if (probe.of == Probe::Of::freedom) return fill(state_.clearance());
    if (probe.of == Probe::Of::prevalence) {
      return fill([&, people = state_.people().people_by_lane()](std::size_t lane) {
        return found_positive<M>(plan_->detection, people(lane)) / plan_->population;
      });
    }
    fill([&, &classes = state_.people().classes](std::size_t lane) {
      return probe.classes.sum_of(
          by_class(new_cases_[0][lane], classes.imported(lane), classes.introduced(lane)));
    });
  }

  void copy_run(const PausedLanes& source, std::size_t from, std::size_t to) {
    state_.copy_lane(source.state_, from, to);
    new_cases_.copy_lane(source.new_cases_, from, to);
  }

  void reseed(const StreamKey& key) { state_.reseed(key); }
  void scale_transmission(const double* factors) {
    state_.scale_transmission([factors](std::size_t lane) { return factors[lane]; });
  }

 private:
  const Plan<M>* plan_;
  BinomialState<M> state_;
  LaneRows<double> new_cases_;
};

}  // namespace fadeout
