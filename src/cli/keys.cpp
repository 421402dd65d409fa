#include <algorithm>

#include "cli/commands.hpp"
#include "models/registry.hpp"
#include "scenario/burden.hpp"
#include "scenario/key_forms.hpp"

namespace fadeout {
namespace {

int list_forms(const Arguments& arguments) {
  const auto printer = Printer::make(arguments.format());
  printer->begin({"forms", {"key", "form"}});
  for (const auto& [key, form] : key_forms(model_schemas())) printer->row({key, form});
  printer->finish();
  return success;
}

void list_presets(Printer& printer, std::string_view table, ParameterTable keys,
                  std::span<const Preset> presets) {
  if (presets.empty()) return;
  TableHead head{fmt::format("{}_presets", table), {"key"}, fmt::format("Presets of {}:", table)};
  for (const Preset& preset : presets) head.columns.emplace_back(std::string(preset.name));
  printer.begin(std::move(head));
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto gives_it = [i](const Preset& one) {
      return i < one.values.size() && is_set(one.values[i]);
    };
    if (std::ranges::none_of(presets, gives_it)) continue;
    std::vector<Cell> cells{std::string(keys[i]->key)};
    for (const Preset& preset : presets)
      cells.emplace_back(gives_it(preset) ? preset.values[i] : keys[i]->fallback);
    printer.row(cells);
  }
}

int list_keys(const Arguments& arguments) {
  if (arguments.operands().empty()) return list_forms(arguments);
  std::vector<std::string> names;
  for (const Schema* schema : model_schemas()) names.emplace_back(schema->model);
  const std::string& name = arguments.operands()[0];
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError(fmt::format("unknown model '{}'; {}", name, suggest(name, names)));
  const Schema& schema = *model_schemas()[static_cast<std::size_t>(found - names.begin())];

  const auto printer = Printer::make(arguments.format());
  printer->begin(
      {"keys", {"table", "key", "default", "min", "max", "unit", {"seasonal", "-"}, "meaning"}});
  const auto list = [&](std::string_view table, ParameterTable parameters) {
    for (const Parameter* key : parameters) {
      printer->row({std::string(table), std::string(key->key), key->fallback, key->min,
                    key->max < unbounded ? key->max : unset, std::string(key->unit),
                    key->kind == Kind::rate, std::string(key->meaning)});
    }
  };
  const auto has = [&](Capability one) { return schema.capabilities.has(one); };
  list("", std::array{&keys::population});
  list("parameters", schema.parameters);
  list("vector", schema.vector);
  for (const ProductKind* kind : schema.products) list(kind->table, kind->parameters);
  if (has(Capability::given_start)) list("initial", std::array{&keys::prevalence, &keys::cases});
  if (has(Capability::burn_in)) list("initial", std::array{&keys::burn_in_days});
  list("season", std::array{&keys::season_days});
  list("series", std::array{&keys::scale});
  for (const InterventionType& type : schema.interventions) list(type.name, type.parameters);
  if (has(Capability::calibration)) list("calibrate", keys::calibration_keys);
  if (has(Capability::burden)) list("burden", keys::burden_keys);
  if (has(Capability::severe_disease)) list("burden", keys::death_keys);
  if (!has(Capability::surveillance)) list("fit", std::array{&keys::reporting});
  list("fit", std::array{&keys::overdispersion, &keys::survey_overdispersion});
  if (has(Capability::drift)) list("fit", std::array{&keys::drift});
  if (has(Capability::places)) {
    list("place", std::array{&keys::transmission_factor});
    list("movement", keys::movement_keys);
  }
  list_presets(*printer, "vector", schema.vector, schema.species);
  for (const ProductKind* kind : schema.products)
    list_presets(*printer, kind->table, kind->parameters, kind->presets);
  for (const InterventionType& type : schema.interventions)
    list_presets(*printer, type.name, type.by_species, type.presets);
  printer->finish();
  return success;
}

}  // namespace

Command keys_command() {
  return {
      "keys",
      "[MODEL]",
      "List the numbers that a scenario can set, with their meaning and default.",
      "MODEL is macdonald, garki, ross, imperial or vivax. The values of its species and products\n"
      "follow, except in CSV. Without MODEL, the list says which keys hold tables, files or text.",
      "fadeout keys garki",
      {format_option},
      list_keys};
}

}  // namespace fadeout
