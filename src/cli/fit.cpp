#include "study/fit.hpp"

#include "analysis/posterior_tables.hpp"
#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "cli/text_file.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/fit_tables.hpp"
#include "study/inference.hpp"
#include "study/output.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

template <class Write>
void save_draws(const fs::path& path, const Write& write) {
  write_text_file(path, [&](std::FILE* out) {
    const auto printer = Printer::make(Format::csv, out);
    write(*printer);
    printer->finish();
  });
}

std::string as_comment(const std::string& text) {
  return "# " + replaced(printable(as_utf8(text)), "\n", " ") + '\n';
}

std::string warnings_as_comments(const Scenario& scenario) {
  std::string text;
  for (const std::string& warning : scenario.remarks.warnings)
    text += as_comment("warning: " + warning);
  return text;
}

fs::path as_seen_from(const fs::path& scenario, const fs::path& file) {
  return proximate(file, absolute(scenario).parent_path());
}

std::string fitted_text(const Fit& result, const fs::path& output, const fs::path& draws) {
  std::string text = "# Written by fadeout fit, with these estimates and 95% intervals:\n";
  for (const auto& [key, interval, on_bound] : result.estimates) {
    text += fmt::format("#   {} = {}\n", key, interval_text(interval));
  }
  text += warnings_as_comments(result.scenario);
  text += '\n' + confirm_text(result.scenario) + resolved_text(result.scenario);
  if (result.draws.empty() || !result.scenario.uncertainty.keys.empty()) return text;
  return text + fmt::format(
                    "\n# To carry the fit's uncertainty into the results, add:\n"
                    "# [uncertainty]\n# method = \"table\"\n# file = {}\n",
                    toml_string(as_seen_from(output, draws).string()));
}

/// The posterior is named after the scenario that reads it, so that two fits never share one.
fs::path posterior_path(const Arguments& arguments, const fs::path& output) {
  std::string stem = output.stem().string();
  if (stem.ends_with("-fitted")) stem.erase(stem.rfind('-'));
  return arguments.text("posterior")
      .value_or((output.parent_path() / (stem + "-posterior.h5")).string());
}

int fit_posterior(const Arguments& arguments, const Scenario& scenario, RunRequest request,
                  const fs::path& draws, std::size_t samples) {
  const fs::path posterior = posterior_path(arguments, request.output);
  for (const fs::path& other : {request.output, draws}) {
    if (weakly_canonical(absolute(posterior)) == weakly_canonical(absolute(other)))
      throw InputError("the posterior needs a file of its own");
  }
  check_posterior_path(posterior);
  if (!arguments.has("samples")) samples = scenario.fit.value().samples;
  if (samples > scenario.fit.value().samples)
    reject({"--samples"}, "the posterior has {} draws; raise fit.samples",
           scenario.fit.value().samples);

  ProgressDisplay display(arguments.has("quiet"), "steps");
  display.attach(request.options);
  const auto save = [&](const FittedPosterior& fitted, const Provenance& provenance) {
    save_posterior(posterior, fitted, provenance);
    if (samples > 0)
      save_draws(draws, [&](TableWriter& out) { write_posterior_draws(out, fitted, samples); });
    const std::string text =
        as_comment(
            "Written by fadeout fit. Running it is the forecast: every run repeats a past that") +
        as_comment("agrees with the data, and takes the fitted keys from the posterior.") +
        warnings_as_comments(fitted.scenario) + '\n' +
        forecast_text(fitted, as_seen_from(request.output, posterior));
    write_text_file(request.output, [&](std::FILE* out) { put(text, out); });
  };
  const std::optional<FittedPosterior> fitted = run_inference(scenario, request, save);
  if (!fitted) {
    display.say_stopped();
    return resumable;
  }
  display.say(fmt::format("wrote {}{} and {}", request.output.string(),
                          samples > 0 ? ", " + draws.string() : "", posterior.string()));
  const auto printer = Printer::make(arguments.format());
  write_posterior_tables(*printer, *fitted, arguments.format() == Format::table);
  printer->finish(fitted->notes);
  return success;
}

int fit_scenario(const Arguments& arguments) {
  const Format format = arguments.format();
  const auto samples = static_cast<std::size_t>(
      arguments.number({"samples", "", "", Kind::whole, 0, 1e6, usual_draws}));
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

  if (scenario.fit && scenario.fit->is_bayesian) {
    return fit_posterior(arguments, scenario,
                         {options,
                          output,
                          {},
                          arguments.command_line(),
                          arguments.coordinator(),
                          arguments.revision()},
                         draws, samples);
  }

  ProgressDisplay display(arguments.has("quiet"), "steps");
  FitRun request{options, output, samples, arguments.coordinator(), arguments.revision()};
  display.attach(request.options);
  const std::optional<Fit> result = run_fit(scenario, request, [&](const Fit& fit) {
    if (samples > 0) save_draws(draws, [&](TableWriter& out) { write_draws(out, fit); });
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
  return {
      "fit",
      "SCENARIO",
      "Estimate unknown rates from surveys, or from counts of cases.",
      "The scenario's [fit] names the table and the keys. It writes the fitted scenario, and "
      "plausible\n"
      "values of the keys (draws) for [uncertainty]. A Bayesian fit also writes its posterior, "
      "and\n"
      "running its fitted scenario is the forecast. Like `run`, it uses all cores and MPI "
      "processes,\n"
      "and resumes when you give the same command again.",
      "fadeout fit village.toml",
      {{"output,o", "FILE", "the fitted scenario; by default NAME-fitted.toml"},
       {"draws", "FILE", "the table of draws; by default NAME-draws.csv"},
       {"samples", "N", "how many draws: 500 by default, or all of a posterior; 0 for none"},
       {"posterior", "FILE.h5", "the posterior of a Bayesian fit; by default NAME-posterior.h5"},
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
