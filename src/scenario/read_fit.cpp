// Reads the table [fit].
#include <algorithm>

#include "scenario/family.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter posterior_samples{"samples", "", "", Kind::whole, 32, 1 << 20};
constexpr Parameter filter_particles{"particles", "", "", Kind::whole, 1, 1 << 20};

void add_fitted_key(const Entry& range, Scenario& scenario, FitRequest& fit) {
  const std::size_t slot = claim_slot(range, scenario);
  const Parameter& parameter = *scenario.slots[slot].parameter;
  FittedKey key{slot};
  if (range.is_table() && range.find("distribution")) {
    if (!fit.is_bayesian)
      range.fail("a prior needs method = \"bayesian\" under [fit]; or give only `min` and `max`");
    key.prior = read_distribution(range, slot, scenario);
  } else {
    range.allow_only(Names{"min", "max"});
    key.min = range.require("min").number(parameter, scenario.start_date);
    key.max = range.require("max").number(parameter, scenario.start_date);
    if (key.min >= key.max) range.fail("`min` must be below `max`");
    key.prior = {
        slot, key.is_logarithmic() ? Family::loguniform : Family::uniform, {key.min, key.max}};
  }
  if (fit.is_bayesian && parameter.kind == Kind::product) range.fail(only_named);
  if (std::ranges::count(fit.keys, slot, &FittedKey::slot) > 0) {
    range.fail("this key is fitted twice; keep one");
  }
  fit.keys.push_back(key);
}

/// A table is a name, or has the name as its `file` beside choices of its own.
ObservationSource read_source(const Entry& table, const Entry& fit,
                              const std::filesystem::path& folder, Scenario& scenario) {
  Names known = table_file_keys;
  known.emplace_back("cumulative");
  if (table.is_table()) table.allow_only(known);
  for (const std::string& key : table.is_table() ? known : Names{}) {
    if (const auto stray = fit.find(key))
      stray->fail("a table of `observations` has choices of its own, so give this one there too");
  }
  const Entry& choices = table.is_table() ? table : fit;
  const std::string name = table.is_table() ? table.require("file").text() : table.text();
  ObservationSource source{scenario.tables.emplace_back(folder / name),
                           read_table_choices(choices, scenario)};
  if (scenario.tables_in_memory.contains(name))
    source.choices.text = scenario.tables_in_memory.at(name);
  if (const auto e = choices.find("cumulative")) source.is_cumulative = e->flag();
  return source;
}

void read_method(const Entry& entry, const Scenario& scenario, FitRequest& fit) {
  const auto method = entry.find("method");
  fit.is_bayesian = method ? method->choice(Names{"likelihood", "bayesian"}) == 1
                           : !scenario.schema->capabilities.has(Capability::fit);
  if (const auto e = entry.find("objective"))
    fit.chi_square = e->choice(Names{"likelihood", "chi_square"}) == 1;
  if (const auto e = entry.find("samples")) fit.samples = e->size(posterior_samples);
  if (const auto e = entry.find("particles")) fit.particles = e->size(filter_particles);
  if (fit.is_bayesian || !entry.find("observations")) return;
  for (const char* key : {"samples", "particles", "drift", "survey_overdispersion"}) {
    if (const auto e = entry.find(key)) e->fail("this needs method = \"bayesian\" under [fit]");
  }
  if (fit.sources.size() > 1)
    entry.require("observations").fail("several tables need method = \"bayesian\" under [fit]");
}

}  // namespace

void read_fit(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  entry.allow_only(Names{"method", "observations", "columns", "where", "sheet", "date_order",
                         "cumulative", "surveys_before_rounds", "reporting", "overdispersion",
                         "survey_overdispersion", "drift", "objective", "samples", "particles",
                         "parameters"});
  FitRequest fit{entry.where()};
  // Without keys to fit, the table only says how `fadeout track` is to count.
  const bool only_counts =
      !entry.members().empty() && !entry.find("parameters") && !entry.find("observations");
  if (!only_counts) {
    for (const Entry& table : entry.require("observations").list())
      fit.sources.push_back(read_source(table, entry, folder, scenario));
    if (fit.sources.empty()) entry.require("observations").fail("expected at least one table");
  }
  read_method(entry, scenario, fit);
  if (const auto e = entry.find("surveys_before_rounds")) fit.surveys_before_rounds = e->flag();

  // The keys for counting are a number, or a range to fit here or under [fit.parameters].
  std::vector<Entry> ranges;
  if (const auto e = entry.find("parameters")) ranges = e->dotted_members(distribution_keys);
  fit.counting = {
      "fit", entry.where(), {&keys::reporting, &keys::overdispersion}, scenario.slots.size()};
  // The number of slots is a part of the name of a likelihood fit's journal.
  if (fit.is_bayesian || only_counts) {
    fit.counting.parameters.push_back(&keys::survey_overdispersion);
    fit.counting.parameters.push_back(&keys::drift);
  }
  for (const Parameter* parameter : fit.counting.parameters) {
    const std::string key(parameter->key);
    const auto given = entry.find(key);
    scenario.slots.push_back({"fit." + key, parameter, given.value_or(entry).where()});
    scenario.values.push_back(given && !given->is_table() ? given->number(*parameter) : unset);
    if (given && given->is_table()) ranges.push_back(*given);
    if (!given || given->where().source != "--set") continue;
    std::erase_if(ranges, [&](const Entry& range) {
      return range.key() == given->key() && range.where().source != "--set";
    });
  }
  for (const Entry& range : ranges) add_fitted_key(range, scenario, fit);
  if (fit.keys.empty() && !only_counts) entry.fail("[fit.parameters] is missing, or names no key");
  scenario.fit = std::move(fit);
}

}  // namespace fadeout
