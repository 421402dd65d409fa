// Any bytes as each table that a scenario or a command can name, other than the observations.
// The first line is one character, counted from 0, which chooses the reader.
#include <unistd.h>

#include "analysis/allocation/rules.hpp"
#include "checks.hpp"
#include "fadeout/study/study.hpp"
#include "field/estimate.hpp"
#include "field/mortality.hpp"
#include "scenario/text.hpp"

namespace {

const std::string village =
    "model = 'macdonald'\npopulation = 50\nstart_date = 2020-01-01\ndays = 60\ninitial.cases = 1\n"
    "parameters.reproduction_rate = 2\n"
    "intervention = [{ name = 'mda', type = 'mass_treatment', coverage = 0.5 }]\n";
const std::string imperial =
    "model = 'imperial'\npopulation = 50\nstart_date = 2020-01-01\ndays = 800\n"
    "parameters.eir = 1\n";
const std::string districts = "points.name = ['a', 'b']\n";

const std::array scenarios{
    village + "points.file = 't.csv'",
    village + "places.file = 't.csv'",
    village + "places.file = 't.csv'\nmovement = { model = 'gravity', away = 0.1, nearest = 2 }",
    village + "place = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]\nmovement.file = 't.csv'",
    village + "uncertainty = { method = 'table', file = 't.csv' }",
    village + "series = [{ parameter = 'recovery_rate', file = 't.csv' }]",
    imperial + "series = [{ parameter = 'rainfall', file = 't.csv', period = 365 }]",
    village + districts + "burden.file = 't.csv'",
    imperial + "burden.life_table = 't.csv'",
    imperial + districts + "intervention = [{ type = 'bed_nets', file = 't.csv' }]",
    imperial +
        "place = [{ name = 'a' }, { name = 'b' }]\n"
        "intervention = [{ type = 'mass_treatment', drug = 'AL', file = 't.csv' }]",
    imperial + districts + "calibrate.file = 't.csv'",
    imperial + districts + "demography.file = 't.csv'",
    imperial + districts + "series = [{ parameter = 'rainfall', file = 't.csv' }]"};

/// Returns a finished study of two districts and two strategies, for the rules of a plan.
const fadeout::StoredStudy& study_to_plan() {
  static const fadeout::StoredStudy study = [] {
    const auto path = std::filesystem::temp_directory_path() / fmt::format("fuzz-{}.h5", getpid());
    std::ignore = fadeout::Study::parse(
                      village + districts +
                      "strategy = [{ name = 'none', mda.coverage = 0 }, { name = 'treat' }]")
                      .run(path);
    fadeout::StoredStudy opened(path);
    remove(path);
    return opened;
  }();
  return study;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  if (size < 2) return 0;
  const std::size_t reader = (data[0] - std::size_t{'0'}) % (scenarios.size() + 4);
  unless_refused([&] {
    const auto table = std::make_shared<const std::string>(
        decode_text({reinterpret_cast<const char*>(data + 2), size - 2}, "t.csv"));
    Remarks remarks;
    if (reader < scenarios.size()) {
      require_round_trip(
          parse_scenario(scenarios[reader], "s.toml", model_schemas(), {}, {{"t.csv", table}}));
    } else if (reader == scenarios.size()) {
      read_mortality("t.csv", {.text = table}, remarks);
    } else if (reader == scenarios.size() + 1) {
      read_rules(study_to_plan(), "t.csv", {.text = table}, remarks);
    } else {
      estimate({.table = "t.csv", .choices = {.text = table}, .sum_species = reader % 2 == 1},
               remarks);
    }
  });
  return 0;
}
