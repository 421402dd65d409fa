#include "simulation/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "simulation/keys.hpp"

namespace fadeout {

Timeline::Timeline(const Scenario& scenario) : scenario_(scenario), calendar_(scenario.start_date) {
  for (const Series& series : scenario.series) {
    if (scenario.applies(series)) series_.push_back({&series});
  }
  std::ranges::stable_sort(series_, {}, [](const Followed& one) { return one.series->place; });
}

std::vector<std::size_t> Timeline::series_of_place() const {
  std::vector<std::size_t> positions;
  for (const std::optional<std::size_t> place :
       {std::optional<std::size_t>(), std::optional(place_)}) {
    for (const Followed& one : std::ranges::equal_range(
             series_, place, {}, [](const Followed& other) { return other.series->place; }))
      positions.push_back(static_cast<std::size_t>(&one - series_.data()));
  }
  return positions;
}

const Series* Timeline::series_for(std::size_t slot) const {
  const Series* found = nullptr;
  for (const std::size_t position : series_of_place()) {
    if (series_[position].series->target == slot) found = series_[position].series;
  }
  return found;
}

std::int64_t Timeline::year_days(Values values) const {
  std::int64_t days = 0;
  for (const Section& season : scenario_.seasons) {
    days += static_cast<std::int64_t>(season.get(values, keys::season_days));
  }
  return days;
}

int Timeline::cycle_days(Values values, int step_days) const {
  const auto limit = static_cast<std::int64_t>(max_days);
  std::int64_t days = std::lcm(std::max<std::int64_t>(year_days(values), 1), step_days);
  for (const Followed& followed : series_) {
    const Curve& curve = followed.series->curve;
    const bool year = curve.period == 0 || (curve.is_yearly() && calendar_.has_dates());
    days = std::lcm(std::min(days, limit + 1), year ? days_per_year : std::llround(curve.period));
  }
  if (days > limit && scenario_.equilibrium) {
    reject(scenario_.initial.where,
           "the seasons and series take over 1,000 years to repeat together, so there is no "
           "equilibrium to start from; give them one length");
  }
  return static_cast<int>(std::min(days, limit));
}

std::int64_t Timeline::enter_season(Values values, std::int64_t position) {
  const auto apply = [&](const Section& seasonal, const Section& target) {
    for (std::size_t i = 0; i < seasonal.parameters.size(); ++i) {
      const auto slot = target.slot(*seasonal.parameters[i]);
      const double own = values[seasonal.first_slot + i];
      if (slot) today_[*slot] = is_set(own) ? own : values[*slot];
    }
  };
  for (const Season& season : scenario_.seasons) {
    position -= static_cast<std::int64_t>(season.get(values, keys::season_days));
    if (position >= 0) continue;
    apply(season, scenario_.parameters);
    apply(season.movement, scenario_.movement);
    for (std::size_t i = 0; i < season.species.size(); ++i)
      apply(season.species[i], scenario_.vectors[i]);
    break;
  }
  return -position;
}

void Timeline::follow_series(Values values, int day, bool in_run) {
  for (const std::size_t index : followed_) {
    const Followed& followed = series_[index];
    const Series& series = *followed.series;
    const double scale = series.get(values, keys::scale);
    const double value =
        scale * (in_run ? followed.in_run : followed.in_cycle)[static_cast<std::size_t>(day)];
    const Slot& target = scenario_.slots[series.target];
    if (value > target.parameter->max || value < target.parameter->min) {
      Inputs(scenario_, series, values)
          .fail(keys::scale, fmt::format("{} becomes {} on day {}; expected {}", target.key,
                                         number_text(value), day, target.parameter->allowed()));
    }
    today_[series.target] = value;
  }
}

Inputs Timeline::with_species_control(const DailyControl& control, int day) {
  controlled_ = today_;
  for (std::size_t i = 0; i < control.by_species.size(); ++i) {
    const auto scale = [&](const Parameter& key, double factor) {
      if (const auto slot = scenario_.vectors[i].slot(key)) controlled_[*slot] *= factor;
    };
    const Control& own = control.by_species[i][static_cast<std::size_t>(day)];
    scale(keys::mosquito_density, own.density);
    scale(keys::man_biting_habit, own.biting);
    scale(keys::mosquito_survival, own.survival);
  }
  return {scenario_, scenario_.parameters, controlled_};
}

void Timeline::walk(Values values, const DailyControl& control, int count, bool in_run,
                    const Visit& visit) {
  followed_ = series_of_place();
  for (const std::size_t index : followed_) {
    Followed& followed = series_[index];
    const SiteTable& table = followed.series->table;
    if (table.exists() && followed.rows != &table.of(values))
      followed = {followed.series, &table.of(values)};
    std::vector<double>& daily = in_run ? followed.in_run : followed.in_cycle;
    if (std::ssize(daily) < count) {
      daily = daily_values(followed.series->curve_in(values), calendar_, count, in_run);
    }
  }
  // A region may walk thousands of kinds of place, so the values are copied only if some will
  // change.
  const bool may_change =
      !scenario_.seasons.empty() || !followed_.empty() || !control.by_species.empty();
  if (may_change) today_.assign(values.begin(), values.end());
  const Inputs inputs(scenario_, scenario_.parameters, may_change ? Values(today_) : values);
  const double factor = scenario_.transmission.get(values, keys::transmission_factor);
  const std::int64_t year = year_days(values);
  const bool dated = in_run && year == days_per_year && calendar_.has_dates();
  const bool daily = dated || !followed_.empty() || !control.of_all.empty();
  for (int day = 0; day < count;) {
    std::int64_t alike = daily ? 1 : count - day;
    if (year > 0) {
      const auto position = dated ? static_cast<int>(calendar_.without_leap_days(day)) : day;
      alike = std::min(alike, enter_season(values, position % year));
    }
    follow_series(values, day, in_run);
    const int next = day + static_cast<int>(alike);
    Control today =
        control.of_all.empty() ? Control{} : control.of_all[static_cast<std::size_t>(day)];
    // Calibration scales the mosquitoes, which changes transmission and leaves its stability alone.
    today.density *= factor;
    visit(control.by_species.empty() ? inputs : with_species_control(control, day), today, day,
          next);
    day = next;
  }
}

void Timeline::walk_run(Values values, const DailyControl& control, int count, const Visit& visit) {
  walk(values, control, count, true, visit);
}

void Timeline::walk_cycle(Values values, int count, const Visit& visit) {
  walk(values, {}, count, false, visit);
}

double mean_movement_scale(const Scenario& scenario, Values values) {
  Timeline timeline(scenario);
  const int days = timeline.cycle_days(values, 1);
  double sum = 0;
  timeline.walk_cycle(values, days, [&](const Inputs& in, const Control&, int first, int last) {
    sum += (last - first) * in.of(scenario.movement)[keys::movement_scale];
  });
  return sum / days;
}

}  // namespace fadeout
