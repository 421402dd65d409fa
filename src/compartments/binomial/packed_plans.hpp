// The plans of a batch whose lanes run different settings. OnePlan describes the functions.
//
// The settings must make the same draws in the same order, which can_share_batch() checks. They may
// differ in all else: population, start, lag, rates, detection and the chances of their actions.
#pragma once

#include <span>
#include <vector>

#include "compartments/binomial/one_plan.hpp"
#include "compartments/observables.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

template <CompartmentModel M>
struct PlannedSetting {
  Plan<M> plan;
  Replicates replicates;
};

template <CompartmentModel M>
class PackedPlans {
  using Rates = typename M::Rates;

 public:
  using Classes = LaneClasses<M>;
  static constexpr bool is_region = false;

  /// The settings must stay in place while the batch runs.
  void assign(std::span<const PlannedSetting<M>* const> settings) {
    settings_ = settings;
    starting_lanes_ = 0;
    for (const auto* setting : settings) starting_lanes_ += setting->replicates.count;
    wholes_.reset(2, starting_lanes_);
    reals_.reset(first_detection + M::states.size(), starting_lanes_);
    rates_.reset(incubates<M> ? 2 : 1, starting_lanes_);
    rates_day_.fill(-1);
    lags_.clear();
    rate_changes_.clear();

    std::int32_t index = 0;
    for_each_setting([&](const Plan<M>& plan, const Replicates& replicates, std::size_t first) {
      const auto set = [&](auto* row, auto value) {
        std::fill_n(row + first, replicates.count, value);
      };
      set(wholes_[setting_row], index++);
      set(wholes_[lag_row], plan.lag);
      set(reals_[population_row], 1.0 * plan.population);
      set(reals_[per_person_row], 1.0 / plan.population);
      for (std::size_t state = 0; state < M::states.size(); ++state) {
        set(reals_[first_detection + state], plan.detection[state]);
      }
      if (std::ranges::count(lags_, plan.lag) == 0) lags_.push_back(plan.lag);
      merge_days(rate_changes_, plan.rate_changes);
    });
  }

  [[nodiscard]] std::size_t starting_lanes() const { return starting_lanes_; }

  template <class F>
  void for_each_setting(const F& f) const {
    for (std::size_t first = 0; const auto* setting : settings_) {
      f(setting->plan, setting->replicates, first);
      first += setting->replicates.count;
    }
  }

  [[nodiscard]] const Plan<M>& common() const { return settings_[0]->plan; }
  [[nodiscard]] const Plan<M>& of(std::size_t lane) const {
    return settings_[static_cast<std::size_t>(wholes_[setting_row][lane])]->plan;
  }

  template <class T, class Figure>
  void fill(T* row, std::size_t lanes, const Figure& figure) const {
    std::array<T, max_lanes> values;
    bool alike = true;
    for (std::size_t i = 0; i < settings_.size(); ++i) {
      values[i] = figure(settings_[i]->plan);
      alike = alike && values[i] == values[0];
    }
    if (alike) {
      for_lanes(lanes, [row, value = values[0]](std::size_t lane) { row[lane] = value; });
    } else {
      for_lanes(lanes, [row, value = values.data(), setting = wholes_[setting_row]](
                           std::size_t lane) { row[lane] = value[setting[lane]]; });
    }
  }

  template <class Figure>
  void fill_by_rates(double* row, std::size_t lanes, int day, const Figure& figure) const {
    fill(row, lanes, [&](const Plan<M>& plan) { return figure(plan.on(day)); });
  }

  [[nodiscard]] bool pools_deaths(int day) const { return fadeout::pools_deaths(common(), day); }

  [[nodiscard]] auto lag() const { return by_lane(wholes_[lag_row]); }
  [[nodiscard]] auto population() const { return by_lane(reals_[population_row]); }
  [[nodiscard]] auto per_person() const { return by_lane(reals_[per_person_row]); }

  [[nodiscard]] auto detection() const {
    return [rows = reals_[first_detection], stride = reals_.stride()](std::size_t lane) {
      PerState<M, double> probabilities{};
      unrolled<M::states.size()>(
          [&](auto state) { probabilities[state] = rows[state * stride + lane]; });
      return probabilities;
    };
  }

  [[nodiscard]] auto rates(int day, std::size_t lanes) {
    return by_lane(rates_on(day, today_row, lanes));
  }

  [[nodiscard]] auto day_rates(int day, std::size_t lanes) {
    const int bitten = DayRates<M>::day_bitten(common(), day);
    double* before_start = reals_[spare_row];
    fill(before_start, lanes,
         [day](const Plan<M>& plan) { return DayRates<M>::inoculation_before_start(plan, day); });
    return [today = rates_on(day, today_row, lanes),
            when_bitten = rates_on(bitten, bitten == day ? today_row : bitten_row, lanes),
            before_start](std::size_t lane) {
      return DayRates<M>(today[lane], when_bitten[lane], before_start[lane]);
    };
  }

  const double* delayed(const LaneHistory& history, int day, std::size_t lanes,
                        double* spare) const {
    // A vector pass for each distinct lag beats a look-up for each lane while the lags are few.
    constexpr std::size_t max_passes = 4;
    const std::int32_t* lag = wholes_[lag_row];
    if (lags_.size() > max_passes) {
      for (std::size_t lane = 0; lane < padded_lanes(lanes); ++lane) {
        spare[lane] = history.on(day - lag[lane])[lane];
      }
      return spare;
    }
    const double* so_far = history.on(day - lags_[0]);
    for (const int own : std::span(lags_).subspan(1)) {
      for_lanes(lanes, [=, row = history.on(day - own)](std::size_t lane) {
        const double matching = row[lane];
        const double other = so_far[lane];
        spare[lane] = lag[lane] == own ? matching : other;
      });
      so_far = spare;
    }
    return so_far;
  }

  void move(std::size_t from, std::size_t to) {
    wholes_.move(from, to);
    reals_.move(from, to);
    rates_.move(from, to);
  }

 private:
  // Rows of wholes_.
  static constexpr std::size_t setting_row = 0;
  static constexpr std::size_t lag_row = 1;
  // Rows of reals_. From `first_detection` on there is one per state.
  static constexpr std::size_t population_row = 0;
  static constexpr std::size_t per_person_row = 1;
  static constexpr std::size_t spare_row = 2;
  static constexpr std::size_t first_detection = 3;
  // Rows of rates_: the rates of today, and of the day on which today's new cases were bitten.
  static constexpr std::size_t today_row = 0;
  static constexpr std::size_t bitten_row = 1;

  template <class T>
  static auto by_lane(const T* row) {
    return [row](std::size_t lane) -> const T& { return row[lane]; };
  }

  /// Brings a row of rates forward to `day`. It is copied afresh only if some plan's rates have
  /// changed since it was last read, which under seasons is a few times a year.
  const Rates* rates_on(int day, std::size_t row, std::size_t lanes) {
    const auto change = std::ranges::upper_bound(rate_changes_, rates_day_[row]);
    if (change != rate_changes_.end() && *change <= day) {
      for (std::size_t lane = 0; lane < lanes; ++lane) rates_[row][lane] = of(lane).on(day);
    }
    rates_day_[row] = day;
    return rates_[row];
  }

  std::span<const PlannedSetting<M>* const> settings_;
  std::size_t starting_lanes_ = 0;
  LaneRows<std::int32_t> wholes_;
  LaneRows<double> reals_;
  LaneRows<Rates> rates_;
  std::array<int, 2> rates_day_{};  // the day that each row of rates_ holds
  std::vector<int> lags_;           // each distinct lag once
  std::vector<int> rate_changes_;   // the days on which any plan's rates change
};

}  // namespace fadeout
