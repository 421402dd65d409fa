// Runs a scenario of the Imperial model on either kernel, and keeps every figure of every run.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "imperial/plain/village.hpp"
#include "models/imperial/planning/planner.hpp"
#include "models/imperial/start.hpp"
#include "models/registry.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {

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
    add(place_outcomes[outcome].quantity->name, values);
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
  const Scenario scenario = scenario_of("model = 'imperial'\n" + text, overrides);
  const OutputSpec outputs(model_of(scenario), scenario);
  const std::unique_ptr<System> system =
      (kernel == People::plainly ? imperial::make_plain_system : model_of(scenario).make_system)(
          scenario, outputs);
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

inline imperial::Plan plan_of(const std::string& text) {
  const Scenario scenario = scenario_of("model = 'imperial'\n" + text);
  const OutputSpec outputs(model_of(scenario), scenario);

  imperial::Plan plan = imperial::Planner(scenario, outputs).make(scenario.values);
  add_starts(plan, nullptr);
  return plan;
}

}  // namespace fadeout::test
