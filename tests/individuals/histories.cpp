// The parts of the model that a district's history needs, against figures that are known exactly.
#include "individuals/events/village.hpp"
#include "individuals/mosquitoes.hpp"
#include "individuals/round_cursor.hpp"
#include "individuals/runs.hpp"
#include "individuals/simulation.hpp"
#include "individuals/vector_products.hpp"
#include "models/imperial/events/people.hpp"
#include "stats/interval.hpp"

namespace fadeout::test {
namespace {

std::vector<double> coverages_in(const std::string& text) {
  std::vector<double> all;
  const individuals::Plan plan = plan_of(text);
  for (const individuals::Round& round : plan.places[0].rounds)
    all.push_back(round.uptake.coverage);
  return all;
}

TEST_CASE("nets by use give that use just after each round, whatever came before",
          "[individuals]") {
  const std::string retention = GENERATE("retention_days = 40", "retention_half_life = 40");
  const std::string text = fmt::format(R"(
    population = 2000
    days = 90
    replicates = 60
    parameters.eir = 0.1
    output.every = 30
    intervention = [{{ name = "past", type = "bed_nets", start = 10, coverage = 0.5, retention_days = 300 }},
                    {{ type = "bed_nets", on = [30, 60, 90], use = [0.6, 0.7, 0.9], {} }}])",
                                       retention);
  const Figures figures = figures_of(text, People::by_events);
  for (const auto& [day, use] : {std::pair(30, 0.6), {60, 0.7}, {90, 0.9}})
    CHECK(mean_of(figures.at(fmt::format("net_use 0 on day {}", day))).mean() ==
          within(0.006, use));
}

TEST_CASE("a use that no distribution reaches is refused, or met as nearly as can be",
          "[individuals]") {
  const std::string text = R"(
    population = 100
    days = 90
    parameters.eir = 1
    intervention = [{ name = "nets", type = "bed_nets", on = [1, 30], use = [0.8, 0.3] }])";
  CHECK_THROWS_WITH(plan_of(text), Catch::Contains("earlier rounds alone give 0.787"));
  CHECK(coverages_in("confirm = 'nets.use'\n" + text).size() == 1);
}

TEST_CASE("a net's product and resistance give its effects, unless a key overrules one",
          "[individuals]") {
  const individuals::Plan plan = plan_of(R"(
    population = 100
    days = 9
    parameters.eir = 1
    intervention = [{ type = "bed_nets", on = [1, 2], coverage = 0.5, product = "pyrethroid_pbo", resistance = [0.27, 0.38], old_repel_chance = 0.1 }])");
  const auto effect = [&](std::size_t round) {
    return std::get<individuals::Nets>(plan.places[0].rounds[round].what).effects[0];
  };
  CHECK(effect(0) == individuals::NetEffect{0.4738, 0.5206, 0.1, 365 * 3.467});
  CHECK(effect(1).death_chance == within(1e-12, (0.4738 + 0.4446) / 2));
  for (std::size_t product = 0; product < individuals::net_products.size(); ++product) {
    for (int percent = 1; percent <= 100; ++percent) {
      const individuals::NetEffect own = individuals::effect_of_net(product, percent / 100.0);
      CHECK(own.death_chance <
            individuals::effect_of_net(product, (percent - 1) / 100.0).death_chance);
      CHECK(own.death_chance + own.repel_chance <= 1);
    }
  }
}

// The figures are from malariasimulation 3.0.0. Its adults on the first day set the scale.
TEST_CASE("larval control changes the adults on the same days as in malariasimulation",
          "[individuals]") {
  const individuals::Plan plan = plan_of(R"(
    population = 10000
    days = 1460
    parameters.eir = 20
    vector = [{ species = "gambiae", share = 0.6 }, { species = "funestus" }]
    intervention = [{ type = "larval_control", on = [365, 730, 1095], gambiae.habitat_cut = [0.5, 0.8, 0], funestus.habitat_cut = [0, 0.6, -0.5] }])");
  const individuals::PlacePlan& place = plan.places[0];
  const std::map<int, std::array<double, 2>> expected{
      {1, {60849.3, 40566.2}},    {366, {59167.6, 40566.2}}, {367, {56075.2, 40566.2}},
      {380, {35430.9, 40566.2}},  {735, {22653.3, 31379.7}}, {1095, {12169.8, 16226.5}},
      {1100, {27661.4, 29926.9}}, {1460, {60849.3, 60849.3}}};
  const individuals::Hosts hosts{.exposure = 1};
  individuals::Mosquitoes mosquitoes;
  individuals::RoundCursor cursor;
  mosquitoes.start(plan, place, hosts);
  for (int day = 1; day <= plan.last_day; ++day) {
    mosquitoes.meet(hosts);
    individuals::CatchUp today;
    today.add(mosquitoes, place);
    today.finish();
    if (const auto& left = cursor.open(plan, place, day, false, {}).habitat_left; !left.empty())
      mosquitoes.set_habitat(place, left);
    for (std::size_t species = 0; expected.contains(day) && species < 2; ++species) {
      CAPTURE(day, species);
      CHECK(mosquitoes.adults(species) / expected.at(day)[species] == within(1e-4, 1));
    }
  }
}

TEST_CASE("pooled nets meet mosquitoes as the same nets do round by round", "[individuals]") {
  const Scenario scenario = scenario_of(R"(
    model = "imperial"
    population = 300
    days = 200
    parameters.eir = 5
    vector = [{ species = "gambiae", share = 0.6 }, { species = "funestus" }]
    intervention = [{ type = "bed_nets", every = 2, coverage = 0.05, insecticide_days = 20, retention_days = 50, funestus.death_chance = 0.1 },
                    { type = "spraying", every = 30, coverage = 0.3 }])");
  std::vector<std::vector<double>> fails;
  for (const int revision : {pooling_revision - 1, pooling_revision}) {
    Scenario own = scenario;
    own.revision = revision;
    const OutputSpec outputs(model_of(own), own);
    individuals::Plan plan =
        individuals::Planner(own, outputs, individuals::imperial::read_parasite).make(own.values);
    add_starts(plan, nullptr);
    CHECK((std::get<individuals::Nets>(plan.places[0].rounds.back().what).pool >= 0) ==
          (revision == pooling_revision));
    individuals::Simulation<individuals::EventVillage<individuals::imperial::People>> run;
    run.start(plan, {1}, nullptr);
    run.hold_first_rounds();
    fails.emplace_back();
    for (; run.day() < plan.last_day; run.next_day()) {
      const individuals::Hosts hosts = run.villages()[0].hosts();
      fails.back().insert(fails.back().end(), {hosts.fails[0], hosts.fails[1], hosts.repelled[1]});
    }
  }
  for (std::size_t i = 0; i < fails[0].size(); ++i)
    REQUIRE(fails[1][i] == within(1e-9, fails[0][i]));
}

TEST_CASE("a booster has its programme's coverage of the day on which it is due", "[individuals]") {
  const auto doses = [](const std::string& boosters) {
    return mean_of(figures_of(fmt::format(R"(
      population = 1000
      days = 60
      replicates = 20
      parameters = {{ eir = 1, life_days = 1e5 }}
      intervention = [{{ type = "vaccine", vaccine = "R21", on = [1, 30], coverage = [1, 0], second_dose_days = 1, third_dose_days = 2, booster_days = 40, booster_coverage_1 = {} }}])",
                                          boosters),
                              People::by_events)
                       .at("vaccine_doses"))
        .mean();
  };
  CHECK(doses("[0.9, 0.2]") == within(15, 3200));
  CHECK(doses("[0, 1]") == within(5, 4000));
}

TEST_CASE("people start at the ages that the death rates imply, and none outlives the last band",
          "[individuals]") {
  const SiteRows rows{{0, 0, 0}, {1, 10, 80}, {0.2, 0.05, 0.03}};
  const individuals::Demography demography(rows);
  const double infants = 1 / (1 + 0.2);
  const double children = infants / (1.0 / 9 + 0.05);
  const double adults = children / 9 / 0.03;
  Stream stream({1}, Purpose::transitions);
  std::vector<int> ages(100'000);
  for (int& age : ages) {
    const double of_band = stream.uniform();
    age = demography.starting_age(of_band, stream.uniform());
  }
  const auto share_under = [&](int years) {
    return static_cast<double>(
               std::ranges::count_if(ages, [&](int age) { return age < 365 * years; })) /
           1e5;
  };
  CHECK(share_under(1) == within(0.003, infants / (infants + children + adults)));
  CHECK(share_under(10) == within(0.006, (infants + children) / (infants + children + adults)));
  CHECK(share_under(80) == 1);
}

TEST_CASE("years of 365 days have a date for every day, and 29 February is the 28th",
          "[scenario]") {
  const StartDate start = StartDate::of_year(2000);
  for (int day = -800; day < 4000; ++day) REQUIRE(start.day_of(start.date_of(day)) == day);
  CHECK(iso_text(start.date_of(1)) == "2000-01-01");
  CHECK(iso_text(start.date_of(9125)) == "2024-12-31");
  CHECK(start.day_of(make_date(2000, 2, 29).value()) == 59);
}

}  // namespace
}  // namespace fadeout::test
