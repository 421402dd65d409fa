// The binomial kernel for a region. Its SIMD lanes are places as well as runs, so a region of many
// places fills them with a single run, and one of few places with many.
//
// A lane's draws depend on its own place and run alone, so the results are the same however the
// lanes are grouped. Each group goes through a whole window in turn, and so stays in the cache.
#pragma once

#include <algorithm>
#include <vector>

#include "compartments/binomial/one_plan.hpp"
#include "compartments/region/place_lanes.hpp"
#include "compartments/region/run.hpp"

namespace fadeout {

template <LinkableModel M>
class BinomialPlaces {
  using Days = RegionDays<M>;

 public:
  static constexpr bool can_fade_out = true;

  /// Sorts the places into sets that make the same draws in the same order.
  void prepare(const RegionPlan<M>& region, const OutputSpec& /*outputs*/) {
    region_ = &region;
    sets_.clear();
    for (const std::uint32_t place : region.by_kind) {
      const PlaceKind<M>& kind = region.kind_of(place);
      const bool pools = !is_mortal<M> || pools_deaths(death_of<M>(kind.rates.on(0)),
                                                       region.places[place].plan.population);
      auto set = std::ranges::find_if(sets_, [&](const Set& other) {
        const PlaceKind<M>& last = region.kind_of(other.places.back());
        return other.pools_deaths == pools &&
               (&last == &kind || intervene_alike(last.plan, kind.plan));
      });
      if (set == sets_.end()) set = sets_.insert(set, {pools});
      set->places.push_back(place);
    }
  }

  [[nodiscard]] std::size_t best_runs() const {
    const std::size_t places = region_->places.size();
    const std::size_t of_set = places / sets_.size();
    const auto remembered = static_cast<std::size_t>(region_->common().lag) + 1;
    const bool has_long_windows =
        remembered >= 8 && (M::is_control_delayed || !region_->has_reactive_control);
    if (of_set >= group_lanes / 2 && has_long_windows) return 1;
    constexpr std::size_t max_remembered = std::size_t{1} << 22;
    const std::size_t filling =
        std::max(group_lanes / of_set / lane_group, std::size_t{1}) * lane_group;
    return std::clamp<std::size_t>(max_remembered / (places * remembered), 1, filling);
  }

  void start(const StreamKey& key, std::size_t runs, Transmission<M>& transmission, Days& days) {
    runs_ = runs;
    std::size_t used = 0;
    for (const Set& set : sets_) {
      const std::size_t most = std::max<std::size_t>(group_lanes / runs, 1);
      for (std::span<const std::uint32_t> left = set.places; !left.empty(); ++used) {
        if (used == groups_.size()) groups_.emplace_back();
        const std::size_t count = std::min(most, left.size());
        groups_[used].start(*region_, left.first(count), runs, set.pools_deaths, key);
        left = left.subspan(count);
      }
    }
    groups_.resize(used);
    for (PlaceLanes<M>& group : groups_) {
      group.begin_day(0, transmission, days, scratch().row(infectious, 0),
                      scratch().row(imported, 0));
      if (region_->traces_outside()) group.write_outside(scratch().row(outside, 0));
      hand_over(group, transmission, 0, 1);
    }
  }

  void reseed(const StreamKey& key) {
    for (PlaceLanes<M>& group : groups_) group.reseed(key);
  }

  void copy_run(const BinomialPlaces& source, std::size_t from, std::size_t to) {
    for (std::size_t i = 0; i < groups_.size(); ++i)
      groups_[i].copy_run(source.groups_[i], from, to);
  }

  void advance(Transmission<M>& transmission, Days& days, const std::atomic<bool>* stop) {
    const int first = days.first_day();
    const auto length = static_cast<std::size_t>(days.last_day() + 1 - first);
    Scratch& by_lane = scratch();
    for (PlaceLanes<M>& group : groups_) {
      throw_if_stopped(stop);
      for (std::size_t lane = 0; const std::uint32_t place : group.places()) {
        const Force force = transmission.force_on(place);
        copy_days(force.inoculation, runs_, by_lane.row(inoculation, 0) + lane, Scratch::stride,
                  length);
        copy_days(force.caught_away, runs_, by_lane.row(caught_away, 0) + lane, Scratch::stride,
                  length);
        copy_days(force.introduced, runs_, by_lane.row(introduced, 0) + lane, Scratch::stride,
                  length);
        if (transmission.traces(days.last_day())) {
          copy_days(force.from_outside, runs_, by_lane.row(from_outside, 0) + lane, Scratch::stride,
                    length);
        }
        lane += runs_;
      }
      for (std::size_t i = 0; i < length; ++i) {
        const int day = first + static_cast<int>(i);
        group.step(day - 1, {by_lane.row(inoculation, i), by_lane.row(caught_away, i),
                             by_lane.row(introduced, i)});
        if (transmission.traces(day - 1)) group.trace(by_lane.row(from_outside, i));
        group.begin_day(day, transmission, days, by_lane.row(infectious, i),
                        by_lane.row(imported, i));
        if (region_->traces_outside()) group.write_outside(by_lane.row(outside, i));
      }
      hand_over(group, transmission, first, length);
    }
  }

  void read_totals(std::size_t run, std::span<PlaceTotals> totals) const {
    for (const PlaceLanes<M>& group : groups_) {
      for (std::size_t lane = run; const std::uint32_t place : group.places()) {
        totals[place] = group.totals(lane);
        lane += runs_;
      }
    }
  }

 private:
  static constexpr std::size_t group_lanes = 128;

  struct Set {
    bool pools_deaths;
    std::vector<std::uint32_t> places;
  };

  // A day's shares take the place of the chances that led to it.
  enum Figure : std::uint8_t {
    inoculation,
    caught_away,
    introduced,
    from_outside,
    infectious = inoculation,
    imported = caught_away,
    outside = from_outside
  };

  /// A window's figures for one group, by day and lane.
  struct Scratch {
    /// The extra cache line keeps the days of one lane out of a single cache set.
    static constexpr std::size_t stride = group_lanes + 8;
    alignas(64) std::array<double, stride * 4 * max_region_window> values;

    double* row(Figure figure, std::size_t day) {
      return &values[(figure * std::size_t{max_region_window} + day) * stride];
    }
  };

  /// All runs of a thread share it, since splitting would otherwise copy it with each particle.
  static Scratch& scratch() {
    thread_local const std::unique_ptr<Scratch> own = std::make_unique<Scratch>();
    return *own;
  }

  /// Copies each run's value on `days` days, between two layouts with different strides.
  void copy_days(const double* from, std::size_t from_stride, double* to, std::size_t to_stride,
                 std::size_t days) const {
    if (runs_ == 1) {
#pragma GCC unroll 4
      for (std::size_t day = 0; day < days; ++day) to[day * to_stride] = from[day * from_stride];
      return;
    }
    for (std::size_t day = 0; day < days; ++day)
      std::copy_n(from + day * from_stride, runs_, to + day * to_stride);
  }

  void hand_over(const PlaceLanes<M>& group, Transmission<M>& transmission, int first_day,
                 std::size_t days) const {
    Scratch& by_lane = scratch();
    for (std::size_t lane = 0; const std::uint32_t place : group.places()) {
      copy_days(by_lane.row(infectious, 0) + lane, Scratch::stride,
                transmission.infectious(place, first_day), runs_, days);
      copy_days(by_lane.row(imported, 0) + lane, Scratch::stride,
                transmission.imported(place, first_day), runs_, days);
      if (region_->traces_outside()) {
        copy_days(by_lane.row(outside, 0) + lane, Scratch::stride,
                  transmission.outside(place, first_day), runs_, days);
      }
      lane += runs_;
    }
  }

  const RegionPlan<M>* region_ = nullptr;
  std::vector<Set> sets_;
  std::size_t runs_ = 0;
  std::vector<PlaceLanes<M>> groups_;
};

}  // namespace fadeout
