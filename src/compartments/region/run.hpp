// Takes a batch of runs of a region from window to window, and sees when each fades out.
#pragma once

#include <algorithm>
#include <vector>

#include "compartments/observables.hpp"
#include "compartments/region/counts.hpp"
#include "compartments/region/transmission.hpp"

namespace fadeout {

/// A kernel simulates the residents of all places. It brings them to the days that `days` has open,
/// adds them to its sums, and gives `transmission` their infectious shares.
template <class Kernel, class M>
concept RegionKernel = requires(Kernel kernel, const RegionPlan<M>& region,
                                const OutputSpec& outputs, Transmission<M>& transmission,
                                RegionDays<M>& days, StreamKey key, std::size_t runs,
                                std::span<PlaceTotals> by_place, const std::atomic<bool>* stop) {
  kernel.prepare(region, outputs);
  { kernel.best_runs() } -> std::same_as<std::size_t>;  // how many to simulate side by side
  kernel.start(key, runs, transmission, days);          // This is day 0.
  kernel.advance(transmission, days, stop);
  kernel.read_totals(runs, by_place);  // of one run
  kernel.reseed(key);
  kernel.copy_run(kernel, runs, runs);
};

/// The longest window. A longer one would gain little, and its rows would not fit in the cache.
inline constexpr int max_region_window = 32;

template <LinkableModel M, RegionKernel<M> Kernel>
class RegionRun {
 public:
  /// When one run faded out, and from which day nothing more can happen in it.
  struct Fate {
    std::int32_t fadeout_day = never;
    std::int32_t end = never;
    int last_infectious_day = 0;
    bool is_clear = false;
  };

  Kernel kernel;
  Transmission<M> transmission;
  RegionDays<M> days;

  /// Goes to day 0, with a kernel that is prepared for the region. `outputs` may be null.
  void start(const RegionPlan<M>& region, const OutputSpec* outputs, const StreamKey& key,
             std::size_t runs, bool wants_places, int max_window = max_region_window) {
    region_ = &region;
    int last_infectious = std::numeric_limits<int>::min();
    for (const PlacePlan<M>& place : region.places)
      last_infectious = std::max(last_infectious, place.plan.last_infectious_day());
    fates_.assign(runs, {.last_infectious_day = last_infectious});
    transmission.start(region, runs, max_window);
    transmission.remember_starts();
    days.start(outputs, runs, region.places.size(), wants_places);
    days.open(0, 1);
    kernel.start(key, runs, transmission, days);
    look_for_fadeouts();
  }

  [[nodiscard]] int day() const { return days.last_day(); }
  [[nodiscard]] std::span<const Fate> fates() const { return fates_; }

  [[nodiscard]] bool is_over() const {
    return day() == region_->common().days ||
           std::ranges::none_of(fates_, [](const Fate& fate) { return fate.end == never; });
  }

  void reseed(const StreamKey& key) { kernel.reseed(key); }
  void scale_transmission(const double* factors) { transmission.scale_by(factors); }

  /// Copies a run from a batch of the same size, without its streams and its drift.
  void copy_run(const RegionRun& source, std::size_t from, std::size_t to) {
    kernel.copy_run(source.kernel, from, to);
    transmission.copy_run(source.transmission, from, to);
    fates_[to] = source.fates_[from];
  }

  /// The window ends on the day `pause` at the latest.
  void next_window(const std::atomic<bool>* stop, int pause = Helm::no_turn) {
    const int today = day();
    const int length =
        std::min(transmission.days_ahead(today), std::min(pause, region_->common().days) - today);
    transmission.open(today, length);
    days.open(today + 1, length);
    kernel.advance(transmission, days, stop);
    look_for_fadeouts();
  }

 private:
  void look_for_fadeouts() {
    const int lag = region_->common().lag;
    for (int then = days.first_day(); then <= days.last_day(); ++then) {
      const double* infectious = days.sums(then, infectious_state<M>);
      for (std::size_t run = 0; run < fates_.size(); ++run) {
        Fate& fate = fates_[run];
        if (infectious[run] > 0) fate.last_infectious_day = then;
        fate.is_clear =
            Kernel::can_fade_out && then - fate.last_infectious_day > lag &&
            infected_people<M>(days.people(then, run)) + days.sums(then, days.suppressed)[run] == 0;
        if (!fate.is_clear || fate.end != never) continue;
        if (fate.fadeout_day == never) fate.fadeout_day = then;
        if (then >= region_->last_import && days.sums(then, days.responding)[run] == 0)
          fate.end = then;
      }
    }
  }

  const RegionPlan<M>* region_ = nullptr;
  std::vector<Fate> fates_;
};

}  // namespace fadeout
