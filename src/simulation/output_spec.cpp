#include "simulation/output_spec.hpp"

#include "scenario/limits.hpp"
#include "simulation/model.hpp"

namespace fadeout {

OutputSpec::OutputSpec(const Model& model, const Scenario& scenario)
    : ages(scenario.output.age_groups), calendar(scenario.start_date) {
  for (int day = 0; day < scenario.days; day += scenario.output.every) days.push_back(day);
  days.push_back(scenario.days);
  choose_quantities(model, scenario,
                    scenario.output.covert || (scenario.kernel == Kernel::deterministic &&
                                               !scenario.is_region() && !scenario.fixes_past()));
  if (scenario.revision >= programme_revision) add_programme_outcomes(model, scenario);
  if (scenario.has_burden()) add_burden(scenario);
}

OutputSpec::OutputSpec(const Model& model, const Scenario& scenario, std::vector<int> output_days,
                       std::vector<AgeGroup> age_groups)
    : days(std::move(output_days)), ages(std::move(age_groups)), calendar(scenario.start_date) {
  choose_quantities(model, scenario, false);
}

void OutputSpec::add_programme_outcomes(const Model& model, const Scenario& scenario) {
  const auto add = [&](const Quantity& outcome, double ProgrammeOutcomes::*member, bool by_run) {
    if (!by_run) means_only_.push_back(outcomes.size());
    outcomes.push_back(&outcome);
    programme_members.push_back(member);
  };
  const bool imports = scenario.has_intervention("importation");
  const bool asks_elimination = scenario.output.elimination_days ||
                                !scenario.estimator.outcome.empty() ||
                                !scenario.strategies.empty() || !scenario.places.empty();
  add(quantities::free_probability, &ProgrammeOutcomes::is_free, imports);
  add(quantities::elimination_probability, &ProgrammeOutcomes::is_eliminated,
      imports || asks_elimination);
  if (imports || !scenario.places.empty()) {
    add(quantities::imported_cases, &ProgrammeOutcomes::imported, true);
    add(quantities::introduced_cases, &ProgrammeOutcomes::introduced, true);
    add(quantities::indigenous_cases, &ProgrammeOutcomes::indigenous, true);
  }

  const bool varies = model.draws_spending || scenario.has_intervention("case_detection") ||
                      scenario.has_reactive_intervention();
  add(quantities::doses, &ProgrammeOutcomes::doses, varies);
  if (scenario.has_costs()) add(quantities::cost, &ProgrammeOutcomes::cost, varies);

  const auto add_for_places_too = [&](const Quantity& outcome, double ProgrammeOutcomes::*member) {
    add(outcome, member, true);
    by_place.push_back({&outcome, member});
  };
  if (can(scenario, Capability::relapses))
    add_for_places_too(quantities::relapsing_cases, &ProgrammeOutcomes::relapsing);
  if (!can(scenario, Capability::surveillance) || scenario.revision < surveillance_revision) return;
  add_for_places_too(quantities::reported_cases, &ProgrammeOutcomes::reported);
  if (scenario.has_intervention("case_detection"))
    add_for_places_too(quantities::tests, &ProgrammeOutcomes::tests);
  add(quantities::declaration_probability, &ProgrammeOutcomes::is_declared,
      imports || asks_elimination);
  add(quantities::false_declaration_probability, &ProgrammeOutcomes::is_wrongly_declared,
      imports || asks_elimination);
  if (has_real_people(scenario))
    add(quantities::mosquitoes_lost, &ProgrammeOutcomes::has_lost_mosquitoes, false);
}

void OutputSpec::add_burden(const Scenario& scenario) {
  using namespace quantities;
  ledger = LedgerLayout(scenario);
  const auto add = [&](const Quantity& total, const Quantity* averted) {
    if (averted != nullptr && !scenario.strategies.empty())
      gains.push_back({averted, outcomes.size()});
    outcomes.push_back(&total);
    ++totals;
  };
  add(total_cases, &total_cases_averted);
  if (ledger.has_severe_disease()) {
    add(total_deaths, &total_deaths_averted);
    add(total_dalys, &total_dalys_averted);
  }
  add(total_cost, nullptr);
  for (const auto& [key, total] : {std::pair(&keys::value_per_case, &total_cases),
                                   std::pair(&keys::value_per_daly, &total_dalys)}) {
    const std::optional<std::size_t> slot = scenario.burden.slot(*key);
    if (slot && scenario.has_value(*slot) && !gains.empty())
      gains.push_back(
          {&net_benefit, outcome_named(total->name).value(), slot, outcomes.size() - 1});
  }
}

const Quantity* OutputSpec::find(std::string_view name) const {
  for (const Gain& gain : gains) {
    if (gain.quantity->name == name) return gain.quantity;
  }
  const std::optional<std::size_t> position = outcome_named(name);
  return position ? outcomes[*position] : nullptr;
}

void OutputSpec::choose_quantities(const Model& model, const Scenario& scenario, bool covert) {
  outcomes = {&quantities::fadeout_probability, &quantities::fadeout_time,
              &quantities::final_prevalence, &quantities::peak_prevalence, &quantities::new_cases};
  for (const Quantity* outcome : model.outcomes) {
    if (outcome->by != Breakdown::none) throw std::logic_error("only a series can have an axis");
    if (outcome->since <= scenario.revision && std::ranges::count(outcomes, outcome) == 0) {
      outcomes.push_back(outcome);
    }
  }

  series = {{&quantities::prevalence, prevalence, 1, true},
            {&quantities::incidence, incidence, 1, true}};
  for (const Quantity* one : model.series) {
    const std::size_t count = one->by == Breakdown::age ? 2 * ages.size() : 1;
    if (count == 0 || (one == &quantities::covert && !covert)) continue;
    series.push_back({one, channel_count(), count, one->since <= scenario.revision});
  }
}

std::vector<std::size_t> OutputSpec::outcomes_by_run() const {
  std::vector<std::size_t> order;
  for (std::size_t i = fadeout_outcomes; i < outcomes.size(); ++i) {
    if (!is_kept_by_run(i)) continue;
    // Released tables have new cases first, and users may read their columns by position.
    order.insert(outcomes[i] == &quantities::new_cases ? order.begin() : order.end(), i);
  }
  return order;
}

int OutputSpec::last_change() const {
  int revision = 1;
  for (const Quantity* outcome : outcomes) revision = std::max(revision, outcome->since);
  for (const SeriesChannels& one : series) {
    if (one.is_stored) revision = std::max(revision, one.quantity->since);
  }
  return revision;
}

}  // namespace fadeout
