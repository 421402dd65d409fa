#include "compartments/outcomes.hpp"

namespace fadeout {
namespace {

struct OutcomeRule {
  const Quantity& outcome;
  double (*compute)(const RunSummary& run);
};

/// A new outcome goes at the end, since the order is part of the formats.
constexpr OutcomeRule rules[]{
    {quantities::final_prevalence,
     [](const RunSummary& run) { return run.final_found / run.total; }},
    {quantities::peak_prevalence, [](const RunSummary& run) { return run.peak_found / run.total; }},
    {quantities::new_cases, [](const RunSummary& run) { return run.new_cases; }},
};

}  // namespace

Quantities compartment_outcomes() {
  Quantities outcomes;
  for (const OutcomeRule& rule : rules) outcomes.push_back(&rule.outcome);
  return outcomes;
}

void write_outcomes(const RunSummary& run, OutcomeRow row) {
  row.set_fadeout_day(run.fadeout_day);
  std::array<double, std::size(rules)> values{};
  unrolled<std::size(rules)>([&](auto i) { values[i] = rules[i].compute(run); });
  row.set_in_order(values);
  row.set({.is_free = run.is_free ? 1.0 : 0.0,
           .is_eliminated = run.is_eliminated ? 1.0 : 0.0,
           .imported = run.imported,
           .introduced = run.introduced,
           .indigenous = std::max(run.new_cases - run.caught_away - run.introduced, 0.0),
           .doses = run.spending.doses,
           .cost = run.spending.cost});
}

}  // namespace fadeout
