// Holds each rule of surveillance to its formula, and to the plain kernel, for both parasites.
#include "individuals/runs.hpp"
#include "scenario/text.hpp"

namespace fadeout::test {
namespace {

const std::string often_ill = R"(
  [parameters]
  clinical_days = 3
  treated_days = 2
  asymptomatic_days = 12
  liver_days = 2
  extrinsic_days = 3
  clinical_chance = 0.4
  clinical_half_immunity = 1e4
  treatment_coverage = 0.6
  treatment_cost = 5
  reporting = 0.5
  drug = "brief"
  [[drug]]
  name = "brief"
  efficacy = 0.9
  infectivity_factor = 0.2
  prophylaxis_days = 2
  prophylaxis_shape = 3
)";

std::string either_parasite() { return GENERATE(std::string(), of_vivax); }

std::string with_eir(int eir) {
  return replaced(often_ill, "[parameters]", fmt::format("[parameters]\neir = {}", eir));
}

double sum_in(const Figures& figures, const std::string& name) {
  const RunningMean all = mean_of(figures.at(name));
  return all.mean() * all.count();
}

/// Returns a series of one run by day, in people.
std::vector<double> daily(const Figures& figures, const std::string& name, std::size_t run,
                          int days, double people) {
  std::vector<double> counts;
  for (int day = 0; day <= days; ++day)
    counts.push_back(
        std::round(people * figures.at(fmt::format("{} 0 on day {}", name, day))[run]));
  return counts;
}

}  // namespace

TEST_CASE("A share of the treated cases is reported, which changes nothing else", "[individuals]") {
  const std::string text =
      either_parasite() + "population = 2000\ndays = 200\nreplicates = 20\n" + with_eir(20);
  const Figures half = figures_of(text, People::by_events);
  const Figures all = figures_of(text, People::by_events, {"reporting=1"});
  CHECK(all.at("reported_cases") == all.at("doses"));
  CHECK(half.at("clinical_cases") == all.at("clinical_cases"));
  CHECK(sum_in(half, "reported_cases") / sum_in(half, "clinical_cases") ==
        Approx(0.3).epsilon(0.03));
}

TEST_CASE("A round of tests finds whom its prevalence counts, times the sensitivity",
          "[individuals]") {
  const std::string model = either_parasite();
  const auto [test, series] =
      GENERATE(std::pair("microscopy", "prevalence"), std::pair("pcr", "true_prevalence"));
  const double coverage = GENERATE(0.1, 0.7);
  const Figures found = figures_of(model + fmt::format(R"(population = 5000
    days = 11
    replicates = 100
    output.every = 10
    parameters = {{ eir = 10, treatment_cost = 7 }}
    intervention = [{{ type = "case_detection", on = [11], coverage = {}, test = "{}", sensitivity = 0.8, drug = "AL", unit_cost = 2 }}])",
                                                       coverage, test),
                                   People::by_events);
  const double tests = sum_in(found, "tests");
  CHECK(tests == Approx(100 * 5000 * coverage).epsilon(0.015));
  CHECK(sum_in(found, "doses") / tests ==
        Approx(0.8 * sum_in(found, fmt::format("{} 0 on day 10", series)) / 100).epsilon(0.06));
  CHECK(sum_in(found, "cost") == Approx(2 * tests + 7 * sum_in(found, "doses")));
}

TEST_CASE("Searches follow the reported cases after their delay, and favour the infected",
          "[individuals]") {
  const std::string model = either_parasite();
  const double ratio = GENERATE(0.5, 6.0);
  const std::string text = model + fmt::format(R"(population = 20000
    days = 40
    replicates = 30
    output.every = 1
    parameters = {{ eir = 1, treatment_coverage = 0.5 }}
    drug = [{{ name = "useless", preset = "AL", efficacy = 0 }}]
    intervention = [{{ name = "search", type = "case_detection", tests_per_case = 9, delay_days = 6, coverage = 1, test = "pcr", targeting_ratio = {}, drug = "useless" }}])",
                                               ratio);
  const Figures found = figures_of(text, People::by_events);
  double expected = 0;
  for (std::size_t run = 0; run < 30; ++run) {
    const std::vector<double> reported = daily(found, "reported_incidence", run, 34, 20000);
    const double tests = found.at("tests")[run];
    CHECK(tests == 9 * std::accumulate(reported.begin(), reported.end(), 0.0));
    const double infected = found.at("true_prevalence 0 on day 23")[run];
    expected += tests * ratio * infected / (ratio * infected + 1 - infected);
  }
  CHECK(sum_in(found, "doses") - sum_in(found, "reported_cases") == Approx(expected).epsilon(0.06));
  CHECK(sum_in(figures_of(text, People::by_events, {"search.coverage=0.4"}), "tests") ==
        Approx(0.4 * sum_in(found, "tests")).epsilon(0.08));
}

TEST_CASE("A response starts, repeats and ends as the reported cases say", "[individuals]") {
  constexpr int days = 300;
  const Figures found = figures_of(either_parasite() +
                                       fmt::format(R"(population = 100
    days = {}
    replicates = 60
    output.every = 1
    intervention = [{{ type = "case_detection", coverage = 1, sensitivity = 0, drug = "brief", start = 20, end = 280, every = 4, rounds = 3, trigger_cases = 3, trigger_days = 10, quiet_days = 7 }}]
    )",
                                                   days) +
                                       with_eir(10),
                                   People::by_events);
  for (std::size_t run = 0; run < 60; ++run) {
    const std::vector<double> cases = daily(found, "reported_incidence", run, days, 100);
    const auto recent = [&](int day, int span) {
      return std::accumulate(cases.begin() + day - span + 1, cases.begin() + day + 1, 0.0);
    };
    int rounds = 0;
    constexpr int not_yet = -1;
    int began = not_yet;
    for (int day = 20; day <= 280; ++day) {
      if (recent(day, 7) == 0) began = not_yet;
      if (began == not_yet && recent(day, 1) > 0 && recent(day, 10) >= 3) began = day;
      rounds += began != not_yet && (day - began) % 4 == 0 && day - began < 12 ? 1 : 0;
    }
    CHECK(found.at("tests")[run] == 100 * rounds);
  }
  CHECK(sum_in(found, "tests") > 60 * 100 * 3);
}

TEST_CASE("Whatever has no rounds waits for its response", "[individuals]") {
  const std::string text = either_parasite() + R"(population = 100
    days = 60
    replicates = 10
    intervention = [{ name = "care", type = "case_treatment", drug = "AL", coverage = 1, trigger_cases = 1000, unit_cost = 9 },
                    { name = "near", type = "case_detection", drug = "AL", coverage = 1, trigger_cases = 1000, tests_per_case = 5 }]
    )" + with_eir(40);
  const Figures waiting = figures_of(text, People::by_events);
  const Figures acting =
      figures_of(text, People::by_events, {"care.trigger_cases=1", "near.trigger_cases=1"});
  CHECK(sum_in(waiting, "reported_cases") > 0);
  CHECK(sum_in(waiting, "tests") == 0);
  CHECK(sum_in(acting, "tests") > 0);
  CHECK(sum_in(waiting, "cost") < sum_in(acting, "cost") / 2);
}

TEST_CASE("Elimination is declared wrongly only if its cases go unreported", "[individuals]") {
  const std::string text = either_parasite() +
                           "population = 60\ndays = 200\nreplicates = 400\noutput = { every = 1, "
                           "elimination_days = 50 }\n" +
                           with_eir(1);
  const Figures found = figures_of(text, People::by_events);
  for (std::size_t run = 0; run < 400; ++run) {
    const double is_declared = found.at("declaration_probability")[run];
    CHECK(is_declared == found.at("elimination_probability")[run] +
                             found.at("false_declaration_probability")[run]);
    const std::vector<double> reported = daily(found, "reported_incidence", run, 200, 60);
    const bool has_none = std::accumulate(reported.begin() + 151, reported.end(), 0.0) == 0;
    // A reported relapse does not count.
    CHECK((found.contains("relapsing_cases") ? is_declared == 1 || !has_none
                                             : (is_declared == 1) == has_none));
  }
  CHECK(sum_in(found, "false_declaration_probability") > 20);
  CHECK(sum_in(found, "declaration_probability") < 390);
}

TEST_CASE("The kernels agree on tests in rounds and near cases", "[individuals]") {
  check_kernels_agree(either_parasite() + R"(population = 40
    days = 50
    output = { every = 10, elimination_days = 5 }
    intervention = [{ name = "few", type = "case_detection", every = 3, coverage = 0.2, max_age = 20, drug = "brief", unit_cost = 1 },
                    { name = "many", type = "case_detection", on = [19], coverage = 0.8, correlation = 0.5, test = "pcr", sensitivity = 0.6, drug = "AL", treatment_cost = 30 },
                    { name = "near", type = "case_detection", start = 25, tests_per_case = 12, targeting_ratio = 5, delay_days = 2, coverage = 0.7, sensitivity = 0.9, drug = "brief", unit_cost = 0.1 }]
    )" + with_eir(40),
                      1500);
}

TEST_CASE("The kernels agree on every kind of reactive round", "[individuals]") {
  const std::string model = either_parasite();
  check_kernels_agree(
      model + R"(population = 30
    days = 60
    output.every = 10
    intervention = [{ type = "bed_nets", coverage = 0.4, every = 8, trigger_cases = 2, quiet_days = 9, insecticide_days = 5, retention_days = 15, death_chance = 0.05, repel_chance = 0.9, old_repel_chance = 0, unit_cost = 1 },
                    { type = "spraying", coverage = 0.5, every = 5, trigger_cases = 3, effect_days = 7, death_logit = -2, feeding_slope = 0.4, unit_cost = 1 },
                    { type = "mass_treatment", drug = "brief", coverage = 0.6, trigger_cases = 1, quiet_days = 4 },
                    { type = "larval_control", habitat_cut = 0.9, trigger_cases = 4, unit_cost = 2 },
                    { type = "case_treatment", drug = "AL", coverage = 1, trigger_cases = 2, quiet_days = 6, unit_cost = 9 })" +
          (model.empty()
               ? R"(, { type = "vaccine", vaccine = "R21", coverage = 0.5, second_dose_days = 2, third_dose_days = 4, trigger_cases = 2 }])"
               : "]") +
          with_eir(80),
      1500);
}

}  // namespace fadeout::test
