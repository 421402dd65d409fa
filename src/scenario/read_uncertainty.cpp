#include <algorithm>

#include "scenario/family.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t max_factors = 100;
constexpr Parameter sample_count{"samples", "", "", Kind::whole, 2, 1e7};
constexpr Parameter any_number{"", "", "", Kind::real, -unbounded};
constexpr Parameter positive{"", "", "", Kind::real, 1e-300};

const Names all_arguments{"distribution", "values", "min",  "max",   "mean",  "sd",  "meanlog",
                          "sdlog",        "alpha",  "beta", "shape", "scale", "mode"};

void read_arguments(const Entry& entry, const Parameter& parameter, std::optional<Date> start,
                    Factor& factor) {
  const Family family = factor.family;
  const bool needs_ends =
      family == Family::uniform || family == Family::loguniform || family == Family::triangular;
  for (const std::string& name : family_arguments(family)) {
    const bool is_end = name == "min" || name == "max";
    if (is_end && !needs_ends && !entry.find(name)) {
      factor.arguments.push_back(unset);
      continue;
    }
    const Entry argument = entry.require(name);
    const bool of_key = is_end || name == "mode" || (name == "mean" && !argument.is_number());
    const Parameter& other = name.starts_with("mean") ? any_number : positive;
    factor.arguments.push_back(argument.number(of_key ? parameter : other, start));
  }
  const std::vector<double>& a = factor.arguments;
  if (a[0] >= a[1]) entry.fail("`min` must be below `max`");
  if (family == Family::loguniform && a[0] <= 0) entry.fail("loguniform needs `min` above 0");
  if (family == Family::triangular && (a[2] < a[0] || a[2] > a[1])) {
    entry.fail("`mode` must lie from `min` to `max`");
  }
}

Factor read_factor(const Entry& entry, Scenario& scenario) {
  Factor factor{claim_slot(entry, scenario)};
  const Parameter& parameter = *scenario.slots[factor.slot].parameter;
  if (entry.is_list()) {
    factor.values = entry.numbers(parameter, scenario.start_date);
    return factor;
  }
  if (!entry.is_table()) entry.fail("expected { distribution = ... } or a list of choices");
  factor.family = Family(entry.require("distribution").choice(family_names));
  Names known = family_arguments(factor.family);
  known.emplace_back("distribution");
  if (factor.family == Family::choice) known.emplace_back("values");
  entry.allow_only(known);
  if (factor.family == Family::choice) {
    factor.values = entry.require("values").numbers(parameter, scenario.start_date);
  } else {
    read_arguments(entry, parameter, scenario.start_date, factor);
  }
  return factor;
}

/// Reads a table of draws. Every column that is named after a key becomes a factor.
void read_draws(const std::filesystem::path& path, Scenario& scenario) {
  Names keys;
  for (const Slot& slot : scenario.slots) keys.push_back(slot.key);
  const Csv table = Csv::read(path, keys);
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string& name = table.header()[column];
    const auto key = std::ranges::find_if(keys, [&](const std::string& one) {
      return plain_name(one) == plain_name(name) && table.find(one) == column;
    });
    if (key == keys.end()) {
      if (name.empty()) continue;
      const std::string hint = suggest(name, keys);
      scenario.warnings.push_back(fmt::format("{}: column '{}' is no key and is not used{}",
                                              table.where().text(), name,
                                              hint.ends_with('?') ? "; " + hint : ""));
      continue;
    }
    const auto slot = static_cast<std::size_t>(key - keys.begin());
    if (scenario.is_varied(slot)) reject(table.where(), "'{}' is in the grid too; keep one", *key);
    Factor factor{slot, Family::choice, {}, numbers(table, column)};
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (const auto why = scenario.slots[slot].parameter->objection(factor.values[row])) {
        reject(table.where(row), "{} = {}: {}", *key, number_text(factor.values[row]), *why);
      }
    }
    scenario.slots[slot].where = table.where();
    scenario.uncertainty.factors.push_back(std::move(factor));
  }
}

/// Sets the number of samples from a table of draws: all its rows, or the first `samples`.
void count_draws(const Entry& entry, Scenario& scenario) {
  Uncertainty& uncertainty = scenario.uncertainty;
  const std::size_t rows = uncertainty.factors[0].values.size();
  const auto samples = entry.find("samples");
  uncertainty.samples = samples ? static_cast<std::size_t>(samples->number(sample_count)) : rows;
  if (samples && uncertainty.samples > rows) {
    samples->fail(fmt::format("the table has only {} rows", rows));
  }
  for (Factor& factor : uncertainty.factors) {
    if (factor.values.size() != rows) {
      reject(scenario.slots[factor.slot].where,
             "{}: method = \"table\" needs `file`, or lists of equal length",
             scenario.slots[factor.slot].key);
    }
    factor.values.resize(uncertainty.samples);
  }
  if (uncertainty.samples < 2) entry.fail("a table of draws needs at least 2 rows");
}

}  // namespace

void read_uncertainty(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  entry.allow_only(Names{"method", "samples", "file", "parameters"});
  Uncertainty& uncertainty = scenario.uncertainty;
  uncertainty.method = Method(entry.require("method").choice(method_names));
  const bool table = uncertainty.method == Method::table;
  if (const auto file = entry.find("file")) {
    if (!table) file->fail("a file of draws needs method = \"table\"");
    if (entry.find("parameters")) file->fail("give `file` or [uncertainty.parameters], not both");
    read_draws(scenario.tables.emplace_back(folder / file->text()), scenario);
  } else if (const auto parameters = entry.find("parameters")) {
    for (const Entry& member : parameters->dotted_members(all_arguments)) {
      uncertainty.factors.push_back(read_factor(member, scenario));
    }
  }
  if (uncertainty.factors.empty() || uncertainty.factors.size() > max_factors) {
    entry.fail(fmt::format("expected 1 to {} keys in {}", max_factors,
                           table ? "the table named by `file`" : "[uncertainty.parameters]"));
  }
  if (table) {
    count_draws(entry, scenario);
  } else {
    uncertainty.samples = static_cast<std::size_t>(entry.require("samples").number(sample_count));
  }
}

}  // namespace fadeout
