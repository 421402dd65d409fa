#include "study/fit.hpp"

#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "cli/text_file.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/fit_tables.hpp"
#include "study/output.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

void print_draws(const Fit& result, std::FILE* out) {
  const auto printer = Printer::make(Format::csv, out);
  write_draws(*printer, result);
  printer->finish();
}

std::string fitted_text(const Fit& result, const fs::path& output, const fs::path& draws) {
  std::string text = "# Written by fadeout fit, with these estimates and 95% intervals:\n";
  for (const auto& [key, interval, on_bound] : result.estimates) {
    text += fmt::format("#   {} = {}\n", key, interval_text(interval));
  }
  for (const std::string& warning : result.scenario.remarks.warnings) {
    text += "# warning: " + replaced(printable(as_utf8(warning)), "\n", " ") + '\n';
  }
  text += '\n' + confirm_text(result.scenario) + resolved_text(result.scenario);
  if (result.draws.empty() || !result.scenario.uncertainty.keys.empty()) return text;
  return text + fmt::format(
                    "\n# To carry the fit's uncertainty into the results, add:\n"
                    "# [uncertainty]\n# method = \"table\"\n# file = {}\n",
                    toml_string(proximate(draws, absolute(output).parent_path()).string()));
}

int fit_scenario(const Arguments& arguments) {
  const Format format = arguments.format();
  const auto samples =
      static_cast<std::size_t>(arguments.number({"samples", "", "", Kind::whole, 0, 1e6, 500}));
  RunOptions options = arguments.run_options();
  const Scenario scenario = arguments.scenario(options);
  const std::string stem = fs::path(scenario.source).stem().string();
  const fs::path output = arguments.text("output").value_or(stem + "-fitted.toml");
  const fs::path draws =
      arguments.text("draws").value_or((output.parent_path() / (stem + "-draws.csv")).string());
  if (weakly_canonical(absolute(output)) == weakly_canonical(absolute(draws))) {
    throw InputError("the fitted scenario and the draws need a file each");
  }
  for (const fs::path& path : {output, draws}) {
    refuse_overwriting_inputs(path, scenario);
    check_writable(path);
  }

  ProgressDisplay display(arguments.has("quiet"), "steps");
  FitRun request{options, output, samples, arguments.coordinator(), arguments.revision()};
  display.attach(request.options);
  const std::optional<Fit> result = run_fit(scenario, request, [&](const Fit& fit) {
    if (samples > 0) write_text_file(draws, [&](std::FILE* out) { print_draws(fit, out); });
    write_text_file(output, [&](std::FILE* out) { put(fitted_text(fit, output, draws), out); });
  });
  if (!result) {
    display.say_stopped();
    return resumable;
  }
  display.say("wrote " + output.string() + (samples > 0 ? " and " + draws.string() : ""));
  const auto printer = Printer::make(format);
  write_fit(*printer, *result);
  printer->finish(result->notes);
  return success;
}

}  // namespace

Command fit_command() {
  return {"fit",
          "SCENARIO",
          "Estimate unknown rates from surveys, or from counts of cases.",
          "The scenario's [fit] names the table and the keys. It writes the fitted scenario, and "
          "plausible\n"
          "values of the keys (draws) for [uncertainty]. Like `run`, it uses all cores and MPI "
          "processes,\n"
          "and resumes when you give the same command again.",
          "fadeout fit village.toml",
          {{"output,o", "FILE", "the fitted scenario; by default NAME-fitted.toml"},
           {"draws", "FILE", "the table of draws; by default NAME-draws.csv"},
           {"samples", "N", "how many draws: 500 by default, 0 for none"},
           set_option,
           threads_option,
           quiet_option,
           max_time_option,
           no_mpi_option,
           status_file_option,
           revision_option,
           format_option},
          fit_scenario,
          true};
}

}  // namespace fadeout
