#include "methods/ensemble/fadeout_review.hpp"

#include <algorithm>
#include <cmath>

#include "methods/parting.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// A fade-out that is rarer than this changes a mean burden by less than that share.
constexpr double negligible_fadeout = 0.01;

/// Returns the people among whom a fade-out would be negligible, rounded up to one digit. The last
/// chains of infection end independently, so k times the people fade out with the chance to the
/// power k.
double people_for_negligible(double simulated, double chance) {
  const double people = simulated * stable::log(negligible_fadeout) / stable::log(chance);
  double unit = 1;
  while (10 * unit <= people) unit *= 10;
  return std::ceil(people / unit) * unit;
}

}  // namespace

FadeoutReview::FadeoutReview(const Experiment& experiment)
    : experiment_(experiment),
      // With importation a fade-out does not last.
      can_fade_out_(experiment.is_stochastic() && !experiment.is_splitting() &&
                    !experiment.scenario.has_intervention("importation")),
      has_real_people_(has_real_people(experiment.scenario)) {}

void FadeoutReview::Finding::add(std::size_t point, double own_chance, double needed) {
  ++points;
  people_needed = std::max(people_needed, needed);
  if (own_chance <= chance) return;
  chance = own_chance;
  worst = point;
}

void FadeoutReview::look_at(std::size_t point, const SummaryView& summary,
                            const PointDataSets& layout) {
  if (const auto lost = experiment_.outputs.outcome_named(quantities::mosquitoes_lost.name)) {
    const double share = elements_of<double>(summary, layout.bytes_of("outcome_mean"), *lost, 1)[0];
    if (share >= negligible_fadeout) without_mosquitoes_.add(point, share, 0);
  }
  const bool is_first_strategy = experiment_.design.layout().strategies() > 1 &&
                                 experiment_.design.layout().strategy_of(point) == 0;
  const Scenario& scenario = experiment_.scenario;
  // In a forecast of all the people, it is the data that say that infection may be gone already.
  const bool may_mislead = is_first_strategy && !scenario.uncertainty.posterior;
  if (!can_fade_out_ || (!has_real_people_ && !may_mislead)) return;
  const std::vector<int>& days = experiment_.outputs.days;
  const auto by_day =
      elements_of<double>(summary, layout.bytes_of("fadeout_by_day"), 0, days.size());
  // A district without malaria has faded out on day 0, whatever its size.
  if (by_day.back() < negligible_fadeout || by_day[0] == 1) return;
  const double simulated = experiment_.population(point);
  // Where all runs fade out, half a run is taken to have survived.
  const double runs =
      static_cast<double>(experiment_.design.samples()) *
      elements_of<std::int32_t>(summary, layout.bytes_of("replicates_run"), 0, 1)[0];
  const auto needed = [&](double chance) {
    return people_for_negligible(simulated, std::min(chance, 1 - 0.5 / runs));
  };
  if (has_real_people_) {
    std::vector<double> values;
    experiment_.design.fill(point, 0, values);
    const int last_day = scenario.burden.last_day;
    const double real =
        real_people_in(scenario, values, burden_year_of(scenario, last_day)).value().all;
    const double chance =
        by_day[static_cast<std::size_t>(std::ranges::lower_bound(days, last_day) - days.begin())];
    const double of_real = stable::pow(std::max(chance, 1e-9), real / simulated);
    if (chance == 1 ? real > simulated : chance - of_real >= negligible_fadeout)
      too_small_.add(point, chance, std::min(needed(chance), std::ceil(real)));
  }
  if (!is_first_strategy) return;
  const auto later =
      std::ranges::lower_bound(days, parting_day(scenario, experiment_.design, point).value_or(0));
  const double chance =
      later == days.begin() ? 0 : by_day[static_cast<std::size_t>(later - days.begin()) - 1];
  if (chance >= negligible_fadeout) before_parting_.add(point, chance, needed(chance));
}

std::string FadeoutReview::where(const Finding& finding) const {
  const std::string label = experiment_.design.layout().label(finding.worst);
  return (label.empty() ? "" : " at " + label) +
         (finding.points > 1 ? fmt::format(" (this is so at {} points)", finding.points) : "");
}

void FadeoutReview::warn(Remarks& remarks) const {
  if (before_parting_.points > 0) {
    remarks.doubt("strategy", {"[[strategy]]"},
                  "{:.3g}% of the runs fade out before the strategies part{}. No strategy averts "
                  "anything in those runs. If the people stand for a larger population, simulate "
                  "more: population = {:.0f} should do",
                  100 * before_parting_.chance, where(before_parting_),
                  before_parting_.people_needed);
  }
  if (without_mosquitoes_.points > 0) {
    remarks.doubt(
        "rainfall_floor", {"[burden]"},
        "in {:.3g}% of the runs a species of mosquito dies out{}. Among so few people less "
        "than one may be left in a dry season, and none ever returns, which makes the "
        "burden too low. Simulate more people, or raise rainfall_floor",
        100 * without_mosquitoes_.chance, where(without_mosquitoes_));
  }
  if (too_small_.points > 0) {
    remarks.doubt(
        "population", {"[burden]"},
        "{:.3g}% of the runs fade out{}. So few people can lose the infection where the real "
        "ones would keep it, which makes the burden too low. Simulate more: population = "
        "{:.0f} {}",
        100 * too_small_.chance, where(too_small_), too_small_.people_needed,
        too_small_.chance == 1 ? "would show whether the real people lose it too" : "should do");
  }
}

}  // namespace fadeout
