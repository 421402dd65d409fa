#include "analysis/posterior_tables.hpp"
#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "cli/table_options.hpp"
#include "study/inference.hpp"

namespace fadeout {
namespace {

int track_observations(const Arguments& arguments) {
  const Format format = arguments.format();
  RunOptions options = arguments.run_options();
  Scenario scenario = arguments.scenario(options);
  scenario.remarks.from_options = true;
  std::ranges::copy(arguments.texts("confirm"), std::back_inserter(scenario.remarks.confirmed));
  TrackRequest request{
      {arguments.operands()[1], table_choices(arguments), arguments.has("cumulative")},
      arguments.text("strategy"),
      options,
      arguments.coordinator()};
  ProgressDisplay display(arguments.has("quiet"), "steps");
  display.attach(request.options);
  const std::optional<StoredTable> tracked = run_tracking(scenario, request);
  if (!tracked) {
    display.say("stopped; tracking keeps no journal, so it starts again");
    return resumable;
  }
  const auto printer = Printer::make(format);
  write_tracking(*printer, *tracked, scenario);
  printer->finish();
  return success;
}

}  // namespace

Command track_command() {
  return {"track",
          "SCENARIO OBSERVATIONS",
          "Check surveys or counts of cases against the range that a plan expected.",
          "It names the first observation that is off course. A programme that goes as planned\n"
          "raises a false alarm in at most 5% of whole series.",
          "fadeout track plan.toml cases.csv",
          {{"strategy", "NAME", "the strategy that is being followed, if the scenario has several"},
           set_option,
           column_option,
           where_option,
           sheet_option,
           date_order_option,
           {"cumulative", nullptr, "the counts are running totals"},
           confirm_option,
           threads_option,
           quiet_option,
           no_mpi_option,
           status_file_option,
           format_option},
          track_observations,
          true};
}

}  // namespace fadeout
