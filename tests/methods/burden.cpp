#include "methods/burden/accounts.hpp"
#include "models/registry.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {

// The expected values are what the R package postie 1.0.3 gives for these counts.
TEST_CASE("deaths and DALYs are those of postie", "[methods]") {
  const double scale = GENERATE(1.0, 250.0);
  const Scenario scenario = scenario_of(
      fmt::format("model = 'imperial'\npopulation = 10000\nstart_date = 2020-01-01\ndays = 364\n"
                  "parameters.eir = 10\nburden.people = {}",
                  10000 * scale));
  const OutputSpec outputs(model_of(scenario), scenario);
  const LedgerLayout& layout = outputs.ledger;
  OutcomeTable table(outputs);
  table.reset(1);
  const Discount none;
  const Ledger ledger(layout, none, table.entries(0));
  constexpr ByAgeGroup people{1800, 2700, 5500};
  constexpr ByAgeGroup clinical{2700, 2160, 1100};
  constexpr ByAgeGroup severe{54, 8, 2};
  for (std::size_t group = 0; group < people.size(); ++group) {
    ledger.enter(100, LedgerLayout::cases(group), clinical[group]);
    ledger.enter(100, layout.severe(group), severe[group]);
    ledger.enter(100, layout.treated_severe(group), 0.45 * severe[group]);
    ledger.lines_of(0)[layout.people(group)] = 365 * people[group];
  }
  const BurdenFigures order(layout);
  std::vector<double> figures(order.size());
  Accounts(scenario, outputs, scenario.values).settle(table, 0, 1, figures);

  const auto check = [&](BurdenFigures::ByAge kind, const ByAgeGroup& expected,
                         const ByAgeGroup& errors = {1e-6, 1e-6, 1e-6}) {
    for (std::size_t group = 0; group < expected.size(); ++group) {
      CAPTURE(kind, group);
      CHECK(figures[order.of_age(kind, 0, group)] ==
            Approx(scale * expected[group]).epsilon(errors[group]));
    }
  };
  check(BurdenFigures::people, people);
  check(BurdenFigures::severe_of_age, {45.71399, 6.772443, 1.693111});
  check(BurdenFigures::deaths_of_age, {9.828507, 1.456075, 0.364019}, {1e-6, 1e-6, 2e-6});
  // Our life table has two decimals, and its value at the age of 48 is interpolated.
  check(BurdenFigures::life_lost, {609.3625, 81.49041, 8.846858}, {1e-4, 1e-4, 2e-3});
  for (std::size_t group = 0; const double disability : {2.184909, 0.221390, 0.101548}) {
    CHECK(figures[order.of_age(BurdenFigures::dalys_of_age, 0, group)] -
              figures[order.of_age(BurdenFigures::life_lost, 0, group)] ==
          Approx(scale * disability).epsilon(1e-5));
    ++group;
  }
  CHECK(table.column(outputs.first_total() + 1)[0] == Approx(scale * 11.64860).epsilon(1e-6));
  CHECK(table.column(outputs.first_total() + 2)[0] == Approx(scale * 702.2077).epsilon(1e-4));
}

}  // namespace fadeout::test
