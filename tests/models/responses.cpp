// Reactive interventions.
#include <fmt/format.h>

#include "compartments/responder.hpp"
#include "support/catch.hpp"
#include "support/same_distribution.hpp"

namespace fadeout::test {
namespace {

/// Returns a letter for each day: R for a round, + for any other day of a response, and .
/// otherwise.
std::string course_of_response(const Reaction& rule, std::string_view cases_by_day) {
  Responder responder;
  responder.start({&rule, 1});
  std::string course;
  for (std::int64_t so_far = 0; const char cases : cases_by_day) {
    responder.decide(static_cast<int>(course.size()), so_far += cases == '.' ? 0 : cases - '0');
    course += responder.is_due(0) ? 'R' : responder.is_responding() ? '+' : '.';
  }
  return course;
}

}  // namespace

TEST_CASE("a response starts at the threshold, ends after a quiet spell, and can start again",
          "[models]") {
  Trigger rule{.cases = 3, .days = 4, .quiet_days = 5, .last_day = 99, .every = 3, .rounds = 99};
  const std::string_view cases = "2...1..2..1.........3......";
  CHECK(course_of_response({rule}, cases) == ".......R++R++R+.....R++R+..");
  rule.rounds = 2;
  CHECK(course_of_response({rule}, cases) == ".......R++R++++.....R++R+..");
  rule.first_day = 8;
  rule.last_day = 21;
  CHECK(course_of_response({rule}, cases) == "..........R++R+.....R+.....");
}

TEST_CASE("a response that a certain case sets off has the law of the same planned rounds",
          "[models]") {
  const std::string model = GENERATE(
      "model = 'macdonald'\nparameters = { reproduction_rate = 6, recovery_rate = 0.03, "
      "incubation_days = 6, mosquito_survival = 0.8, man_biting_habit = 0.3, extrinsic_days = 10 "
      "}\n",
      "model = 'garki'\nparameters = { vectorial_capacity = 1, susceptibility = 0.4, "
      "extrinsic_days = 9, incubation_days = 4, mosquito_survival = 0.8 }\n");
  const std::string measure =
      GENERATE("type = 'mass_treatment'\ncoverage = 0.5\nprotection_days = 5\nnever_treated = 0.2",
               "type = 'case_detection'\ncoverage = 0.4\ncure = 0.8",
               "type = 'vector_control'\nsurvival_cut = 0.1\nbiting_cut = 0.3");
  // The imports of day 10 start the response in one place, and only `end` stops it.
  const std::string text = model + R"(days = 80
replicates = 2000
place = [{ name = 'a', population = 80 }, { name = 'b', population = 50 }]
movement = { from = ['a', 'b'], to = ['b', 'a'], share = [0.1, 0.2] }
initial.cases = 0
[[intervention]]
type = 'importation'
on = [10]
cases = 8
[[intervention]]
name = 'x'
places = ['a']
every = 9
end = 50
unit_cost = 3
)" + measure;
  CAPTURE(text);
  const SimulatedRuns planned = simulate(text, {"x.start=10", "seed=2"});
  for (const char* kernel : {"kernel=individual", "kernel=binomial"}) {
    CAPTURE(kernel);
    check_same_distributions(simulate(text, {"x.trigger_cases=8", kernel}), planned);
  }
}

TEST_CASE("the kernels agree on responses that start and stop by chance", "[models]") {
  const std::string text = R"(
model = 'macdonald'
days = 300
replicates = 3000
parameters = { reproduction_rate = 3, recovery_rate = 0.03, incubation_days = 8 }
place = [{ name = 'a', population = 80, initial.cases = 4 }, { name = 'b', population = 120, initial.cases = 0 }]
movement = { from = ['a', 'b'], to = ['b', 'a'], share = [0.1, 0.05] }
intervention = [
  { type = 'mass_treatment', coverage = 0.5, every = 10, trigger_cases = 4, trigger_days = 10, quiet_days = 6, unit_cost = 1 },
  { type = 'vector_control', density_cut = 0.5, trigger_cases = 6, quiet_days = 4, unit_cost = 5 }]
)";
  const SimulatedRuns individual = simulate(text);
  check_same_distributions(individual, simulate(text, {"kernel=binomial", "seed=2"}));
  check_same_distribution(individual, simulate(text, {"kernel=binomial", "seed=3"}),
                          [](const Outcome& run) { return run.programme.cost; });
  const SimulatedRuns idle =
      simulate(text, {"mass_treatment.trigger_cases=9999", "vector_control.trigger_cases=9999"});
  CHECK(idle.mean_and_error(&ProgrammeOutcomes::cost).first == 0);
  CHECK(individual.mean(300) < idle.mean(300) / 3);
}

}  // namespace fadeout::test
