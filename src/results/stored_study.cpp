#include "results/stored_study.hpp"

#include <algorithm>

#include "models/registry.hpp"
#include "results/catalogue.hpp"
#include "results/cursor.hpp"
#include "results/hdf5/reader.hpp"
#include "results/posterior_file.hpp"
#include "results/solution.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::shared_ptr<const ResultSource> unless_without_runs(std::shared_ptr<const ResultSource> file) {
  if (is_solution(*file) || is_posterior(*file)) {
    reject({file->path()},
           "this file is from `fadeout {}`, and has no runs; give one from `fadeout run`",
           is_solution(*file) ? "solve" : "fit");
  }
  return file;
}

/// Empties the lists of [movement] in a resolved scenario. They can be millions long.
std::string without_links(std::string text) {
  const std::size_t table = text.find("\n[movement]\n");
  const std::size_t first = text.find("\nfrom = [", table);
  const std::size_t end = text.find("]\n", text.find("\nshare = [", first));
  if (end != std::string::npos && first < text.find("\n\n", table))
    text.replace(first, end - first, "\nfrom = []\nto = []\nshare = [");
  return text;
}

}  // namespace

Scenario scenario_in(const ResultSource& file, bool with_links) {
  std::string text = file.attribute("scenario");
  if (!with_links) text = without_links(std::move(text));
  Scenario scenario = parse_stored_scenario(text, file.path(), model_schemas());
  const double revision =
      parse_number(file.find_attribute("results_revision").value_or("")).value_or(1);
  scenario.revision = static_cast<int>(std::clamp<double>(revision, 1, latest_revision));
  return scenario;
}

std::vector<Interval> intervals_in(const ResultSource& file, const std::string& name,
                                   std::size_t count) {
  const std::vector<double> value = file.numbers(name, 0, count);
  const std::vector<double> low = file.numbers(name + "_low", 0, count);
  const std::vector<double> high = file.numbers(name + "_high", 0, count);
  std::vector<Interval> all(count);
  for (std::size_t i = 0; i < count; ++i) all[i] = {value[i], low[i], high[i]};
  return all;
}

StoredStudy::StoredStudy(const std::filesystem::path& path)
    : StoredStudy(Hdf5Reader::open_whole(path)) {}

StoredStudy::StoredStudy(std::shared_ptr<const ResultSource> source)
    : source_(unless_without_runs(std::move(source))),
      file(*source_),
      scenario(scenario_in(file, false)),
      outputs(model_of(scenario), scenario),
      layout(scenario),
      points(file.numbers("point").size()),
      samples(file.numbers("sample").size()),
      outcome_names(file.texts("outcome")) {
  if (points != layout.size() || samples == 0 || outcome_names.empty()) {
    reject({file.path()}, "the file is damaged: it lacks points");
  }
}

std::vector<std::string> StoredStudy::warnings() const { return stored_lines(file, "warnings"); }

std::optional<std::size_t> StoredStudy::defined_outcome(std::string_view name) const {
  const auto index =
      static_cast<std::size_t>(std::ranges::find(outcome_names, name) - outcome_names.begin());
  const std::optional<std::size_t> known = outputs.outcome_named(name);
  if (index == outcome_names.size() || (known && !is_stochastic() && outputs.needs_chance(*known)))
    return std::nullopt;
  return index;
}

std::vector<Interval> StoredStudy::estimates(std::size_t outcome) const {
  if (file.has(outcome_names[outcome] + "_low")) return intervals(outcome_names[outcome]);
  Cursor means(file, "outcome_mean");
  std::vector<Interval> all(points);
  for (std::size_t point = 0; point < points; ++point)
    all[point].value = means[point * outcome_names.size() + outcome];
  return all;
}

std::vector<std::string> StoredStudy::uncertain_keys() const {
  std::vector<std::string> keys;
  keys.reserve(scenario.uncertainty.keys.size());
  for (const UncertainKey& uncertain : scenario.uncertainty.keys)
    keys.push_back(scenario.slots[uncertain.slot].key);
  return keys;
}

std::vector<Interval> StoredStudy::intervals(const std::string& name) const {
  return intervals_in(file, name, points);
}

std::vector<double> StoredStudy::values_at(std::size_t point) const {
  std::vector<double> values = scenario.values;
  layout.apply(point, values);
  for (const UncertainKey& uncertain : scenario.uncertainty.keys) {
    values[uncertain.slot] = file.numbers(scenario.slots[uncertain.slot].key, 0, 1)[0];
  }
  layout.switch_off(point, values);
  return values;
}

Quantity StoredStudy::outcome(std::size_t index) const {
  const std::string_view name = outcome_names[index];
  const Quantity* known = outputs.find(name);
  return known != nullptr ? *known : Quantity{name, name, name, Scale::amount};
}

}  // namespace fadeout
