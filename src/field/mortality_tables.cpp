#include "field/mortality_tables.hpp"

#include <functional>
#include <utility>

#include "field/impact.hpp"
#include "results/point_labels.hpp"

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

Success with_level(Success success, double level) {
  for (double* one :
       {&success.fever_cure, &success.infection_cure, &success.fever_cut, &success.infection_cut}) {
    if (!is_set(*one)) *one = level;
  }
  return success;
}

Column averted_column(const std::vector<Group>& groups) {
  return {"deaths_averted", is_set(groups[0].population) ? "averted a year" : "-"};
}

}  // namespace

void write_programmes(TableWriter& out, const std::vector<AgeBand>& bands, const Success& given,
                      std::span<const double> levels) {
  const std::vector<Group> groups = groups_of(bands);
  out.begin({"programmes",
             {"age_group",
              "programme",
              "success",
              {"death_rate", "death rate"},
              {"death_rate_c1", "c = 1"},
              {"death_rate_c0", "c = 0"},
              {"averted_per_1000", "averted per 1,000"},
              averted_column(groups)}});
  for (const Group& group : groups) {
    const auto add_row = [&](const char* programme, double level, const auto& rate_at) {
      const double rate = rate_at(given.risk_control);
      const double averted = group.death_rate({}) - rate;
      out.row({group.name, programme, level, rate, rate_at(1), rate_at(0), per * averted,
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
      add_row("chemotherapy", level, under({with_level(given, level).fever_cure}));
    }
    for (const double level : levels)
      add_row("multifaceted", level, under(with_level(given, level)));
    add_row("eradication", 1, [&](double) { return group.eradicated; });
  }
}

void write_projection(TableWriter& out, const std::vector<AgeBand>& bands, int years,
                      double decay) {
  const std::vector<Projected> rows = project(bands, years, decay);
  out.begin({"projection", {"year", "age_from", "age_to", "previously_infected", "death_rate"}});
  for (const auto& [year, age, share, rate] : rows)
    out.row({1.0 * year, 1.0 * age, age + 5.0, share, rate});
}

std::vector<std::string> write_policies(TableWriter& out, const std::vector<AgeBand>& bands,
                                        const Success& given, const StoredStudy& study,
                                        double baseline) {
  const std::vector<Group> groups = groups_of(bands);
  const ImpactReader reader(study, bands, with_level(given, 0), baseline);
  std::vector<std::string> warnings;
  TableHead head{"policies", {"point"}};
  const PointLabels labels(study.scenario);
  head.columns.insert(head.columns.end(), labels.columns().begin(), labels.columns().end());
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
    warnings.emplace_back(
        "the run ends in another season than it starts in, so the season counts as "
        "success or failure; run whole years, or give --baseline");
  }
  bool rises = false;
  for (std::size_t point = 0; point < study.points; ++point) {
    const Impact impact = reader.at(point);
    if (impact.success.mean.high < 0 && !std::exchange(rises, true)) {
      warnings.emplace_back(
          fmt::format("at point {}, prevalence ends above P, so success is negative and "
                      "deaths are added",
                      point));
    }
    if (point == 0) out.begin(head);

    for (std::size_t i = 0; i < groups.size(); ++i) {
      std::vector<Cell> cells{count_cell(point)};
      labels.append(point, cells);
      const Interval& success = impact.success.mean;
      const auto& [rate, low, high] = impact.death_rates[i];
      cells.insert(cells.end(), {groups[i].name, success.value, success.low, success.high,
                                 rate.value, rate.low, rate.high, low, high});
      const double before = groups[i].death_rate({});
      for (const double people : {per, groups[i].population}) {
        for (const double after : {rate.value, rate.high, rate.low})
          cells.emplace_back(people * (before - after));
      }
      out.row(cells);
    }
  }
  return warnings;
}

}  // namespace fadeout
