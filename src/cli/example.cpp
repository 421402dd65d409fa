#include "cli/commands.hpp"

namespace fadeout {
namespace {

struct Example {
  std::string_view name;
  std::string_view text;  // its first line is a comment that says what it is
};

// CMake makes this list from jobs/scenarios.
const std::initializer_list<Example> examples{
#include "examples.inc"
};

int example(const Arguments& arguments) {
  if (arguments.operands().empty()) {
    const auto printer = Printer::make(arguments.format());
    printer->begin({"examples", {"name", "description"}});
    for (const auto& [name, text] : examples) {
      printer->row({std::string(name), std::string(text.substr(2, text.find('\n') - 2))});
    }
    printer->finish();
    return success;
  }
  const std::string& wanted = arguments.operands()[0];
  std::vector<std::string> names;
  for (const auto& [name, text] : examples) {
    if (wanted != names.emplace_back(name) && wanted != names.back() + ".toml") continue;
    put(text);
    return success;
  }
  throw InputError(fmt::format("unknown example '{}'; {}", wanted, suggest(wanted, names)));
}

}  // namespace

Command example_command() {
  return {"example",
          "[NAME]",
          "List the worked examples, or print one.",
          "",
          "fadeout example kankiya > kankiya.toml",
          {format_option},
          example};
}

}  // namespace fadeout
