#include "results/stored_study.hpp"

#include <algorithm>

#include "models/registry.hpp"
#include "results/catalogue.hpp"
#include "results/cursor.hpp"
#include "results/hdf5/reader.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

template <class Varied>
std::vector<std::string> keys_of(const Scenario& scenario, const Varied& varied) {
  std::vector<std::string> keys;
  keys.reserve(varied.size());
  for (const auto& one : varied) keys.push_back(scenario.slots[one.slot].key);
  return keys;
}

Scenario scenario_in(const ResultSource& file) {
  Scenario scenario = parse_scenario(file.attribute("scenario"), file.path(), model_schemas());
  const double revision =
      parse_number(file.find_attribute("results_revision").value_or("")).value_or(1);
  scenario.revision = static_cast<int>(std::clamp<double>(revision, 1, latest_revision));
  return scenario;
}

}  // namespace

StoredStudy::StoredStudy(const std::filesystem::path& path)
    : StoredStudy(Hdf5Reader::open_whole(path)) {}

StoredStudy::StoredStudy(std::shared_ptr<const ResultSource> source)
    : source_(std::move(source)),
      file(*source_),
      scenario(scenario_in(file)),
      outputs(model_of(scenario), scenario),
      points(file.numbers("point").size()),
      samples(file.numbers("sample").size()),
      outcome_names(file.texts("outcome")) {
  if (points == 0 || samples == 0 || outcome_names.empty()) {
    reject({file.path()}, "the file is damaged: it has no points");
  }
}

std::vector<std::string> StoredStudy::warnings() const { return stored_lines(file, "warnings"); }

std::vector<std::string> StoredStudy::grid_keys() const { return keys_of(scenario, scenario.grid); }

std::vector<std::string> StoredStudy::uncertain_keys() const {
  return keys_of(scenario, scenario.uncertainty.factors);
}

std::vector<Interval> StoredStudy::intervals(const std::string& name) const {
  Cursor value(file, name);
  Cursor low(file, name + "_low");
  Cursor high(file, name + "_high");
  std::vector<Interval> all;
  all.reserve(points);
  for (std::size_t point = 0; point < points; ++point)
    all.push_back({value[point], low[point], high[point]});
  return all;
}

std::vector<double> StoredStudy::values_at(std::size_t point) const {
  std::vector<double> values = scenario.values;
  for (const Axis& axis : scenario.grid) {
    values[axis.slot] = file.numbers(scenario.slots[axis.slot].key, point, 1)[0];
  }
  for (const Factor& factor : scenario.uncertainty.factors) {
    values[factor.slot] = file.numbers(scenario.slots[factor.slot].key, 0, 1)[0];
  }
  return values;
}

Quantity StoredStudy::outcome(std::size_t index) const {
  const std::string_view name = outcome_names[index];
  const auto known = std::ranges::find(outputs.outcomes, name, &Quantity::name);
  return known != outputs.outcomes.end() ? **known : Quantity{name, name, name, Scale::amount};
}

}  // namespace fadeout
