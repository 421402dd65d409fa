// Runs a scenario of a model of individuals on either kernel, and keeps every figure of every run.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "individuals/planning/planner.hpp"
#include "individuals/start.hpp"
#include "models/imperial/imperial.hpp"
#include "models/imperial/tables.hpp"
#include "models/registry.hpp"
#include "models/vivax/vivax.hpp"
#include "stats/interval.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

// These make the oracles.
namespace fadeout::individuals::imperial {
std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs);
}
namespace fadeout::individuals::vivax {
std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs);
}

namespace fadeout::test {

inline const std::string of_vivax = "model = 'vivax'\n";

/// A scenario is of the Imperial model unless it starts with `of_vivax`.
inline Scenario scenario_with(const std::string& text, const Overrides& overrides = {}) {
  return scenario_of(text.starts_with(of_vivax) ? text : "model = 'imperial'\n" + text, overrides);
}

enum class People : std::uint8_t { by_events, plainly };

/// Each run's value, by a name such as "clinical_cases", or "prevalence 1 on day 20" for the second
/// channel of a series.
using Figures = std::map<std::string, std::vector<double>>;

class FigureRecorder final : public Recorder {
 public:
  FigureRecorder(const OutputSpec& outputs, Figures& figures)
      : outputs_(outputs), figures_(figures) {}

  void record(const Readings& readings) override {
    for (const SeriesChannels& series : outputs_.series) {
      const std::string name = std::string(series.quantity->name) +
                               (series.quantity->by == Breakdown::age ? "_by_age" : "");
      for (std::size_t i = 0; i < series.count; ++i) {
        figures_[fmt::format("{} {} on day {}", name, i, outputs_.days[readings.snapshot])]
            .push_back(readings.values[series.first + i]);
      }
    }
  }

  [[nodiscard]] bool wants_places() const override { return true; }
  void record_places(std::size_t snapshot, std::span<const double> prevalence) override {
    add(fmt::format("prevalence on day {}", outputs_.days[snapshot]), prevalence);
  }
  void conclude_places(std::size_t outcome, std::span<const double> values) override {
    add(outputs_.by_place[outcome].quantity->name, values);
  }

 private:
  void add(std::string_view name, std::span<const double> by_place) {
    for (std::size_t place = 0; by_place.size() > 1 && place < by_place.size(); ++place)
      figures_[fmt::format("{} in place {}", name, place)].push_back(by_place[place]);
  }

  const OutputSpec& outputs_;
  Figures& figures_;
};

inline Figures figures_of(const std::string& text, People kernel, const Overrides& overrides = {}) {
  const Scenario scenario = scenario_with(text, overrides);
  const OutputSpec outputs(model_of(scenario), scenario);
  const std::unique_ptr<System> system =
      (kernel == People::plainly
           ? (text.starts_with(of_vivax) ? individuals::vivax::make_plain_system
                                         : individuals::imperial::make_plain_system)
           : model_of(scenario).make_system)(scenario, outputs);
  system->preflight(scenario.values);
  system->prepare(scenario.values);
  OutcomeTable table(outputs);
  table.reset(scenario.replicates);
  Figures figures;
  FigureRecorder recorder(outputs, figures);
  const std::atomic<bool> stop = false;
  system->run({{scenario.seed}, table.runs(), table, recorder, stop});
  for (std::size_t i = 0; i < outputs.outcomes.size(); ++i)
    figures[std::string(outputs.outcomes[i]->name)].assign(table.column(i).begin(),
                                                           table.column(i).end());
  return figures;
}

inline individuals::Plan plan_of(const std::string& text) {
  const Scenario scenario = scenario_with(text);
  const OutputSpec outputs(model_of(scenario), scenario);

  individuals::Plan plan =
      individuals::Planner(scenario, outputs,
                           text.starts_with(of_vivax) ? individuals::vivax::read_parasite
                                                      : individuals::imperial::read_parasite)
          .make(scenario.values);
  add_starts(plan, nullptr);
  return plan;
}

/// Returns the greatest gap between two samples' distribution functions.
inline double greatest_gap(std::vector<double> one, std::vector<double> other) {
  constexpr double rounding = 1e-9;
  std::ranges::sort(one);
  std::ranges::sort(other);
  const auto share_up_to = [](const std::vector<double>& all, double value) {
    return static_cast<double>(std::ranges::upper_bound(all, value + rounding) - all.begin()) /
           static_cast<double>(all.size());
  };
  double gap = 0;
  for (const std::vector<double>* values : {&one, &other}) {
    for (const double value : *values)
      gap = std::max(gap, std::abs(share_up_to(one, value) - share_up_to(other, value)));
  }
  return gap;
}

/// Each bound is passed by chance about once in 10^6 checks. The event kernel is quick, so it gets
/// four times the runs.
inline void check_kernels_agree(const std::string& text, int runs) {
  const Figures plain = figures_of(text, People::plainly, {fmt::format("replicates={}", runs)});
  const Figures events =
      figures_of(text, People::by_events, {fmt::format("replicates={}", 4 * runs)});
  REQUIRE(plain.size() == events.size());
  for (const auto& [name, expected] : plain) {
    CAPTURE(name);
    const std::vector<double>& found = events.at(name);
    const double factor = std::sqrt(1.25 / runs);
    REQUIRE(greatest_gap(expected, found) < 2.7 * factor);
    const double deviation =
        std::sqrt(std::max(mean_of(expected).variance(), mean_of(found).variance()));
    REQUIRE(mean_of(found).mean() ==
            within(4.9 * factor * deviation + 1e-9, mean_of(expected).mean()));
  }
}

}  // namespace fadeout::test
