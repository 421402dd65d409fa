// Any bytes as each table that a scenario or a command can name, other than the observations.
#include "checks.hpp"
#include "field/estimate.hpp"
#include "field/mortality.hpp"

namespace {

const std::string village =
    "model = 'macdonald'\npopulation = 50\nstart_date = 2020-01-01\ndays = 60\ninitial.cases = 1\n"
    "parameters.reproduction_rate = 2\n"
    "intervention = [{ name = 'mda', type = 'mass_treatment', coverage = 0.5 }]\n";

const std::array scenarios{
    village + "points.file = 't.csv'",
    village + "places.file = 't.csv'",
    village + "places.file = 't.csv'\nmovement = { model = 'gravity', away = 0.1, nearest = 2 }",
    village + "place = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]\nmovement.file = 't.csv'",
    village + "uncertainty = { method = 'table', file = 't.csv' }",
    village + "series = [{ parameter = 'recovery_rate', file = 't.csv' }]",
    std::string("model = 'imperial'\npopulation = 50\nstart_date = 2020-01-01\ndays = 60\n"
                "parameters.eir = 1\n"
                "series = [{ parameter = 'rainfall', file = 't.csv', period = 365 }]")};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  const auto table = std::make_shared<const std::string>(reinterpret_cast<const char*>(data), size);
  for (const std::string& text : scenarios) {
    unless_refused([&] {
      require_round_trip(parse_scenario(text, "s.toml", model_schemas(), {}, {{"t.csv", table}}));
    });
  }
  Remarks remarks;
  unless_refused([&] { read_mortality("t.csv", {.text = table}, remarks); });
  unless_refused([&] {
    estimate({.table = "t.csv", .choices = {.text = table}, .sum_species = size % 2 == 0}, remarks);
  });
  return 0;
}
