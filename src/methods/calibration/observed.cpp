#include "methods/calibration/observed.hpp"

#include <map>

#include "scenario/places.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {

void set_factors(const Scenario& scenario, std::span<const double> factors,
                 std::span<double> values) {
  const bool is_by_place = scenario.calibrates_each_place();
  const std::size_t slot = scenario.transmission.first_slot;
  for (std::size_t i = 0; i < factors.size(); ++i)
    values[is_by_place ? scenario.places[i].slot_for(slot) : slot] = factors[i];
}

void reject_target(const Scenario& scenario, Values values, std::size_t site, double wanted,
                   std::string_view why) {
  if (scenario.calibration.table.exists())
    reject(scenario.calibration.where, "the surveys have a mean prevalence of {}: {}",
           rounded_text(wanted), why);
  std::size_t slot = scenario.calibration.first_slot;
  if (scenario.calibrates_each_place() && is_set(values[scenario.places[site].slot_for(slot)]))
    slot = scenario.places[site].slot_for(slot);
  reject(scenario.slots[slot].where, "{} = {}: {}", scenario.slots[slot].key, number_text(wanted),
         why);
}

Observed::Observed(const Scenario& scenario, Values values, int spacing)
    : is_by_place_(scenario.calibrates_each_place()),
      targets_(targets_in(scenario, values)),
      wanted_(is_by_place_ ? scenario.places.size() : 1) {
  const Inputs in(scenario, scenario.calibration, values);
  if (targets_.empty()) read_single_targets(scenario, values);
  // The scenario's ages serve the surveys that give none.
  std::optional<AgeGroup> ages;
  for (const Parameter* age : {&keys::target_min_age, &keys::target_max_age}) {
    if (!in.has(*age)) continue;
    in.require_of_model(Capability::age_groups, *age);
    ages = {in[keys::target_min_age], in[keys::target_max_age]};
    if (std::ranges::all_of(targets_, [](const Target& one) { return one.ages.has_value(); }))
      in.fail(*age, "every survey has ages of its own; keep one of the two");
  }
  if (in[keys::target_min_age] >= in[keys::target_max_age])
    in.fail(keys::target_max_age, "expected more than min_age");

  std::vector<double> weights(wanted_.size());
  for (const Target& one : targets_) weights[one.place] += one.weight();
  for (Target& one : targets_) {
    if (!one.ages) one.ages = ages;
    wanted_[one.place] += one.weight() / weights[one.place] * one.prevalence;
  }
  choose_days(spacing);
  check(scenario);
}

void Observed::read_single_targets(const Scenario& scenario, Values values) {
  const Inputs in(scenario, scenario.calibration, values);
  is_dated_ = in.has(keys::target_day);
  if (in[keys::target_day] > scenario.days)
    in.fail(keys::target_day, fmt::format("this is after the last day, {}", scenario.days));
  const int first = is_dated_ ? in.whole(keys::target_day) : 1;
  for (std::size_t place = 0; place < wanted_.size(); ++place) {
    targets_.push_back({first, is_dated_ ? first : days_per_year, std::nullopt, unset,
                        is_by_place_
                            ? place_value(scenario, values, place, scenario.calibration.first_slot)
                            : in.need(keys::target_prevalence),
                        place});
  }
}

void Observed::choose_days(int spacing) {
  std::map<int, std::vector<PrevalenceReading>> by_day;
  for (std::size_t target = 0; const Target& one : targets_) {
    PrevalenceReading reading{target++};
    if (is_by_place_) reading.place = one.place;
    if (one.ages) {
      reading.group = std::ranges::find(ages_, *one.ages) - ages_.begin();
      if (reading.group == ages_.size()) ages_.push_back(*one.ages);
    }
    // A year that repeats may be read on any even days. Any other is read in the middle of each of
    // its parts, so that a trend cancels.
    const int length = one.last_day - one.first_day + 1;
    const int parts = std::max(length / (is_dated_ ? spacing : 5), 1);
    for (int part = 0; part < parts; ++part)
      by_day[is_dated_ ? one.first_day + (2 * part + 1) * length / (2 * parts) : 5 * (part + 1)]
          .push_back(reading);
  }
  for (auto& [day, readings] : by_day) {
    days_.push_back(day);
    readings_.push_back(std::move(readings));
  }
}

void Observed::check(const Scenario& scenario) const {
  const Where& where = scenario.calibration.where;
  if (is_dated_ && days_.back() > scenario.days)
    reject(where, "a survey is on day {}, after the last day, {}", days_.back(), scenario.days);
  const auto differs = [&](const Target& one) { return one.ages != targets_[0].ages; };
  if (is_by_place_ && std::ranges::any_of(targets_, differs)) {
    reject(where,
           "the surveys of linked places must all be of the same ages; choose one group with "
           "`where`, or pool the groups");
  }
}

std::vector<double> Observed::found(std::span<const double> values) const {
  if (targets_.size() == wanted_.size()) return {values.begin(), values.end()};
  std::vector<double> misses(wanted_.size());
  std::vector<double> weights(wanted_.size());
  for (std::size_t i = 0; const Target& one : targets_) {
    const double value = values[i++];
    if (!is_set(value)) continue;
    misses[one.place] += one.weight() * (value - one.prevalence);
    weights[one.place] += one.weight();
  }
  for (std::size_t site = 0; site < misses.size(); ++site)
    misses[site] =
        weights[site] > 0 ? std::max(wanted_[site] + misses[site] / weights[site], 0.0) : unset;
  return misses;
}

// A small change of the factor adds about as much to the log-odds of every value.
std::vector<double> Observed::levelled(std::vector<double> values) const {
  const std::vector<double> means = found(values);
  std::vector<double> slopes(wanted_.size());
  std::vector<double> weights(wanted_.size());
  for (std::size_t i = 0; const Target& one : targets_) {
    const double value = values[i++];
    if (!is_set(value)) continue;
    slopes[one.place] += one.weight() * value * (1 - value);
    weights[one.place] += one.weight();
  }
  for (std::size_t i = 0; double& value : values) {
    const std::size_t site = targets_[i++].place;
    if (slopes[site] > 0)
      value += value * (1 - value) * (wanted_[site] - means[site]) * weights[site] / slopes[site];
  }
  return values;
}

}  // namespace fadeout
