#include "cli/commands.hpp"
#include "cli/table_options.hpp"
#include "field/mortality_tables.hpp"
#include "field/subgroup_rates.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Reads the success coefficients from the options. One that is not given is unset.
Success success_of(const Arguments& arguments) {
  const auto share = [&](std::string_view name, double fallback = unset) {
    return arguments.number({name, "", "", Kind::real, 0, 1, fallback});
  };
  return {share("fever-cure"), share("infection-cure"), share("fever-cut"), share("infection-cut"),
          share("risk-control", 1)};
}

std::vector<double> levels_of(const Arguments& arguments) {
  std::vector<double> levels;
  for (const std::string& text : arguments.texts("success")) {
    levels.push_back(parse_number(text).value_or(unset));
    if (const auto why = Parameter{"", "", "", Kind::real, 0, 1}.objection(levels.back())) {
      reject({"--success"}, "found '{}'; {}", text, *why);
    }
  }
  if (levels.empty()) levels = {0, 0.5, 1};
  return levels;
}

void refuse_idle_options(const Arguments& arguments) {
  const auto refuse = [&](bool idle, const std::vector<std::string>& options,
                          std::string_view when) {
    for (const std::string& option : options) {
      if (idle && arguments.has(option)) reject({"--" + option}, "this has no effect {}", when);
    }
  };
  refuse(!arguments.has("project"), {"decay"}, "without --project");
  refuse(!arguments.has("results"), {"baseline"}, "without --results");
  refuse(arguments.has("results"), {"project", "success", "fever-cut", "infection-cut"},
         "with --results");
  refuse(arguments.has("project"),
         {"success", "fever-cure", "infection-cure", "fever-cut", "infection-cut", "risk-control"},
         "with --project");
}

int mortality(const Arguments& arguments) {
  const auto printer = Printer::make(arguments.format());
  refuse_idle_options(arguments);
  Remarks remarks = remarks_for(arguments);
  const MortalityTable table =
      read_mortality(arguments.operands()[0], table_choices(arguments), remarks);

  for (const std::string& warning : table.warnings) tell("warning: " + warning);
  if (const std::optional<std::string> results = arguments.text("results")) {
    const double baseline = arguments.number({"baseline", "", "", Kind::real, 1e-9, 1});
    for (const std::string& warning : write_policies(*printer, table.bands, success_of(arguments),
                                                     StoredStudy(*results), baseline))
      tell("warning: " + warning);
  } else if (arguments.has("project")) {
    const auto years =
        static_cast<int>(arguments.number({"project", "", "", Kind::whole, 0, 1000}));
    write_projection(*printer, table.bands, years,
                     arguments.number({"decay", "", "", Kind::real, 0, unbounded, 0}));
  } else {
    write_programmes(*printer, table.bands, success_of(arguments), levels_of(arguments));
  }
  if (!table.derived.empty()) write_derived_rates(*printer, table.derived);
  printer->finish();
  tell_remarks(remarks);
  return success;
}

}  // namespace

Command mortality_command() {
  return {
      "mortality",
      "TABLE.csv",
      "Predict death rates after malaria control, by Cohen's model.",
      "The table has one row per age_group (0-4, 5-18, 19+), with the shares p0, pf, pb, pi and "
      "the\n"
      "yearly death rates d0, df, db, di of the never infected, fever cases, other infected and\n"
      "people infected in the past. Optional: d, the death rate of all; F, the exogenous decline;\n"
      "population. Given d but none of d0, df and db, it derives them as Cohen did, from the "
      "optional\n"
      "fever_ratio (df / d0) and infection_ratio (db / d0).",
      "fadeout mortality garki.csv --results kankiya.h5",
      {{"success", "S", "all four success coefficients; by default 0, 0.5 and 1 in turn", true},
       {"fever-cure", "S", "s_f: share of fever cases' excess mortality that is prevented"},
       {"infection-cure", "S", "s_b: the same for other infected people; not part of chemotherapy"},
       {"fever-cut", "S", "s_F: fall in the number of fever cases"},
       {"infection-cut", "S", "s_B: fall in the number of other infected people"},
       {"risk-control", "C", "c: share of the lives saved that other causes spare; 1 by default"},
       {"results", "FILE.h5", "take both cuts from each replicate, as 1 - P'/P"},
       {"baseline", "P", "P for --results; by default the run's prevalence before control"},
       {"project", "YEARS", "project five-year cohorts this far beyond eradication"},
       {"decay", "D", "yearly rate at which excess mortality then fades; 0 by default"},
       column_option,
       where_option,
       sheet_option,
       confirm_option,
       format_option},
      mortality};
}

}  // namespace fadeout
