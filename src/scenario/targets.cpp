#include "scenario/targets.hpp"

#include <cmath>

namespace fadeout {
namespace {

std::span<const SiteRows> sites_in(const SiteTable& table, Values values) {
  if (!table.exists() || table.split() == Split::places) return table.sites();
  return {&table.of(values), 1};
}

SiteFit assess_site(std::span<const Target> targets, std::span<const double> fitted) {
  // A miss of 5 points, or of half the prevalence, changes what a district should do.
  constexpr double tolerated_miss = 0.05;
  double weights = 0, squares = 0, sampling = 0, observed = 0;
  for (std::size_t i = 0; const Target& one : targets) {
    const double model = fitted[i++];
    if (!is_set(model)) continue;
    weights += one.weight();
    observed += one.weight() * one.prevalence;
    squares += one.weight() * (model - one.prevalence) * (model - one.prevalence);
    if (is_set(one.examined)) sampling += model * (1 - model);
  }
  const double by_chance = sampling * (1 + 3 * std::sqrt(2 / static_cast<double>(targets.size())));
  const double tolerated = std::min(tolerated_miss, observed / weights / 2);
  return {targets[0].place, std::sqrt(squares / weights),
          targets.size() > 1 && (squares - by_chance) / weights > tolerated * tolerated};
}

}  // namespace

std::vector<Target> targets_in(const Scenario& scenario, Values values) {
  std::vector<Target> all;
  for (std::size_t place = 0; const SiteRows& rows : sites_in(scenario.calibration.table, values)) {
    for (std::size_t row = 0; row < rows[columns::day].size(); ++row) {
      const AgeGroup ages{rows[columns::age_from][row], rows[columns::age_to][row]};
      all.push_back(
          {static_cast<int>(rows[columns::day][row]),
           static_cast<int>(std::max(rows[columns::day][row], rows[columns::last_day][row])),
           is_set(ages.from + ages.to) ? std::optional(ages) : std::nullopt,
           rows[columns::examined][row], rows[columns::prevalence][row], place});
    }
    ++place;
  }
  return all;
}

std::size_t most_targets(const Scenario& scenario) {
  const SiteTable& table = scenario.calibration.table;
  std::size_t most = 0;
  for (const SiteRows& rows : table.sites())
    most = table.split() == Split::places ? most + rows[0].size() : std::max(most, rows[0].size());
  return most;
}

double last_target_day(const Scenario& scenario, Values values) {
  double last = scenario.calibration.given(values, keys::target_day);
  for (const SiteRows& rows : sites_in(scenario.calibration.table, values))
    last = std::fmax(last, std::ranges::max(rows[columns::last_day]));
  return last;
}

std::string site_in_words(const Scenario& scenario, std::size_t district, std::size_t place) {
  const std::vector<std::string>& names = scenario.districts.names;
  if (scenario.calibration.table.split() != Split::places)
    return names.empty() ? "this community" : names[district];
  return scenario.places[place].name + (names.empty() ? "" : " in " + names[district]);
}

std::vector<SiteFit> assess_fit(std::span<const Target> targets, std::span<const double> fitted) {
  std::vector<SiteFit> fits;
  for (std::size_t first = 0, end = 0; first < targets.size(); first = end) {
    while (end < targets.size() && targets[end].place == targets[first].place) ++end;
    fits.push_back(assess_site(targets.subspan(first, end - first), fitted.subspan(first)));
  }
  return fits;
}

}  // namespace fadeout
