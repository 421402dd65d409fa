#include "analysis/stored_study.hpp"
#include "cli/commands.hpp"
#include "field/impact.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

constexpr double per = 1000;

/// An age band, or everyone.
struct Group {
  std::string name;
  double population;
  std::function<double(const Success&)> death_rate;
  double eradicated;
};

std::vector<Group> groups_of(const std::vector<AgeBand>& bands) {
  std::vector<Group> groups;
  Group all{"all", 0, [&](const Success& success) { return crude_death_rate(bands, success); }, 0};
  for (const AgeBand& band : bands) {
    groups.push_back({band.name, band.population,
                      [&](const Success& success) { return death_rate(band, success); },
                      band.death_rate.never});
    all.population += band.population;
    all.eradicated += band.population * band.death_rate.never;
  }
  all.eradicated /= all.population;
  if (all.population > 0) groups.push_back(all);
  return groups;
}

double share_option(const Arguments& arguments, std::string_view name, double fallback) {
  return arguments.number({name, "", "", Kind::real, 0, 1, fallback});
}

/// The options, with `level` for the coefficients that they leave open.
Success success_of(const Arguments& arguments, double level) {
  return {
      share_option(arguments, "fever-cure", level),
      share_option(arguments, "infection-cure", level), share_option(arguments, "fever-cut", level),
      share_option(arguments, "infection-cut", level), share_option(arguments, "risk-control", 1)};
}

Column averted_column(const std::vector<Group>& groups) {
  return {"deaths_averted", is_set(groups[0].population) ? "averted a year" : "-"};
}

void print_programmes(Printer& printer, const Arguments& arguments,
                      const std::vector<Group>& groups) {
  std::vector<double> levels;
  for (const std::string& text : arguments.texts("success")) {
    levels.push_back(parse_number(text).value_or(unset));
    if (const auto why = Parameter{"", "", "", Kind::real, 0, 1}.objection(levels.back())) {
      reject({"--success"}, "found '{}'; {}", text, *why);
    }
  }
  if (levels.empty()) levels = {0, 0.5, 1};
  printer.begin({"programmes",
                 {"age_group",
                  "programme",
                  "success",
                  {"death_rate", "death rate"},
                  {"death_rate_c1", "c = 1"},
                  {"death_rate_c0", "c = 0"},
                  {"averted_per_1000", "averted per 1,000"},
                  averted_column(groups)}});
  for (const Group& group : groups) {
    const auto print = [&](const char* programme, double level, const auto& rate_at) {
      const double rate = rate_at(success_of(arguments, 0).risk_control);
      const double averted = group.death_rate({}) - rate;
      printer.row({group.name, programme, level, rate, rate_at(1), rate_at(0), per * averted,
                   group.population * averted});
    };
    const auto under = [&](Success success) {
      return [&group, success](double risk_control) {
        Success own = success;
        own.risk_control = risk_control;
        return group.death_rate(own);
      };
    };
    for (const double level : levels) {
      print("chemotherapy", level, under({success_of(arguments, level).fever_cure}));
    }
    for (const double level : levels)
      print("multifaceted", level, under(success_of(arguments, level)));
    print("eradication", 1, [&](double) { return group.eradicated; });
  }
}

void print_projection(Printer& printer, const Arguments& arguments, const MortalityTable& table) {
  const auto years = static_cast<int>(arguments.number({"project", "", "", Kind::whole, 0, 1000}));
  const double decay = arguments.number({"decay", "", "", Kind::real, 0, unbounded, 0});
  const std::vector<Projected> rows = project(table.bands, years, decay);
  printer.begin(
      {"projection", {"year", "age_from", "age_to", "previously_infected", "death_rate"}});
  for (const auto& [year, age, share, rate] : rows)
    printer.row({1.0 * year, 1.0 * age, age + 5.0, share, rate});
}

void print_policies(Printer& printer, const Arguments& arguments, const MortalityTable& table,
                    const StoredStudy& study) {
  const std::vector<Group> groups = groups_of(table.bands);
  const ImpactReader reader(study.file, study.scenario, table.bands, success_of(arguments, 0),
                            arguments.number({"baseline", "", "", Kind::real, 1e-9, 1}));
  TableHead head{"policies", {"point"}};
  for (const std::string& key : study.grid_keys()) head.columns.emplace_back(key);
  const char* counted = is_set(groups[0].population) ? "" : "-";
  head.columns.insert(head.columns.end(),
                      {"age_group",
                       "success",
                       {"success_low", "-"},
                       {"success_high", "-"},
                       {"death_rate", "death rate"},
                       {"death_rate_low", "95% low"},
                       {"death_rate_high", "high"},
                       {"death_rate_q0.025", "-"},
                       {"death_rate_q0.975", "-"},
                       {"averted_per_1000", "averted per 1,000"},
                       {"averted_per_1000_low", "95% low"},
                       {"averted_per_1000_high", "high"},
                       averted_column(groups),
                       {"deaths_averted_low", *counted == 0 ? "95% low" : counted},
                       {"deaths_averted_high", *counted == 0 ? "high" : counted}});
  if (reader.mixes_seasons(study.values_at(0))) {
    tell(
        "warning: the run ends in another season than it starts in, so the season counts as "
        "success or failure; run whole years, or give --baseline");
  }
  bool rises = false;
  for (std::size_t point = 0; point < study.points; ++point) {
    const Impact impact = reader.at(point);
    if (impact.success.mean.high < 0 && !std::exchange(rises, true)) {
      tell(
          fmt::format("warning: at point {}, prevalence ends above P, so success is negative and "
                      "deaths are added",
                      point));
    }
    if (point == 0) printer.begin(head);
    const std::vector<double> values = study.values_at(point);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      std::vector<Cell> cells{count_cell(point)};
      for (const Axis& axis : study.scenario.grid) cells.emplace_back(values[axis.slot]);
      const Interval& success = impact.success.mean;
      const auto& [rate, low, high] = impact.death_rates[i];
      cells.insert(cells.end(), {groups[i].name, success.value, success.low, success.high,
                                 rate.value, rate.low, rate.high, low, high});
      const double before = groups[i].death_rate({});
      for (const double people : {per, groups[i].population}) {
        for (const double after : {rate.value, rate.high, rate.low})
          cells.emplace_back(people * (before - after));
      }
      printer.row(cells);
    }
  }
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
  const MortalityTable table = read_mortality(arguments.operands()[0]);
  for (const std::string& warning : table.warnings) tell("warning: " + warning);
  if (const std::optional<std::string> results = arguments.text("results")) {
    print_policies(*printer, arguments, table, StoredStudy(*results));
  } else if (arguments.has("project")) {
    print_projection(*printer, arguments, table);
  } else {
    print_programmes(*printer, arguments, groups_of(table.bands));
  }
  printer->finish();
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
      "population.",
      "fadeout mortality garki.csv --results kankiya.h5",
      {{"success", "S", "all four success coefficients; by default 0, 0.5 and 1 in turn", true},
       {"fever-cure", "S", "s_f: share of fever cases' excess mortality that is prevented"},
       {"infection-cure", "S", "s_b: the same for other infected people"},
       {"fever-cut", "S", "s_F: fall in the number of fever cases"},
       {"infection-cut", "S", "s_B: fall in the number of other infected people"},
       {"risk-control", "C", "c: share of the lives saved that other causes spare; 1 by default"},
       {"results", "FILE.h5", "take both cuts from each replicate, as 1 - P'/P"},
       {"baseline", "P", "P for --results; by default the run's prevalence before control"},
       {"project", "YEARS", "project five-year cohorts this far beyond eradication"},
       {"decay", "D", "yearly rate at which excess mortality then fades; 0 by default"},
       format_option},
      mortality};
}

}  // namespace fadeout
