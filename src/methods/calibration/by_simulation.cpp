#include "methods/calibration/by_simulation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "random/stable_math.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

/// The standard errors that the search asks for in turn.
constexpr std::array errors{0.015, 0.004, 0.0011};
constexpr int max_search_steps = 16;
/// Below this level of transmission, nobody would be infected in any feasible population.
constexpr double least_level = 1e-4;

/// The search for one factor. The log-odds of prevalence is nearly a straight line in its
/// logarithm.
class Search {
 public:
  /// `level` is the value that the factor multiplies.
  Search(double wanted, double level, double greatest_level)
      : target(wanted),
        least_(level > 0 ? least_level / level : 1),
        greatest_(level > 0 ? greatest_level / level : 1) {
    if (is_set(target)) factor = target > 0 ? std::clamp(1.0, least_, greatest_) : 0;
  }

  /// Returns the standard error to ask for. A low prevalence needs a smaller one.
  [[nodiscard]] double error_for(double error) const {
    return is_set(target) ? error * std::clamp(std::sqrt(4 * target), 0.1, 1.0) : unbounded;
  }

  /// Takes the prevalence at the present factor, and moves on. Returns whether that was near enough
  /// for the step to land within about the error.
  bool step(double prevalence, double error) {
    if (!is_set(target)) return true;
    found = prevalence;
    const bool is_near = std::abs(prevalence - target) <= 4 * error_for(error);
    is_stuck = !is_near && (prevalence < target ? factor >= greatest_ : factor <= least_);
    if (target == 0) return is_near;

    const double miss = log_odds(prevalence) - log_odds(target);
    const double at = stable::log(factor);
    const double secant = (miss - last_miss_) / (at - last_at_);
    // A short step says little about the slope, unless it went far beyond the target.
    const bool overshot = !is_near && miss * last_miss_ < 0 && secant > slope_;
    if (std::abs(at - last_at_) > 0.25 || overshot) slope_ = std::clamp(secant, 0.15, 20.0);
    last_at_ = at;
    last_miss_ = miss;
    factor =
        std::clamp(factor * stable::exp(std::clamp(-miss / slope_, -2.0, 2.0)), least_, greatest_);
    return is_near;
  }

  double target;
  double factor = 1;
  double found = unset;
  bool is_stuck = false;  ///< whether the target lies beyond the range of the factor

 private:
  /// Runs that all fade out give a prevalence of 0, which has no log-odds.
  [[nodiscard]] double log_odds(double prevalence) const {
    const double share = std::clamp(prevalence, target / 10, 0.9999);
    return stable::log(share / (1 - share));
  }

  double least_;
  double greatest_;
  double slope_ = 0.8;
  double last_at_ = unset;
  double last_miss_ = unset;
};

[[noreturn]] void refuse(const Scenario& scenario, Values values, const Search& search,
                         std::size_t place) {
  const bool is_by_place = scenario.calibrates_each_place();
  std::size_t slot = scenario.calibration.first_slot;
  if (is_by_place && is_set(values[scenario.places[place].slot_for(slot)]))
    slot = scenario.places[place].slot_for(slot);
  const Parameter& level = *scenario.schema->transmission[0];
  const std::string found = rounded_text(search.found, 2);
  const std::string why =
      !search.is_stuck ? fmt::format(
                             "the search did not settle, and its last try gave {}; prevalence may "
                             "jump there, as it does where small runs or their mosquitoes die out",
                             found)
      : search.found < search.target
          ? fmt::format("the highest, {}, gives {} by microscopy; check the ages of the survey",
                        number_text(level.max), found)
          : fmt::format(
                "even the lowest gives {}, from imported cases; raise the target, or lower the "
                "movement, the importation or mosquito_factor",
                found);
  reject(scenario.slots[slot].where, "{} = {}: no {} gives this{}; {}", scenario.slots[slot].key,
         number_text(search.target), level.key,
         is_by_place ? fmt::format(" in '{}'", scenario.places[place].name) : "", why);
}

std::vector<Search> searches_for(const Scenario& scenario, Values values) {
  const Parameter& key = *scenario.schema->transmission[0];
  std::vector<Search> searches;
  double highest = 0;
  for (std::size_t place = 0; place < std::max<std::size_t>(scenario.places.size(), 1); ++place) {
    const double given =
        place_value(scenario, values, place, scenario.parameters.slot(key).value());
    const double level = is_set(given) ? given : 1;
    if (level == 0 && place_value(scenario, values, place, scenario.calibration.first_slot) > 0) {
      reject(scenario.calibration.where, "[calibrate] multiplies {0}, which is 0; leave {0} out{1}",
             key.key, in_place(scenario, place));
    }
    highest = std::max(highest, level);
    searches.emplace_back(place_value(scenario, values, place, scenario.calibration.first_slot),
                          level, key.max);
  }
  if (scenario.calibrates_each_place()) return searches;
  return {Search(Inputs(scenario, scenario.calibration, values).need(keys::target_prevalence),
                 highest, key.max)};
}

}  // namespace

std::vector<double> factors_by_simulation(const Scenario& scenario, Values values,
                                          const PrevalenceOfRun& of_run) {
  std::vector<Search> searches = searches_for(scenario, values);
  const double people = people_in_a_run(scenario, values);
  std::vector<double> factors(searches.size());
  std::vector<double> wanted_errors(searches.size());
  std::ranges::transform(searches, factors.begin(), &Search::factor);
  for (const double error : errors) {
    std::ranges::transform(searches, wanted_errors.begin(),
                           [&](const Search& one) { return one.error_for(error); });
    const Search* unsettled = searches.data();
    for (int step = 0; unsettled != nullptr && step < max_search_steps; ++step) {
      const std::vector<double> found =
          mean_prevalence(scenario, people, factors, wanted_errors, of_run);
      unsettled = nullptr;
      for (std::size_t i = 0; Search & search : searches) {
        if (!search.step(found[i], error) && (unsettled == nullptr || search.is_stuck))
          unsettled = &search;
        factors[i++] = search.factor;
      }
      // A place may be held from its target by neighbours that are still far from theirs.
      if (unsettled != nullptr && unsettled->is_stuck &&
          (searches.size() == 1 || step >= max_search_steps / 2))
        break;
    }
    if (unsettled != nullptr &&
        (error == errors.back() || (unsettled->is_stuck && error != errors.front()))) {
      refuse(scenario, values, *unsettled, static_cast<std::size_t>(unsettled - searches.data()));
    }
  }
  return factors;
}

}  // namespace fadeout
