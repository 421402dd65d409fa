#include "study/fit_tables.hpp"

#include <algorithm>

namespace fadeout {
namespace {

void write_surveys(TableWriter& out, const Fit& result) {
  const std::vector<Survey>& surveys = result.observations.surveys;
  const auto shown_if = [&](auto has) { return std::ranges::any_of(surveys, has) ? "" : "-"; };
  const char* sites = shown_if([](const Survey& one) { return !one.site.empty(); });
  const char* ages = shown_if([](const Survey& one) { return one.age.has_value(); });
  out.begin(
      {"observations",
       {{"site", sites},
        "day",
        {"age_from", ages},
        {"age_to", ages},
        "examined",
        "observed",
        "fitted"},
       result.observations.are_conversions() ? "Share of infants who converted:" : "Prevalence:"});
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    const Survey& one = surveys[i];
    const AgeGroup age = one.age.value_or(AgeGroup{unset, unset});
    out.row({one.site, 1.0 * one.day, age.from, age.to, one.examined, one.prevalence,
             result.predicted[i]});
  }
}

void write_outbreak(TableWriter& out, const Fit& result) {
  const std::vector<Column> columns{"first_day", "last_day", "observed", "fitted"};
  const auto write = [&](const CaseCount& count, double expected) {
    out.row({count.after + 1.0, 1.0 * count.last, count.cases, expected});
  };
  out.begin({"observations", columns, "New cases, each fitted given those before:"});
  for (std::size_t i = 0; i < result.predicted.size(); ++i) {
    write(result.observations.counts[i], result.predicted[i]);
  }
  out.begin({"incubation_intervals", columns, "By incubation interval:"});
  for (const Generation& one : result.generations) write(one.observed, one.expected);
}

}  // namespace

void write_fit(TableWriter& out, const Fit& result) {
  out.begin({"estimates",
             {"key", {"value", "estimate"}, {"low", "95% low"}, "high", {"on_bound", "-"}},
             "",
             Shape::keyed});
  for (const auto& [key, interval, on_bound] : result.estimates) {
    out.row({key, interval.value, interval.low, interval.high, on_bound});
  }
  const bool outbreak = !result.observations.counts.empty();
  (outbreak ? write_outbreak : write_surveys)(out, result);
  out.begin({"",
             {"deviance",
              {"chi_square", "chi-square"},
              {"degrees_of_freedom", "degrees of freedom"},
              {"p_value", outbreak ? "p" : "-"}},
             "",
             Shape::fields});
  out.row({result.deviance, result.chi_square, result.degrees_of_freedom, result.p_value});
}

void write_draws(TableWriter& out, const Fit& result) {
  TableHead head{"draws"};
  for (const Estimate& estimate : result.estimates) head.columns.emplace_back(estimate.key);
  out.begin(std::move(head));
  for (const std::vector<double>& draw : result.draws)
    out.row(std::vector<Cell>(draw.begin(), draw.end()));
}

}  // namespace fadeout
