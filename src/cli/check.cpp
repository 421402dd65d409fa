#include "study/check.hpp"

#include "cli/commands.hpp"

namespace fadeout {
namespace {

int check(const Arguments& arguments) {
  const Format format = arguments.format();
  const auto printer = Printer::make(format);
  const RunOptions options{.threads = arguments.threads(),
                           .on_message = [](const std::string& text) { tell(text); }};
  printer->finish(check_study(*printer, arguments.scenario(), options, format == Format::table));
  return success;
}

}  // namespace

Command check_command() {
  return {"check",
          "SCENARIO",
          "Look for mistakes in a scenario, and estimate its time, memory and file size.",
          "It also prints what the rates imply, such as the reproduction rate (R0) or the EIR.",
          "fadeout check kankiya.toml",
          {set_option, threads_option, format_option},
          check};
}

}  // namespace fadeout
