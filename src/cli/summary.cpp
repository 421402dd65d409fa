#include "analysis/advice.hpp"
#include "analysis/tables.hpp"
#include "cli/commands.hpp"

namespace fadeout {
namespace {

int summary(const Arguments& arguments) {
  const Format format = arguments.format();
  const StoredStudy study(arguments.operands()[0]);
  for (const std::string& text : study.warnings()) tell("warning: " + text);
  const auto printer = Printer::make(format);
  write_points(*printer, study, {.differences = true, .for_people = format == Format::table});
  if (study.samples > 1)
    write_sensitivity(*printer, study, {.for_people = format == Format::table});
  printer->finish(advice_on(study));
  return success;
}

}  // namespace

Command summary_command() {
  return {"summary",
          "FILE.h5",
          "Print each point's fade-out probability, and rank the uncertain keys.",
          "Each policy comes with its paired difference from the first point.",
          "fadeout summary kankiya.h5",
          {format_option},
          summary};
}

}  // namespace fadeout
