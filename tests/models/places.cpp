// Linked places, against an exact chain, the identities of their law, and the kernels for one
// community.
#include <fmt/format.h>

#include "models/two_places.hpp"
#include "support/catch.hpp"
#include "support/generator.hpp"
#include "support/same_distribution.hpp"

namespace fadeout::test {
namespace {

std::string scenario_of_two(const TwoPlaces& chain, int days) {
  std::string text = fmt::format(
      "model = 'macdonald'\ndays = {}\nreplicates = 60000\n"
      "parameters = {{ stability_index = {}, recovery_rate = {}, incubation_days = {} }}\n"
      "movement = {{ from = ['a', 'b'], to = ['b', 'a'], share = [{}, {}] }}\n"
      "intervention = [{{ type = 'mass_treatment', places = ['a'], start = {}, coverage = {} }}]\n",
      days, chain.stability, chain.recovery, chain.delay, chain.away[0], chain.away[1],
      chain.round_day, chain.coverage);
  for (std::size_t place = 0; place < 2; ++place) {
    text += fmt::format(
        "[[place]]\nname = '{}'\npopulation = {}\nreproduction_rate = {}\ninitial.prevalence = "
        "{}\n",
        "ab"[place], chain.people[place], chain.reproduction[place],
        1.0 * chain.first_cases[place] / chain.people[place]);
  }
  return text;
}

/// A campaign for one community. Rates are high and lives are short, so that all events meet.
struct GeneratedCampaign {
  std::string text;
  bool needs_individuals = false;
  bool needs_chance = false;
};

GeneratedCampaign generated_for_places(std::uint64_t seed, bool with_traits) {
  ScenarioGenerator scenario(seed);
  const bool is_garki = seed % 2 == 0;
  GeneratedCampaign campaign;
  scenario.add("days = 120\nreplicates = 1500\noutput.elimination_days = 30");
  scenario.set("parameters.recovery_rate", {0.01, 0.05});
  if (is_garki) {
    scenario.add("model = 'garki'\nparameters.death_rate = 0.003\nparameters.susceptibility = 0.4");
    scenario.add("parameters.infectivity_loss_rate = 0.03\nparameters.immunity_rate = 0.01");
    scenario.set("parameters.extrinsic_days", {0, 3, 10});
    scenario.set("parameters.incubation_days", {0, 2, 15});
  } else {
    scenario.add("model = 'macdonald'");
    scenario.set("parameters.incubation_days", {0, 5, 12, 40});
    scenario.maybe_set("parameters.superinfection", {0});
  }
  campaign.needs_individuals = with_traits && scenario.chance(0.4);
  if (campaign.needs_individuals) {
    scenario.add(is_garki && scenario.chance(0.5) ? "output.age_groups = [[0, 0.5], [0.5, 5]]"
                                                  : "parameters.exposure_cv = 1");
  }
  for (const auto& rates : {std::initializer_list<double>{0, 0.2}, {1.0, 4.0}}) {
    scenario.add("[[season]]");
    scenario.set("days", {25, 60});
    scenario.set(is_garki ? "vectorial_capacity" : "reproduction_rate", rates);
  }
  if (scenario.chance(0.7)) {
    scenario.add(
        "[[intervention]]\ntype = 'mass_treatment'\nevery = 37\ncoverage = 0.6\nunit_cost = 2");
    scenario.maybe_set("duration", {5});
    scenario.maybe_set("protection_days", {10});
    scenario.maybe_set("never_treated", {0.2});
    if (scenario.chance(0.3)) scenario.add("suppressed_share = 0.5\nsuppression_days = 8");
  }
  if (scenario.chance(0.4)) {
    scenario.add(
        "[[intervention]]\ntype = 'case_detection'\nevery = 20\ncoverage = 0.2\nunit_cost = 1");
    campaign.needs_chance = with_traits && scenario.chance(0.5);
    if (campaign.needs_chance) scenario.add("follow_up_days = 3\nfollow_up_coverage = 0.3");
  }
  if (scenario.chance(0.4))
    scenario.add(
        "[[intervention]]\ntype = 'vector_control'\nstart = 30\nhalf_life = 20\nbiting_cut = 0.5");
  if (with_traits && scenario.chance(0.5)) {
    scenario.add("[[intervention]]\ntype = 'importation'\nend = 90");
    scenario.add(scenario.chance(0.5) ? "rate = 0.2" : "every = 33\ncases = 2");
  }
  campaign.text = scenario.text();
  return campaign;
}

/// Three places of `people` each, whose residents spend a third of their time in each.
std::string mixed_places(int people) {
  return fmt::format(
      "population = {0}\nplace = [{{ name = 'a' }}, {{ name = 'b' }}, {{ name = 'c' }}]\n"
      "movement.from = ['a', 'a', 'b', 'b', 'c', 'c']\nmovement.to = ['b', 'c', 'a', 'c', 'a', "
      "'b']\n"
      "movement.share = [{1}, {1}, {1}, {1}, {1}, {1}]\n",
      people, 1.0 / 3);
}

const std::string unequal_places = R"(
place = [{ name = 'a', population = 60, initial.prevalence = 0.5, transmission_factor = 1.5 },
         { name = 'b', population = 150, initial.cases = 0, transmission_factor = 0.3 },
         { name = 'c', population = 90, initial.cases = 9, recovery_rate = 0.03 }]
movement = { from = ['a', 'b', 'b', 'c'], to = ['b', 'a', 'c', 'a'], share = [0.1, 0.3, 0.05, 0.2] }
)";

void check_same_means(const SimulatedRuns& one, const SimulatedRuns& other, double tolerance) {
  for (const SeriesChannels& series : one.outputs.series) {
    const std::size_t own = other.outputs.channel_of(*series.quantity).value();
    for (const int day : one.outputs.days) {
      for (std::size_t i = 0; i < series.count; ++i) {
        CAPTURE(series.quantity->name, day, i);
        REQUIRE(one.mean(day, series.first + i) == within(tolerance, other.mean(day, own + i)));
      }
    }
  }
}

}  // namespace

TEST_CASE("two tiny places with a delay and a round have the law of the exact chain", "[models]") {
  constexpr int days = 30;
  const TwoPlaces chain =
      GENERATE(TwoPlaces{{3, 2}, {2, 0}, {3, 1.2}, {0.2, 0.35}, 1, 0.15, 2, 6, 0.7},
               TwoPlaces{{1, 2}, {1, 1}, {2, 1.1}, {0.5, 0.05}, 1.5, 0.2, 4, 11, 0.9},
               TwoPlaces{{5, 4}, {0, 3}, {2, 0.8}, {0.1, 0}, 2, 0.25, 0, 0, 0.5});
  const TwoPlaces::Law exact = chain.law(days);
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  CAPTURE(kernel, chain.delay);
  const SimulatedRuns found = simulate(scenario_of_two(chain, days), {kernel});
  REQUIRE(exact.faded_by_day.back() > 0.05);
  for (std::size_t place = 0; place < 2; ++place) {
    for (const int day : found.outputs.days) {
      CAPTURE(place, day);
      const auto at = static_cast<std::size_t>(day);
      REQUIRE(found.faded_by(day) == share_of(found.runs(), exact.faded_by_day[at]));
      REQUIRE(found.prevalence_in(place, day) ==
              share_of(found.runs(), exact.prevalence[at][place]));
    }
    CHECK(found.mean_in(place, quantities::free_probability) ==
          share_of(found.runs(), exact.free[place]));
    CHECK(found.mean_in(place, quantities::imported_cases) ==
          within(0.03 * std::sqrt(exact.imported[place]), exact.imported[place]));
  }
}

TEST_CASE("a region of one place has the law of one community, with all interventions",
          "[models]") {
  const std::uint64_t seed = GENERATE(range(0U, 24U));
  const GeneratedCampaign campaign = generated_for_places(seed, true);
  const auto village = [&](bool from_equilibrium) {
    return (from_equilibrium ? "initial.equilibrium = true\n" : "initial.prevalence = 0.3\n") +
           std::string("population = 40\n") + campaign.text;
  };
  // For a stochastic run, the search for an equilibrium stops within 1e-5. Garki's infant
  // conversion on day 0 shows that error and has no variance, so it cannot be compared as a law.
  // The deterministic runs, which search to 1e-11, compare Garki's equilibrium.
  const std::string text =
      village(seed % 3 == 0 && campaign.text.find("garki") == std::string::npos);
  const std::string alone = "place = [{ name = 'a' }]\n" + text;
  CAPTURE(alone);
  // An importation too late to matter gives the community the case classes that a region always
  // has.
  const SimulatedRuns community = simulate(
      text + "[[intervention]]\nname = 'late'\ntype = 'importation'\non = [999]", {"seed=2"});
  check_same_distributions(simulate(alone), community);
  if (campaign.needs_individuals) return;
  check_same_distributions(simulate(alone, {"kernel=binomial"}), community);
  if (campaign.needs_chance) return;
  const std::string expected = village(seed % 3 == 0);
  check_same_means(simulate("place = [{ name = 'a' }]\n" + expected, {"kernel=deterministic"}),
                   simulate(expected, {"kernel=deterministic"}), 1e-8);
}

TEST_CASE("equal places that mix freely have the law of one community of their total size",
          "[models]") {
  const std::string text =
      "initial.prevalence = 0.3\n" + generated_for_places(GENERATE(range(100U, 112U)), false).text;
  CAPTURE(text);
  const SimulatedRuns community = simulate("population = 30\n" + text, {"seed=2"});
  for (const char* kernel : {"kernel=individual", "kernel=binomial"}) {
    const SimulatedRuns region = simulate(mixed_places(10) + text, {kernel});
    check_same_distribution(region, community, &Outcome::fadeout_day);
    check_same_distribution(region, community, &Outcome::new_cases);
    check_same_distribution(region, community, &Outcome::final_prevalence);
    check_same_distribution(region, community, &Outcome::peak_prevalence);
    const double imported = region.mean_and_error(&ProgrammeOutcomes::imported).first;
    const double local = region.mean_and_error(&ProgrammeOutcomes::introduced).first +
                         region.mean_and_error(&ProgrammeOutcomes::indigenous).first;
    CHECK(imported / (imported + local) == share_of(region.runs() * (imported + local), 2.0 / 3));
  }
  check_same_means(simulate(mixed_places(10) + text, {"kernel=deterministic"}),
                   simulate("population = 30\n" + text, {"kernel=deterministic"}), 1e-12);
}

TEST_CASE("the kernels agree on unequal linked places, and on their case classes", "[models]") {
  const GeneratedCampaign campaign = generated_for_places(GENERATE(range(200U, 220U)), true);
  if (campaign.needs_individuals) return;
  const std::string text = unequal_places + campaign.text;
  CAPTURE(text);
  check_same_distributions(simulate(text, {"replicates=600"}),
                           simulate(text, {"replicates=600", "kernel=binomial", "seed=2"}));
  if (campaign.needs_chance) return;
  Overrides large{"a.population=6000000",   "b.population=15000000", "c.population=9000000",
                  "c.initial.cases=900000", "replicates=16",         "kernel=binomial"};
  const SimulatedRuns counted = simulate(text, large);
  large.back() = "kernel=deterministic";
  const SimulatedRuns shares = simulate(text, large);
  check_same_means(counted, shares, 3e-4);
  for (std::size_t place = 0; place < 3; ++place) {
    for (const auto& [outcome, member] : std::span(place_outcomes).subspan(2)) {
      CAPTURE(place, outcome->name);
      const double expected = shares.mean_in(place, *outcome);
      CHECK(counted.mean_in(place, *outcome) ==
            within(0.002 * expected + 3 * std::sqrt(expected), expected));
    }
  }
}

TEST_CASE("linked places stay at the equilibrium that they start from", "[models]") {
  ScenarioGenerator scenario(GENERATE(range(0U, 16U)));
  const bool is_garki = scenario.chance(0.5);
  const bool is_seasonal = scenario.chance(0.5);
  scenario.add(
      fmt::format("model = '{}'\nkernel = 'deterministic'\ndays = 730\ninitial.equilibrium = true",
                  is_garki ? "garki" : "macdonald"));
  scenario.add("movement = { model = 'gravity', away = 0.05 }");
  const std::string level = is_garki ? "vectorial_capacity = 0.05" : "reproduction_rate = 1.5";
  scenario.add(
      is_seasonal
          ? fmt::format(
                "season = [{{ days = 200, {0} }}, {{ days = 165, {0}e-1, movement.scale = 3 }}]",
                level)
          : "parameters." + level);
  for (int place = 0; place < 5; ++place) {
    scenario.add(fmt::format("[[place]]\nname = 'v{0}'\nlatitude = {0}\nlongitude = {1}", place,
                             place * place % 3));
    scenario.set("population", {100, 1000, 20000});
    scenario.set("transmission_factor", place == 0 ? std::initializer_list<double>{4}
                                                   : std::initializer_list<double>{0, 0.6, 1, 2});
  }
  CAPTURE(scenario.text());
  const SimulatedRuns run = simulate(scenario.text());
  for (std::size_t place = 0; place < 5; ++place) {
    CHECK(run.prevalence_in(place, 0) > 1e-4);
    CHECK(run.prevalence_in(place, 730) == within(1e-9, run.prevalence_in(place, 0)));
  }
}

TEST_CASE("a run of a region has the same bits in any batch and on every instruction set",
          "[models]") {
  const std::string reactive =
      "[[intervention]]\nname = 'r'\ntype = 'mass_treatment'\ntrigger_cases = 3\nquiet_days = "
      "9\nevery = 7\ncoverage = 0.5\nplaces = ['a', 'b']\n";
  const std::uint64_t seed = GENERATE(range(300U, 312U));
  const GeneratedCampaign campaign = generated_for_places(seed, true);
  const std::string text = (campaign.needs_individuals ? "" : "kernel = 'binomial'\n") +
                           unequal_places + campaign.text + (seed % 3 == 0 ? "" : reactive);
  CAPTURE(text);
  const SimulatedRuns together = simulate(text, {"replicates=37"});
  for (const std::uint64_t replicate : {0U, 17U, 36U}) {
    const Outcome alone = simulate_one(text, replicate);
    const Outcome& among = together.outcomes[replicate];
    CHECK(std::tie(alone.fadeout_day, alone.new_cases, alone.final_prevalence) ==
          std::tie(among.fadeout_day, among.new_cases, among.final_prevalence));
    for (const auto member : programme_outcomes)
      CHECK(alone.programme.*member == among.programme.*member);
  }
  on_every_target([&] { CHECK(simulate(text, {"replicates=37"}).sums == together.sums); });
}

}  // namespace fadeout::test
