#include <algorithm>

#include "scenario/family.hpp"
#include "scenario/posterior.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t max_uncertain_keys = 100;
constexpr Parameter sample_count{"samples", "", "", Kind::whole, 2, 1e7};
constexpr Parameter positive{"", "", "", Kind::real, 1e-300};

void read_arguments(const Entry& entry, const Parameter& parameter, std::optional<StartDate> start,
                    UncertainKey& uncertain) {
  const Family family = uncertain.family;
  const bool needs_ends =
      family == Family::uniform || family == Family::loguniform || family == Family::triangular;
  for (const std::string& name : family_arguments(family)) {
    const bool is_end = name == "min" || name == "max";
    if (is_end && !needs_ends && !entry.find(name)) {
      uncertain.arguments.push_back(unset);
      continue;
    }
    const Entry argument = entry.require(name);
    const bool of_key = is_end || name == "mode" || (name == "mean" && !argument.is_number());
    const Parameter& other = name.starts_with("mean") ? any_number : positive;
    uncertain.arguments.push_back(argument.number(of_key ? parameter : other, start));
  }
  const std::vector<double>& a = uncertain.arguments;
  if (a[0] >= a[1]) entry.fail("`min` must be below `max`");
  if (family == Family::loguniform && a[0] <= 0) entry.fail("loguniform needs `min` above 0");
  if (family == Family::triangular && (a[2] < a[0] || a[2] > a[1])) {
    entry.fail("`mode` must lie from `min` to `max`");
  }
}

/// Warns of a plain list of two values, which many tools would take for the ends of a range.
void warn_of_bounds(const Entry& entry, const UncertainKey& uncertain, Scenario& scenario) {
  const Slot& slot = scenario.slots[uncertain.slot];
  const auto [low, high] = std::ranges::minmax(uncertain.values);
  if (uncertain.values.size() != 2 || scenario.uncertainty.sampling == Sampling::table ||
      high - low <= (slot.parameter->is_whole() ? 1 : 0)) {
    return;
  }
  scenario.remarks.doubt(slot.key, entry.where(),
                         "{0} takes only the two values {1} and {2}; for the range between them, "
                         "write {{ distribution = \"uniform\", min = {1}, max = {2} }}",
                         slot.key, number_text(low), number_text(high));
}

UncertainKey read_uncertain_key(const Entry& entry, Scenario& scenario) {
  UncertainKey uncertain{claim_slot(entry, scenario)};
  const Parameter& parameter = *scenario.slots[uncertain.slot].parameter;
  if (parameter.kind == Kind::product) entry.fail(only_named);
  if (!entry.is_table()) {
    uncertain.values = entry.numbers(parameter, scenario.start_date);
    warn_of_bounds(entry, uncertain, scenario);
    return uncertain;
  }
  return read_distribution(entry, uncertain.slot, scenario);
}

/// The posterior itself is in a file, which this part cannot read, or in a resolved text.
void read_posterior_choice(const Entry& entry, const std::filesystem::path& folder,
                           Scenario& scenario) {
  Uncertainty& uncertainty = scenario.uncertainty;
  entry.allow_only(Names{"method", "samples", "file", "parameters", "posterior"});
  uncertainty.where = entry.where();
  const auto stored = entry.find("posterior");
  if (stored && !entry.find("file")) {
    uncertainty.posterior = std::make_shared<const Posterior>(read_stored_posterior(*stored));
  } else {
    uncertainty.file = scenario.tables.emplace_back(folder / entry.require("file").text());
  }
  if (const auto samples = entry.find("samples")) uncertainty.samples = samples->size(sample_count);
  if (const auto parameters = entry.find("parameters")) {
    for (const Entry& member : parameters->dotted_members(distribution_keys))
      uncertainty.keys.push_back(read_uncertain_key(member, scenario));
  }
}

/// Sets the number of samples from a table of draws: all its rows, or the first `samples`.
void count_draws(const Entry& entry, Scenario& scenario) {
  Uncertainty& uncertainty = scenario.uncertainty;
  const std::size_t rows = uncertainty.keys[0].values.size();
  const auto samples = entry.find("samples");
  uncertainty.samples = samples ? samples->size(sample_count) : rows;
  if (samples && uncertainty.samples > rows) {
    samples->fail(fmt::format("the table has only {} rows", rows));
  }
  for (UncertainKey& uncertain : uncertainty.keys) {
    if (uncertain.values.size() != rows) {
      reject(scenario.slots[uncertain.slot].where,
             "{}: method = \"table\" needs `file`, or lists of equal length",
             scenario.slots[uncertain.slot].key);
    }
    uncertain.values.resize(uncertainty.samples);
  }
  if (uncertainty.samples < 2) entry.fail("a table of draws needs at least 2 rows");
}

void read_groups(const Entry& entry, Scenario& scenario) {
  Uncertainty& uncertainty = scenario.uncertainty;
  Names names;
  for (const UncertainKey& uncertain : uncertainty.keys)
    names.push_back(scenario.slots[uncertain.slot].key);
  std::map<std::size_t, std::string> group_of;
  for (const Entry& member : entry.members()) {
    KeyGroup group{member.key()};
    if (const auto why = objection_to_name(group.name)) member.fail("for its name, " + *why);
    if (contains(names, group.name)) member.fail("an uncertain key has this name; choose another");
    for (const Entry& key : member.list()) {
      const std::size_t slot = scenario.slot_for(key.text(), key.where());
      if (!contains(names, scenario.slots[slot].key))
        key.fail("this key is not uncertain; " + suggest(key.text(), names));
      if (const auto [first, is_new] = group_of.emplace(slot, group.name); !is_new)
        key.fail(fmt::format("this key is in the group '{}' already", first->second));
      group.slots.push_back(slot);
    }
    if (group.slots.empty()) member.fail("expected a list of uncertain keys");
    uncertainty.groups.push_back(std::move(group));
  }
}

}  // namespace

UncertainKey read_distribution(const Entry& entry, std::size_t slot, const Scenario& scenario) {
  const Parameter& parameter = *scenario.slots[slot].parameter;
  UncertainKey uncertain{slot, Family(entry.require("distribution").choice(family_names))};
  Names known = family_arguments(uncertain.family);
  known.emplace_back("distribution");
  if (uncertain.family == Family::choice) known.emplace_back("values");
  entry.allow_only(known);
  if (uncertain.family == Family::choice) {
    uncertain.values = entry.require("values").numbers(parameter, scenario.start_date);
  } else {
    read_arguments(entry, parameter, scenario.start_date, uncertain);
  }
  return uncertain;
}

void read_uncertainty(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  Uncertainty& uncertainty = scenario.uncertainty;
  if (const auto method = entry.find("method");
      method && Sampling(method->choice(sampling_names)) == Sampling::posterior) {
    uncertainty.sampling = Sampling::posterior;
    return read_posterior_choice(entry, folder, scenario);
  }
  entry.allow_only(
      Names{"method", "samples", "file", "columns", "where", "sheet", "parameters", "groups"});
  uncertainty.sampling = Sampling(entry.require("method").choice(sampling_names));
  const bool table = uncertainty.sampling == Sampling::table;
  if (const auto file = entry.find("file")) {
    if (!table) file->fail("a file of draws needs method = \"table\"");
    if (entry.find("parameters")) file->fail("give `file` or [uncertainty.parameters], not both");
    read_draws(scenario.tables.emplace_back(folder / file->text()),
               read_table_choices(entry, scenario), scenario);
  } else if (entry.find("columns") || entry.find("where") || entry.find("sheet")) {
    entry.fail("`columns`, `where` and `sheet` describe a `file` of draws, and there is none");
  } else if (const auto parameters = entry.find("parameters")) {
    for (const Entry& member : parameters->dotted_members(distribution_keys)) {
      uncertainty.keys.push_back(read_uncertain_key(member, scenario));
    }
  }
  if (uncertainty.keys.empty() || uncertainty.keys.size() > max_uncertain_keys) {
    entry.fail(fmt::format("expected 1 to {} keys in {}", max_uncertain_keys,
                           table ? "the table named by `file`" : "[uncertainty.parameters]"));
  }
  if (const auto groups = entry.find("groups")) read_groups(*groups, scenario);
  if (table) {
    count_draws(entry, scenario);
  } else {
    uncertainty.samples = entry.require("samples").size(sample_count);
  }
}

}  // namespace fadeout
