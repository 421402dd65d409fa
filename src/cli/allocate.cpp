#include "analysis/allocation/plan_tables.hpp"
#include "cli/allocation_options.hpp"
#include "cli/commands.hpp"
#include "cli/table_options.hpp"

namespace fadeout {
namespace {

int allocate(const Arguments& arguments) {
  const Format format = arguments.format();
  if (arguments.has("steps") && !arguments.has("curve")) throw InputError("--steps needs --curve");
  if (!arguments.has("rules") &&
      (arguments.has("column") || arguments.has("where") || arguments.has("sheet")))
    throw InputError("--column, --where and --sheet need --rules");
  AllocationRequest request = allocation_request(arguments);
  request.rule_choices = table_choices(arguments);
  if (arguments.has("curve"))
    request.curve_steps = static_cast<std::size_t>(
        arguments.number({"steps", "", "", Kind::whole, 1, 1e5, usual_curve_steps}));
  const StoredStudy study(arguments.operands()[0]);
  Remarks remarks = remarks_for(arguments);
  remarks.warnings = study.warnings();
  const Allocation allocation(study, request, remarks);
  tell_remarks(remarks);

  const PlanTables tables(allocation);
  const auto printer = Printer::make(format);
  tables.write(*printer, format == Format::table, arguments.has("curve"));
  std::vector<std::string> notes;
  for (const auto* part :
       {&tables.sentences.detail, &tables.sentences.costs, &tables.sentences.meaning}) {
    if (format != Format::json) std::ranges::copy(*part, std::back_inserter(notes));
  }
  std::ranges::copy(tables.notes, std::back_inserter(notes));
  printer->finish(notes);
  return success;
}

}  // namespace

Command allocate_command() {
  return {"allocate",
          "FILE.h5",
          "Choose a strategy for each district, for the most health within a budget.",
          "The study needs [burden], strategies and unit costs. Without --budget, the plan buys\n"
          "whatever has a net benefit. CSV has the plan, or with --curve the curve.",
          "fadeout allocate country.h5 --budget 25e6",
          {budget_option,
           aim_option,
           rules_option,
           {"curve", nullptr, "give the best gain at every budget"},
           {"steps", "N", "the steps of that curve; 100 by default"},
           column_option,
           where_option,
           sheet_option,
           confirm_option,
           format_option},
          allocate};
}

}  // namespace fadeout
