#include "scenario/posterior.hpp"

#include "scenario/limits.hpp"
#include "scenario/names.hpp"

namespace fadeout {
namespace {

// These have consecutive slots, from Uncertainty::draw_slot.
constexpr std::array posterior_marks{
    Parameter{"posterior_draw", "which draw of the posterior a run goes on from", "", Kind::whole},
    Parameter{"posterior_district", "", "", Kind::whole},
    Parameter{"posterior_id", "", "", Kind::whole}};

std::vector<DistrictPosterior> chosen_districts(const Scenario& scenario, const Posterior& all) {
  const Where& where = scenario.uncertainty.where;
  const std::vector<std::string>& wanted = scenario.districts.names;
  std::vector<std::string> names;
  std::map<std::string, std::size_t> numbers;
  for (const DistrictPosterior& one : all.districts)
    numbers.emplace(plain_name(names.emplace_back(one.name)), numbers.size());
  if (wanted.empty() && names.size() == 1) return all.districts;
  if (wanted.empty())
    reject(where, "the posterior is of the districts {}; give them under [points]",
           listed(names, "and"));
  if (names[0].empty())
    reject(where, "the posterior is of one community, and the scenario has districts; fit those");
  std::vector<DistrictPosterior> chosen;
  for (const std::string& name : wanted) {
    const auto found = numbers.find(plain_name(name));
    if (found == numbers.end())
      reject(where, "the district '{}' was not fitted; {}", name, suggest(name, names));
    chosen.push_back(all.districts[found->second]);
  }
  return chosen;
}

void keep_draws(const Scenario& scenario, std::size_t count, DistrictPosterior& district) {
  if (count > district.filters.size()) {
    reject(scenario.uncertainty.where,
           "uncertainty.samples = {}: the posterior has only {} draws; raise `replicates` instead, "
           "or fit.samples",
           count, district.filters.size());
  }
  if (district.days.back() > scenario.days) {
    reject(scenario.uncertainty.where,
           "the posterior goes on from day {}, which is after the scenario's last day, {}; raise "
           "`days`",
           district.days.back(), scenario.days);
  }
  for (std::vector<double>& column : district.values) column.resize(count);
  district.filters.resize(count);
  district.lineages.resize(count);
  district.checks.resize(count);
}

std::size_t claim_fitted_slot(Scenario& scenario, const std::string& key) {
  const std::size_t slot = scenario.slot_for(key, scenario.uncertainty.where);
  const Where& where = scenario.slots[slot].where;
  std::string_view other = scenario.varied_by(slot);
  if (other == "[fit]" || other == "[points]") other = "";
  if (where.source == "--set") other = "--set";
  if (scenario.solve && scenario.solve->slot == slot) other = "[solve]";
  if (!other.empty()) {
    scenario.refuse(where,
                    "{} comes from the posterior, so {} cannot give it another value: that would "
                    "change the past. For the future, add an intervention that starts later",
                    key, other);
  }
  return slot;
}

}  // namespace

void adopt_posterior(Scenario& scenario, const Posterior& posterior) {
  Uncertainty& uncertainty = scenario.uncertainty;
  if (!scenario.is_stored) require_for_forecast(scenario);
  Posterior own{posterior.keys, posterior.fixed, chosen_districts(scenario, posterior)};
  if (uncertainty.samples == 0) uncertainty.samples = posterior.draws();
  for (DistrictPosterior& one : own.districts) keep_draws(scenario, uncertainty.samples, one);

  std::vector<UncertainKey> drawn;
  for (std::size_t key = 0; key < own.keys.size(); ++key) {
    std::optional<std::size_t>& slot = uncertainty.fitted_slots.emplace_back();
    if (own.keys[key].starts_with("fit.")) continue;
    slot = claim_fitted_slot(scenario, own.keys[key]);
    if (scenario.districts.names.empty())
      drawn.push_back({*slot, Family::choice, {}, own.districts[0].values[key]});
    std::erase_if(scenario.districts.columns, [&](const Axis& one) { return one.slot == slot; });
  }
  uncertainty.draw_slot = scenario.slots.size();
  for (const Parameter& mark : posterior_marks) {
    scenario.slots.push_back({std::string(mark.key), &mark, uncertainty.where});
    scenario.values.push_back(unset);
  }
  // Each district has its own values in a sample, so only the number of the draw is common to all.
  if (drawn.empty()) {
    std::vector<double>& numbers = drawn.emplace_back(UncertainKey{uncertainty.draw_slot}).values;
    for (std::size_t draw = 0; draw < uncertainty.samples; ++draw)
      numbers.push_back(static_cast<double>(draw));
  }
  uncertainty.posterior_keys = drawn.size();
  uncertainty.keys.insert(uncertainty.keys.begin(), drawn.begin(), drawn.end());
  uncertainty.posterior = std::make_shared<const Posterior>(std::move(own));
}

void apply_draw(const Scenario& scenario, std::size_t district, std::size_t draw,
                std::span<double> values) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  const DistrictPosterior& own = uncertainty.posterior->districts[district];
  for (std::size_t key = 0; key < own.values.size(); ++key) {
    if (const auto slot = uncertainty.fitted_slots[key]) values[*slot] = own.values[key][draw];
  }
  values[uncertainty.draw_slot] = static_cast<double>(draw);
  values[uncertainty.draw_slot + 1] = static_cast<double>(district);
  values[uncertainty.draw_slot + 2] = static_cast<double>(own.id);
}

PosteriorDraw draw_in(const Scenario& scenario, Values values) {
  const std::size_t slot = scenario.uncertainty.draw_slot;
  return {static_cast<std::size_t>(values[slot + 1]), static_cast<std::size_t>(values[slot])};
}

double fit_value_in(const Scenario& scenario, Values values, const Parameter& key) {
  const Posterior& posterior = *scenario.uncertainty.posterior;
  const std::string name = fmt::format("fit.{}", key.key);
  if (const auto fixed = posterior.fixed.find(name); fixed != posterior.fixed.end())
    return fixed->second;
  const auto column =
      static_cast<std::size_t>(std::ranges::find(posterior.keys, name) - posterior.keys.begin());
  if (column == posterior.keys.size()) return key.fallback;
  const auto [district, draw] = draw_in(scenario, values);
  return posterior.districts[district].values[column][draw];
}

bool is_posterior_mark(const Parameter* key) {
  return std::ranges::any_of(posterior_marks, [&](const Parameter& mark) { return &mark == key; });
}

}  // namespace fadeout
