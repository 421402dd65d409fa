#include "cli/commands.hpp"
#include "study/examples.hpp"

namespace fadeout {
namespace {

int example(const Arguments& arguments) {
  if (arguments.operands().empty()) {
    const auto printer = Printer::make(arguments.format());
    printer->begin({"examples", {"name", "description"}});
    for (const Example& one : examples())
      printer->row({std::string(one.name), std::string(one.description())});
    printer->finish();
    return success;
  }
  put(example_named(arguments.operands()[0]).text);
  return success;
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
