#include "methods/study_review.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ranges>

#include "methods/parting.hpp"
#include "scenario/tables/row_times.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"
#include "simulation/setting_review.hpp"

namespace fadeout {
namespace {

using Setting = std::vector<double>;

/// A low, a middle and a high value that a key takes in the study.
struct Spread {
  std::size_t slot;
  std::array<double, 3> values;
};

Spread spread_of(std::size_t slot, std::vector<double> values, double tail) {
  Spread spread{slot};
  for (std::size_t i = 0; const double level : {tail, 0.5, 1 - tail}) {
    const auto nth = values.begin() + std::lround(level * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, nth);
    spread.values[i++] = *nth;
  }
  return spread;
}

/// Returns the keys of the grid and of [points] with their ends, and then the uncertain keys
/// without their outermost draws.
std::vector<Spread> spreads_of(const Scenario& scenario, const Design& design, double tail) {
  std::vector<Spread> all;

  for (const std::vector<Axis>* axes : {&scenario.grid, &scenario.districts.columns}) {
    for (const Axis& axis : *axes) all.push_back(spread_of(axis.slot, axis.values, 0));
  }
  for (std::size_t i = 0; i < design.draws().size(); ++i) {
    all.push_back(spread_of(scenario.uncertainty.keys[i].slot, design.draws()[i], tail));
  }
  return all;
}

Setting with_level(Setting setting, std::span<const Spread> spreads, std::size_t level) {
  for (const Spread& spread : spreads) setting[spread.slot] = spread.values[level];
  return setting;
}

std::size_t strategies_to_review(const Design& design) {
  return std::min<std::size_t>(design.layout().strategies(), 20);
}

/// Returns up to `count` evenly spaced points, each under every strategy in turn, with the
/// uncertain keys at their medians.
std::vector<Setting> typical_settings(const Design& design, std::span<const Spread> uncertain,
                                      std::size_t count) {
  const Points& points = design.layout();
  count = std::min(count, points.size() / points.strategies());
  std::vector<Setting> settings;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t strategy = 0; strategy < strategies_to_review(design); ++strategy) {
      Setting setting;
      const std::size_t point =
          points.under(strategy, i == 0 ? 0 : i * (points.size() - 1) / (count - 1));
      design.fill(point, 0, setting);
      points.switch_off(point, settings.emplace_back(with_level(std::move(setting), uncertain, 1)));
    }
  }
  return settings;
}

/// Returns whether a key acts before or after the runs, where System::simulates_alike() is blind.
bool acts_outside_runs(const Scenario& scenario, std::size_t slot) {
  return scenario.calibration.holds(scenario.shared_slot(slot)) || scenario.burden.holds(slot);
}

/// Warns of swept and uncertain keys that change nothing, and of parameters from --set that do not.
void review_effects(const Scenario& scenario, const Design& design, System& system,
                    Remarks& remarks) {
  const std::vector<Spread> spreads = spreads_of(scenario, design, 0);
  std::vector<Setting> settings =
      typical_settings(design, std::span(spreads).last(design.draws().size()), 12);
  for (std::size_t strategy = 0; strategy < strategies_to_review(design); ++strategy) {
    for (std::size_t level = 0; level < 3; ++level)
      settings.push_back(with_level(settings[strategy], spreads, level));
  }
  for (const auto& [slot, values] : spreads) {
    if (values[0] < values[2] && !acts_outside_runs(scenario, slot))
      review_effect(scenario, system, slot, values, settings, remarks);
  }
  for (const Parameter* parameter : scenario.parameters.parameters) {
    const std::size_t slot = scenario.parameters.slot(*parameter).value();
    const double value = scenario.values[slot];
    if (scenario.slots[slot].where.source != "--set" || scenario.names_product(slot) ||
        !(value / 2 > parameter->min))
      continue;
    const std::array tried{value, parameter->is_whole() ? value - 1 : value / 2, parameter->min};
    review_effect(scenario, system, slot, tried, settings, remarks);
  }
}

/// Warns of a strategy that gives the same runs and costs as an earlier one.
void review_strategies(const Scenario& scenario, std::span<const Setting> typical,
                       std::size_t count, System& system, Remarks& remarks) {
  const auto are_alike = [&](std::size_t one, std::size_t other) {
    for (const std::size_t first : {std::size_t{0}, typical.size() - count}) {
      const Setting& a = typical[first + one];
      const Setting& b = typical[first + other];
      const auto is_other_target = [&](std::size_t slot) {
        const double fallback = std::fmax(scenario.slots[slot].parameter->fallback, -1);
        return acts_outside_runs(scenario, slot) &&
               (is_set(a[slot]) ? a[slot] : fallback) != (is_set(b[slot]) ? b[slot] : fallback);
      };
      if (std::ranges::any_of(std::views::iota(std::size_t{0}, a.size()), is_other_target) ||
          !system.simulates_alike(a, b))
        return false;
    }
    return true;
  };
  for (std::size_t one = 1; one < count; ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      if (!are_alike(one, other)) continue;
      const Strategy& later = scenario.strategies[one];
      remarks.doubt(later.name, later.where,
                    "strategy '{}' gives the same runs and costs as '{}'; a key that a strategy "
                    "leaves out has the scenario's own value",
                    later.name, scenario.strategies[other].name);
    }
  }
}

/// Warns of an intervention that acts at no cost beside one that has a price, since it would then
/// win any comparison of costs.
void review_prices(const Scenario& scenario, std::span<const Setting> typical, Remarks& remarks) {
  const auto is_priced = [&](const Intervention& one) {
    const std::optional<std::size_t> slot = one.slot(keys::unit_cost);
    return slot && scenario.has_value_anywhere(*slot);
  };
  if (scenario.runs_in_replicate() == 0 || std::ranges::none_of(scenario.interventions, is_priced))
    return;
  for (const Intervention& one : scenario.interventions) {
    // The price of a round before the window of [burden] is in no total.
    const auto acts = [&](const Setting& setting) {
      const auto spans = active_spans(scenario, one, setting);
      return spans.empty() ? can_act(scenario, one, setting)
                           : spans.back().second >= scenario.burden.first_day;
    };
    const std::optional<std::size_t> slot = one.slot(keys::unit_cost);
    // The treatment of cases costs `treatment_cost`, unless it has a price of its own.
    if (!slot || is_priced(one) || one.type == "case_treatment" ||
        std::ranges::none_of(typical, acts))
      continue;
    const std::string& key = scenario.slots[*slot].key;
    remarks.doubt(key, one.where,
                  "{} is missing, so '{}' costs nothing, while other interventions have a price; "
                  "give its price, or 0 if it is free",
                  key, one.name);
  }
}

/// Warns of a window that misses what the strategies spend first, or all that they do.
void review_window(const Scenario& scenario, const Design& design, Remarks& remarks) {
  const Burden& burden = scenario.burden;
  const std::optional<int> day = parting_day(scenario, design, 0);
  if (!day) return;
  const std::string text = TimeFrame{scenario.start_date, scenario.days}.day_text(*day);
  if (*day < burden.first_day) {
    remarks.doubt(
        "burden.start", burden.where,
        "the strategies differ from {} on, and the totals begin later, so what they "
        "spend before burden.start counts as free{}",
        text, scenario.calibrates() ? ", and all are calibrated with the first one's past" : "");
  } else if (*day > burden.last_day) {
    remarks.doubt("burden.end", burden.where,
                  "the totals end before the strategies first differ, on {}, so none averts "
                  "anything; raise burden.end",
                  text);
  }
}

/// Warns if the prevalence to match is that of a day with a round, or follows rounds that are
/// swept.
void review_target_day(const Scenario& scenario, Values values, Remarks& remarks) {
  const double day = scenario.calibration.given(values, keys::target_day);
  for (const Intervention& one : scenario.interventions) {
    const auto spans = active_spans(scenario, one, values);
    if (spans.empty() || !(spans[0].first <= day)) continue;
    if (one.type == "mass_treatment" &&
        std::ranges::count(spans, day, &std::pair<int, int>::first) > 0) {
      remarks.doubt("calibrate.on", scenario.calibration.where,
                    "calibrate.on is day {}, the day of a round of '{}', so the prevalence is "
                    "matched after that round; if the survey came first, give the day before",
                    day, one.name);
    }
    for (const Axis& axis : scenario.grid) {
      const Slot& key = scenario.slots[axis.slot];
      const bool can_be_later = key.parameter == &keys::rounds || key.parameter == &keys::end ||
                                key.parameter == &keys::unit_cost;
      if (!one.holds(axis.slot) || can_be_later) continue;
      remarks.doubt(key.key, key.where,
                    "{} acts before calibrate.on, so each of its values gets another level of "
                    "transmission, and more control can look worse; "
                    "give the earlier rounds an [[intervention]] of their own",
                    key.key);
    }
  }
}

}  // namespace

void review_effect(const Scenario& scenario, System& system, std::size_t slot,
                   std::span<const double> tried, std::span<const Setting> settings,
                   Remarks& remarks) {
  bool is_compared = false;
  for (Setting first : settings) {
    first[slot] = tried[0];
    for (const double value : tried.subspan(1)) {
      Setting other = first;
      other[slot] = value;
      try {
        if (!system.simulates_alike(first, other)) return;
        is_compared = true;
      } catch (const InputError&) {
        // These values are a mixture that the study may never meet, so they show nothing.
      }
    }
  }
  if (!is_compared) return;
  const Slot& key = scenario.slots[slot];
  remarks.doubt(key.key, key.where,
                "{} has no effect: the other keys leave it unused, or it acts after the last day; "
                "`fadeout keys {}` says what each key means",
                key.key, scenario.schema->model);
}

Remarks review_study(const Scenario& scenario, const Design& design, System& system) {
  const std::size_t max_reviewed = scenario.places.size() > 100 ? 8 : 256;
  Remarks remarks = scenario.remarks;
  design.review(remarks);
  const std::vector<Spread> spreads = spreads_of(scenario, design, 0.05);
  const std::vector<Setting> typical =
      typical_settings(design, std::span(spreads).last(design.draws().size()), max_reviewed);
  for (const Setting& setting : typical) {
    review_start(scenario, setting, remarks);
    try {
      review_setting(scenario, setting, remarks);
    } catch (const InputError&) {
      // The medians of valid samples need not be valid together.
    }
  }
  review_start(scenario, with_level(typical[0], spreads, 0), remarks);
  review_effects(scenario, design, system, remarks);
  try {
    if (scenario.calibrates()) {
      review_target_day(scenario, typical[0], remarks);
      review_target_day(scenario, with_level(typical[0], spreads, 2), remarks);
    }
    review_prices(scenario, typical, remarks);
    if (scenario.has_burden()) review_window(scenario, design, remarks);
    review_strategies(scenario, typical, strategies_to_review(design), system, remarks);
  } catch (const InputError&) {
    // As above; and transmission may be too high until it is calibrated.
  }
  return remarks;
}

}  // namespace fadeout
