// The outcomes of a programme: case classes, elimination, doses and cost.
#include <fmt/format.h>

#include <deque>

#include "support/generator.hpp"
#include "support/same_distribution.hpp"

namespace fadeout::test {
namespace {

/// A village under importation, treatment and case detection, simulated straight from the
/// definitions. It shares no code with the kernels, and counts every dose and examination.
struct ClassifiedVillage {
  static constexpr int people = 12;
  static constexpr int days = 60;
  static constexpr int elimination_days = 20;
  static constexpr double z0 = 1.6;
  static constexpr double r = 0.08;
  static constexpr double import_rate = 0.1;
  int lag;
  double exposure_cv;

  [[nodiscard]] std::string scenario() const {
    return fmt::format(R"(
      model = "macdonald"
      population = {}
      days = {}
      replicates = 40000
      initial.cases = 2
      output.elimination_days = {}
      parameters = {{ reproduction_rate = {}, stability_index = 0, recovery_rate = {}, incubation_days = {}, exposure_cv = {} }}
      intervention = [
        {{ type = "mass_treatment", start = 10, every = 20, coverage = 0.6, never_treated = 0.3, cure = 0.9, unit_cost = 3 }},
        {{ type = "importation", rate = {}, end = 45 }},
        {{ type = "case_detection", every = 7, coverage = 0.2, cure = 0.7, follow_up_days = 3, follow_up_coverage = 0.4, unit_cost = 0.5 }}])",
                       people, days, elimination_days, z0, r, lag, exposure_cv, import_rate);
  }

  struct Villager {
    double exposure = 1;
    bool is_willing = true;
    bool is_case = false;
    bool is_imported = false;
  };

  static void intervene(std::vector<Villager>& all, int day, int& alert_until, Stream& random,
                        ProgrammeOutcomes& out) {
    const double examined = std::max(day % 7 == 0 ? 0.2 : 0, day <= alert_until ? 0.4 : 0);
    for (Villager& one : all) {
      if (day % 20 == 10 && one.is_willing && random.chance(0.6 / 0.7)) {
        out.doses += 1;
        out.cost += 3;
        one.is_case = one.is_case && !random.chance(0.9);
      }
      if (day <= 45 && !one.is_case && random.chance(import_rate / people)) {
        one.is_case = one.is_imported = true;
        out.imported += 1;
      }
      if (!random.chance(examined)) continue;
      out.cost += 0.5;
      out.doses += one.is_case ? 1 : 0;
      if (!one.is_case || !random.chance(0.7)) continue;
      one.is_case = false;
      alert_until = day + 3;
    }
  }

  [[nodiscard]] ProgrammeOutcomes run(Stream& random) const {
    std::vector<Villager> all(people);
    double bites = 0;
    for (Villager& one : all) {
      const double variance = exposure_cv * exposure_cv;
      one = {variance > 0 ? variance * random.gamma(1 / variance) : 1, !random.chance(0.3),
             &one < &all[2]};
      bites += one.exposure;
    }
    ProgrammeOutcomes out{.is_eliminated = 1};
    std::deque<std::pair<double, double>> shares(
        static_cast<std::size_t>(lag));  // infectious, and imported
    for (int day = 0, alert_until = -1;; ++day) {
      intervene(all, day, alert_until, random, out);
      auto& today = shares.emplace_back();
      for (const Villager& one : all) {
        today.first += one.is_case ? one.exposure / bites : 0;
        today.second += one.is_case && one.is_imported ? one.exposure / bites : 0;
      }
      if (day == days) break;
      const auto [x, imported] = shares.front();
      shares.pop_front();
      for (Villager& one : all) {
        const double h = 1 - std::pow(1 - z0 * r * x, one.exposure);
        if (!random.chance(one.is_case ? r - h : h)) continue;
        one = {one.exposure, one.is_willing, !one.is_case, false};
        if (!one.is_case) continue;
        const bool is_introduced = random.chance(imported / x);
        (is_introduced ? out.introduced : out.indigenous) += 1;
        if (!is_introduced && day + 1 > days - elimination_days) out.is_eliminated = 0;
      }
    }
    out.is_free =
        std::ranges::all_of(shares, [](const auto& one) { return one.first == 0; }) ? 1 : 0;
    return out;
  }
};

/// Returns a campaign that every kernel can represent.
std::string generated_programme(std::uint64_t seed) {
  ScenarioGenerator scenario(seed);
  scenario.add("days = 120\ninitial.prevalence = 0.05\noutput.elimination_days = 25");
  if (seed % 3 == 0) {
    scenario.add(
        "model = 'ross'\nparameters.mosquitoes_per_person = 80\nparameters.monthly_recovery = 0.5");
  } else if (seed % 3 == 1) {
    scenario.add(
        "model = 'garki'\nparameters.vectorial_capacity = 0.6\nparameters.death_rate = 0.01");
    scenario.add("parameters.infectivity_loss_rate = 0.04\nparameters.recovery_rate = 0.05");
    scenario.set("parameters.incubation_days", {0, 4});
  } else {
    scenario.add(
        "model = 'macdonald'\nparameters.reproduction_rate = 1.2\nparameters.recovery_rate = 0.05");
    scenario.set("parameters.incubation_days", {0, 6});
  }
  scenario.add(
      "[[intervention]]\ntype = 'mass_treatment'\nevery = 30\ncoverage = 0.6\nunit_cost = 2");
  scenario.maybe_set("duration", {8});
  scenario.maybe_set("never_treated", {0.3});
  if (seed % 3 > 0) scenario.maybe_set("protection_days", {10});
  if (seed % 3 > 0 && scenario.chance(0.6))
    scenario.add("suppressed_share = 0.7\nsuppression_days = 9");
  scenario.add(
      "[[intervention]]\ntype = 'case_detection'\nevery = 11\ncoverage = 0.2\ncure = "
      "0.8\nunit_cost = 1");
  scenario.add("[[intervention]]\ntype = 'importation'\nname = 'visitors'\nend = 80");
  return scenario.text();
}

}  // namespace

TEST_CASE("the kernels classify and count as a person-by-person reference does", "[models]") {
  const ClassifiedVillage village =
      GENERATE(ClassifiedVillage{0, 0}, ClassifiedVillage{5, 0}, ClassifiedVillage{3, 1.5});
  const std::string text = village.scenario();
  CAPTURE(text);
  SimulatedRuns reference;
  Stream random({7}, Purpose::design);
  for (int run = 0; run < 40'000; ++run)
    reference.outcomes.push_back({.programme = village.run(random)});
  CHECK(reference.mean_and_error(&ProgrammeOutcomes::introduced).first > 0.5);
  check_same_programme(simulate(text), reference);
  check_same_programme(simulate_plainly(text), reference);
  if (village.exposure_cv == 0)
    check_same_programme(simulate(text, {"kernel=binomial"}), reference);
}

TEST_CASE("all kernels agree on a programme's outcomes in generated campaigns", "[models]") {
  const std::uint64_t seed = GENERATE(range(0U, 24U));
  const std::string text = generated_programme(seed);
  CAPTURE(text);
  const auto at_size = [&](const char* kernel, int people, int replicates) {
    const std::string imports = seed % 2 == 0 ? fmt::format("rate = {}", people / 500.0)
                                              : fmt::format("every = 20\ncases = {}", people / 20);
    return simulate(text + imports,
                    {fmt::format("kernel={}", kernel), fmt::format("population={}", people),
                     fmt::format("replicates={}", replicates)});
  };
  check_same_programme(at_size("individual", 40, 4000), at_size("binomial", 40, 4000));
  check_same_programme(at_size("binomial", 2'000'000, 16), at_size("deterministic", 2'000'000, 1),
                       1e-3);
}

TEST_CASE("rare imports give cases in the ratio 1 : z0 : z0^2 / (1 - z0)", "[models]") {
  const SimulatedRuns runs =
      simulate(R"(
    model = "macdonald"
    population = 20000
    days = 1500
    replicates = 300
    initial.cases = 0
    parameters = { reproduction_rate = 0.5, stability_index = 0, recovery_rate = 0.05, incubation_days = 8 }
    intervention = [{ type = "importation", rate = 0.2, end = 1000 }])",
               {GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic")});
  const double imported = runs.mean_and_error(&ProgrammeOutcomes::imported).first;
  CHECK(imported == Approx(200.2).epsilon(0.02));
  for (const auto outcome : {&ProgrammeOutcomes::introduced, &ProgrammeOutcomes::indigenous}) {
    const auto [mean, error] = runs.mean_and_error(outcome);
    CHECK(mean == within(4.5 * error + 0.1, 0.5 * imported));
  }
}

TEST_CASE("elimination counts the cases of exactly the last days", "[models]") {
  const std::string text = R"(
    model = "macdonald"
    population = 2
    days = 30
    replicates = 4000
    initial.cases = 1
    parameters = { reproduction_rate = 1, stability_index = 0, recovery_rate = 1, incubation_days = 0 }
    intervention = [{ type = "mass_treatment", start = 1, coverage = 1 }])";
  const auto eliminated = [&](const char* kernel, int lag, int days) {
    return simulate(text, {kernel, fmt::format("incubation_days={}", lag),
                           fmt::format("output.elimination_days={}", days)})
        .mean_and_error(&ProgrammeOutcomes::is_eliminated)
        .first;
  };
  const char* kernel = GENERATE("kernel=individual", "kernel=binomial");
  // The case of day 0 gives each negative person a chance of 1/2 of showing as a case on day lag
  // + 1.
  CHECK(eliminated(kernel, 0, 29) == 1);
  CHECK(eliminated(kernel, 0, 30) == share_of(4000, 0.5));
  CHECK(eliminated(kernel, 0, 31) == 0);
  // With a delay of 20 days, both are negative by then, and their own cases would come too late.
  CHECK(eliminated(kernel, 20, 9) == 1);
  CHECK(eliminated(kernel, 20, 10) == share_of(4000, 0.25));
}

TEST_CASE("a community in which everyone stays infected has not eliminated", "[models]") {
  const SimulatedRuns runs = simulate(R"(
    model = "macdonald"
    population = 30
    days = 1200
    replicates = 20
    initial.equilibrium = true
    parameters.reproduction_rate = 9)",
                                      {GENERATE("kernel=individual", "kernel=binomial")});
  CHECK(runs.outcomes[0].new_cases == 0);
  CHECK(runs.mean_and_error(&ProgrammeOutcomes::is_eliminated).first == 0);
}

TEST_CASE("the windowed kernel counts the doses of a search as the binomial kernel does",
          "[models]") {
  const std::string text = R"(
    model = "macdonald"
    population = 80
    days = 400
    replicates = 3000
    output.elimination_days = 150
    initial.prevalence = 0.2
    parameters = { reproduction_rate = 1.5, recovery_rate = 0.02 }
    intervention = [{ type = "case_detection", every = 25, coverage = 0.4, cure = 0.8, unit_cost = 2 }])";
  const SimulatedRuns windowed = simulate(text);
  CHECK(windowed.mean_and_error(&ProgrammeOutcomes::doses).first > 10);
  CHECK(windowed.outcomes[0].programme.cost == Approx(17 * 0.4 * 80 * 2));
  check_same_programme(windowed, simulate(text, {"kernel=binomial"}));
}

}  // namespace fadeout::test
