#include <cmath>
#include <iterator>

#include "scenario/burden.hpp"
#include "scenario/family.hpp"
#include "scenario/load.hpp"
#include "scenario/posterior.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

template <class Range, class Spell>
std::string list_of(const Range& values, Spell spell) {
  std::string text = "[";
  std::size_t line = 0;
  for (const auto& value : values) {
    if (text.size() > 1) text += text.size() - line > 70 ? ",\n  " : ", ";
    if (text.ends_with("\n  ")) line = text.size();
    text += spell(value);
  }
  return text + ']';
}

std::string distribution_text(const UncertainKey& uncertain) {
  std::string text =
      "{ distribution = " + toml_string(family_names[static_cast<std::size_t>(uncertain.family)]);
  if (uncertain.family == Family::choice)
    text += ", values = " + list_of(uncertain.values, toml_number);
  const std::vector<std::string> names = family_arguments(uncertain.family);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const double value = uncertain.arguments[i];
    if (is_set(value)) text += fmt::format(", {} = {}", names[i], toml_number(value));
  }
  return text + " }";
}

std::string bayesian_fit_text(const Scenario& scenario) {
  const FitRequest& fit = scenario.fit.value();
  std::string text =
      counting_text(scenario) +
      fmt::format("observations = ''\nmethod = 'bayesian'\nsamples = {}\n", fit.samples);
  if (fit.particles > 0) text += fmt::format("particles = {}\n", fit.particles);
  text += "\n[fit.parameters]\n";
  for (const FittedKey& key : fit.keys) {
    text += fmt::format("{} = {}\n", toml_string(scenario.slots[key.slot].key),
                        distribution_text(key.prior));
  }
  return text;
}

class Writer {
 public:
  explicit Writer(const Scenario& scenario) : s_(scenario) {}

  std::string text() && {
    if (!s_.title.empty()) put("title", toml_string(s_.title));
    put("model", toml_string(s_.schema->model));
    put("kernel", toml_string(kernel_names[static_cast<std::size_t>(s_.kernel)]));
    numbers(s_.top);
    if (const std::optional<StartDate>& start = s_.start_date) {
      start->has_leap_days() ? put("start_date", iso_text(start->date()))
                             : put("start_year", std::to_string(start->year()));
    }
    put("days", std::to_string(s_.days));
    put("replicates", std::to_string(s_.replicates));
    const std::string seed = std::to_string(s_.seed);
    put("seed", s_.seed >> 63 == 0 ? seed : toml_string(seed));
    if (!s_.site.empty()) put("site", toml_string(s_.site));
    open("[parameters]");
    numbers(s_.parameters);
    product_of(s_.parameters);
    open("[initial]");
    if (s_.equilibrium) put("equilibrium", "true");
    numbers(s_.initial);
    numbers(s_.burn_in);
    for (const Product& product : s_.products)
      named(fmt::format("[[{}]]", product.kind->table), product);
    for (const Section& vector : s_.vectors) named("[[vector]]", vector);
    for (const Season& season : s_.seasons) {
      named("[[season]]", season);
      for (std::size_t i = 0; i < s_.vectors.size(); ++i)
        numbers(season.species[i], toml_string(s_.vectors[i].name) + '.');
      numbers(season.movement, "movement.");
    }
    for (const Place& one : s_.places) place(one);
    if (s_.has_movement()) movement();
    for (const Series& one : s_.series) series(one);
    for (const Intervention& one : s_.interventions) intervention(one);
    if (s_.calibrates()) open("[calibrate]");
    numbers(s_.calibration);
    rows(s_.calibration, columns::of_surveys);
    if (s_.demography.table.exists()) open("[demography]");
    rows(s_.demography, columns::of_demography);
    if (s_.has_burden()) burden();
    if (!s_.districts.names.empty()) {
      open("[points]");
      put("name", list_of(s_.districts.names, toml_string));
      axes(s_.districts.columns);
    }
    for (const Strategy& strategy : s_.strategies) {
      open("[[strategy]]");
      put("name", toml_string(strategy.name));
      for (const auto& [slot, value] : strategy.values) put(key(slot), spelt(slot, value));
    }
    if (!s_.grid.empty()) open("[grid]");
    axes(s_.grid);
    if (!s_.uncertainty.keys.empty() || s_.uncertainty.sampling == Sampling::posterior)
      uncertainty();
    settings();
    return std::move(out_);
  }

 private:
  void open(std::string_view header) { out_ += fmt::format("\n{}\n", header); }
  void put(std::string_view key, std::string_view value) {
    out_ += fmt::format("{} = {}\n", key, value);
  }
  [[nodiscard]] std::string key(std::size_t slot) const { return toml_string(s_.slots[slot].key); }

  [[nodiscard]] std::string spelt(std::size_t slot, double value) const {
    return s_.names_product(slot) ? toml_string(s_.value_text(slot, value)) : toml_number(value);
  }

  void numbers(const Section& section, const std::string& prefix = "") {
    for (const Parameter* parameter : section.parameters) {
      const double value = section.given(s_.values, *parameter);
      if (is_set(value) && parameter->kind != Kind::product)
        put(prefix + std::string(parameter->key), toml_number(value));
    }
  }

  void lists(const Section& section, const std::string& prefix = "") {
    for (const Parameter* parameter : section.parameters) {
      const std::span<const double> values = section.list(s_.values, *parameter);
      if (!values.empty()) put(prefix + std::string(parameter->key), list_of(values, toml_number));
    }
  }

  void rows(const Section& section, std::span<const std::string> header) {
    if (section.table.exists()) out_ += rows_text(section.table, header, s_);
  }

  void rounds(const Intervention& one) {
    std::vector<std::string> header{"day"};
    const auto add = [&](const Section& section) {
      for (const auto& [slot, column] : section.columns) {
        header.resize(std::max(header.size(), column + 1));
        header[column] = s_.slots[slot].key.substr(one.name.size() + 1);
      }
    };
    add(one);
    std::ranges::for_each(one.by_species, add);
    rows(one, header);
  }

  void product_of(const Section& section) {
    for (std::size_t slot = section.first_slot; section.holds(slot); ++slot) {
      if (s_.names_product(slot) && is_set(s_.values[slot]))
        put(s_.slots[slot].parameter->key, spelt(slot, s_.values[slot]));
    }
  }

  void axes(std::span<const Axis> all) {
    for (const Axis& axis : all) {
      put(key(axis.slot),
          list_of(axis.values, [&](double value) { return spelt(axis.slot, value); }));
    }
  }

  void named(std::string_view header, const Section& section) {
    open(header);
    put("name", toml_string(section.name));
    numbers(section);
  }

  [[nodiscard]] std::string name_of(std::size_t place) const {
    return toml_string(s_.places[place].name);
  }

  void place(const Place& one) {
    open("[[place]]");
    put("name", toml_string(one.name));
    if (is_set(one.latitude)) {
      put("latitude", toml_number(one.latitude));
      put("longitude", toml_number(one.longitude));
    }
    for (const auto& [shared, own] : one.own_slots) {
      if (is_set(s_.values[own])) put(key(shared), spelt(own, s_.values[own]));
    }
  }

  void movement() {
    const Movement& own = s_.movement;
    open("[movement]");
    numbers(own);
    if (own.is_gravity) {
      put("model", "\"gravity\"");
      if (own.nearest > 0) put("nearest", std::to_string(own.nearest));
      return;
    }
    put("from", list_of(own.links, [&](const Link& link) { return name_of(link.from); }));
    put("to", list_of(own.links, [&](const Link& link) { return name_of(link.to); }));
    put("share", list_of(own.links, [](const Link& link) { return toml_number(link.share); }));
  }

  void series(const Series& one) {
    named("[[series]]", one);
    put("parameter", one.place
                         ? toml_string(s_.places[*one.place].name + '.' + s_.slots[one.target].key)
                         : key(one.target));
    if (!one.site.empty()) put("site", toml_string(one.site));
    put("interpolation", one.curve.step ? "\"step\"" : "\"linear\"");
    if (one.curve.period > 0) put("period", toml_number(one.curve.period));
    if (one.table.exists()) return rows(one, columns::of_series);
    put("days", list_of(one.curve.days, toml_number));
    put("values", list_of(one.curve.values, toml_number));
  }

  void intervention(const Intervention& one) {
    named("[[intervention]]", one);
    put("type", toml_string(one.type));
    if (one.species) put("species", toml_string(s_.vectors[*one.species].name));
    if (!one.places.empty())
      put("places", list_of(one.places, [&](std::size_t place) { return name_of(place); }));
    if (!one.on.empty()) put("on", list_of(one.on, toml_number));
    lists(one);
    product_of(one);
    rounds(one);
    for (std::size_t i = 0; i < one.by_species.size(); ++i) {
      const std::string prefix = toml_string(s_.vectors[i].name) + '.';
      numbers(one.by_species[i], prefix);
      lists(one.by_species[i], prefix);
    }
  }

  void burden() {
    const Burden& own = s_.burden;
    open("[burden]");
    put("start", std::to_string(own.first_day));
    if (own.last_day < s_.days) put("end", std::to_string(own.last_day));
    if (!own.currency.empty()) put("currency", toml_string(own.currency));
    numbers(own);
    rows(own, columns::of_people);
    if (s_.life_table.table.exists()) open("[burden.life_table]");
    rows(s_.life_table, columns::of_life_table);
  }

  void uncertainty() {
    open("[uncertainty]");
    put("method", toml_string(sampling_names[static_cast<std::size_t>(s_.uncertainty.sampling)]));
    const Uncertainty& own = s_.uncertainty;
    if (own.samples > 0) put("samples", std::to_string(own.samples));
    if (!own.posterior && !own.file.empty()) put("file", toml_string(own.file.string()));
    if (own.keys.size() > own.posterior_keys) open("[uncertainty.parameters]");
    for (const UncertainKey& uncertain : std::span(own.keys).subspan(own.posterior_keys)) {
      put(key(uncertain.slot), uncertain.family == Family::choice
                                   ? list_of(uncertain.values, toml_number)
                                   : distribution_text(uncertain));
    }
    if (own.posterior) out_ += posterior_text(*own.posterior);
    if (!s_.uncertainty.groups.empty()) open("[uncertainty.groups]");
    for (const KeyGroup& group : s_.uncertainty.groups)
      put(toml_string(group.name),
          list_of(group.slots, [&](std::size_t slot) { return key(slot); }));
  }

  void settings() {
    const Estimator& estimator = s_.estimator;
    if (estimator.splitting || estimator.precision > 0 || !estimator.outcome.empty())
      open("[estimator]");
    if (!estimator.outcome.empty()) put("outcome", toml_string(estimator.outcome));
    if (estimator.precision > 0) put("precision", toml_number(estimator.precision));
    if (estimator.splitting) {
      put("method", "\"splitting\"");
      put("particles", std::to_string(estimator.particles));
    }
    const Output& output = s_.output;
    open("[output]");
    put("every", std::to_string(output.every));
    put("quantiles", list_of(output.quantiles, toml_number));
    put("trajectories", std::to_string(output.trajectories));
    put("replicates", output.replicates ? "true" : "false");
    if (output.covert) put("covert", "true");
    if (output.elimination_days) put("elimination_days", std::to_string(*output.elimination_days));
    if (output.compression > 0) put("compression", std::to_string(output.compression));
    if (!output.age_groups.empty()) {
      put("age_groups", list_of(output.age_groups, [](const AgeGroup& group) {
            return fmt::format("[{}, {}]", toml_number(group.from), toml_number(group.to));
          }));
    }
  }

  const Scenario& s_;
  std::string out_;
};

}  // namespace

std::string resolved_text(const Scenario& scenario) { return Writer(scenario).text(); }

std::string confirm_text(const Scenario& scenario) {
  const std::vector<std::string>& keys = scenario.remarks.confirmed;
  return keys.empty() ? "" : fmt::format("confirm = {}\n", list_of(keys, toml_string));
}

std::string counting_text(const Scenario& scenario) {
  if (!scenario.fit) return "";
  const Section& counting = scenario.fit->counting;
  std::string text = fmt::format("\n[fit]\nsurveys_before_rounds = {}\n",
                                 scenario.fit->surveys_before_rounds.value_or(false));
  for (const Parameter* key : counting.parameters) {
    if (const double value = counting.given(scenario.values, *key); is_set(value))
      text += fmt::format("{} = {}\n", key->key, toml_number(value));
  }
  return text;
}

std::string fit_text(const Scenario& scenario) {
  if (!scenario.fit || scenario.fit->keys.empty()) return "";
  if (scenario.fit->is_bayesian) return bayesian_fit_text(scenario);
  std::string text =
      fmt::format("\n[fit]\nobservations = ''\nobjective = '{}'\n\n[fit.parameters]\n",
                  scenario.fit->chi_square ? "chi_square" : "likelihood");
  for (const FittedKey& key : scenario.fit->keys) {
    text +=
        fmt::format("{} = {{ min = {}, max = {} }}\n", toml_string(scenario.slots[key.slot].key),
                    toml_number(key.min), toml_number(key.max));
  }
  return text;
}

std::string solve_text(const Scenario& scenario) {
  if (!scenario.solve) return "";
  const SolveRequest& solve = *scenario.solve;
  return fmt::format(
      "\n[solve]\nkey = {}\nmin = {}\nmax = {}\noutcome = {}\ntarget = {}\n{}",
      toml_string(scenario.slots[solve.slot].key), toml_number(solve.min), toml_number(solve.max),
      toml_string(solve.outcome), toml_number(solve.target),
      is_set(solve.tolerance) ? "tolerance = " + toml_number(solve.tolerance) + '\n' : "");
}

std::string without_compression(std::string resolved) {
  const std::size_t line = resolved.find("\ncompression = ", resolved.rfind("\n[output]\n"));
  if (line != std::string::npos) resolved.erase(line, resolved.find('\n', line + 1) - line);
  return resolved;
}

}  // namespace fadeout
