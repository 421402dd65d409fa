#include "cli/commands.hpp"
#include "scenario/as_json.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

int convert_scenario(const Arguments& arguments) {
  const std::string& path = arguments.operands()[0];
  put(toml_as_json(read_text(path), path));
  return success;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "SCENARIO",
          "Print a scenario file as JSON, for a program that cannot read TOML.",
          "The keys keep their order, and are not checked. A date becomes {\"$date\": "
          "\"2027-01-01\"}.",
          "fadeout convert kankiya.toml",
          {},
          convert_scenario};
}

}  // namespace fadeout
