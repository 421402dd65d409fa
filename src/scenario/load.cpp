#include "scenario/load.hpp"

#include "scenario/key_forms.hpp"
#include "scenario/override.hpp"
#include "scenario/posterior.hpp"
#include "scenario/presets.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter last_day{"days", "", "", Kind::day, 1, max_days};
constexpr Parameter first_year{"start_year", "", "", Kind::whole, 1000, 8000};
constexpr Parameter replicates{"replicates", "", "", Kind::whole, 1, 2e9};

void read_top_level(const Entry& root, std::span<const Schema* const> models, Scenario& scenario) {
  Names known{"population"};
  known.insert(known.end(), setting_keys.begin(), setting_keys.end());
  for (const KeyForm& table : top_level_tables()) known.push_back(table.key);
  Names model_names;
  Names product_tables;
  for (const Schema* model : models) {
    model_names.emplace_back(model->model);
    for (const ProductKind* kind : model->products) product_tables.emplace_back(kind->table);
    for (const Parameter* parameter : model->parameters) {
      if (const auto stray = root.find(std::string(parameter->key))) {
        stray->refuse("this key belongs under [parameters]");
      }
    }
  }
  known.insert(known.end(), product_tables.begin(), product_tables.end());
  root.allow_only(known);

  if (const auto confirm = root.find("confirm")) {
    for (const Entry& key : confirm->list()) {
      scenario.remarks.confirmed.push_back(key.text());
    }
  }
  if (const auto title = root.find("title")) {
    scenario.title = title->text();
    if (scenario.title.size() > 300 ||
        scenario.title.find_first_of(std::string_view("\0\n\r", 3)) != std::string::npos) {
      title->refuse("expected at most 300 characters on one line");
    }
  }
  scenario.schema = models[root.require("model").choice(model_names)];
  scenario.models = models;
  for (const std::string& table : product_tables) {
    const auto entry = root.find(table);
    if (entry && std::ranges::count(scenario.schema->products, table, &ProductKind::table) == 0) {
      reject(entry->where(), "the {} model has no [[{}]]", scenario.schema->model, table);
    }
  }
  if (const auto entry = root.find("kernel")) scenario.kernel = Kernel(entry->choice(kernel_names));
  if (const auto entry = root.find("start_date")) scenario.start_date = entry->date();
  if (const auto entry = root.find("start_year")) {
    if (scenario.start_date) entry->fail("start_date says when the run starts too; keep one");
    scenario.start_date = StartDate::of_year(static_cast<int>(entry->size(first_year)));
  }
  scenario.days = static_cast<int>(root.require("days").size(last_day, scenario.start_date));
  warn_of_year_as_length(root.require("days"), scenario);
  const auto count = root.find("replicates");
  scenario.replicates = count ? count->size(replicates) : 1000;
  const auto seed = root.find("seed");
  scenario.seed = seed ? seed->unsigned_64() : 1;
}

void read_tables(const Entry& root, const std::filesystem::path& folder,
                 std::span<const Preset* const> presets, Scenario& scenario) {
  read_sections(root, folder, presets, scenario);
  if (const auto entry = root.find("grid")) read_grid(*entry, scenario);
  if (const auto entry = root.find("uncertainty")) read_uncertainty(*entry, folder, scenario);
  if (const auto entry = root.find("fit")) read_fit(*entry, folder, scenario);
  if (const auto entry = root.find("points")) read_districts(*entry, folder, scenario);
  read_all_series(root, folder, scenario);
  if (const auto entry = root.find("intervention")) {
    for (std::size_t i = 0; const Entry& one : entry->list())
      read_rounds(one, folder, scenario, scenario.interventions[i++]);
  }
  if (const auto entry = root.find("demography")) read_demography(*entry, folder, scenario);
  if (const auto entry = root.find("burden")) read_burden(*entry, folder, scenario);
  if (const auto entry = root.find("calibrate")) read_targets(*entry, folder, scenario);
  if (const auto entry = root.find("strategy")) read_strategies(*entry, scenario);
  if (const auto entry = root.find("solve")) read_solve(*entry, scenario);
  if (const auto entry = root.find("estimator")) read_estimator(*entry, scenario);
  if (const auto entry = root.find("output")) read_output(*entry, scenario);
}

/// Reads the document into a copy of `blank`, as often as it takes to find all the presets it
/// names.
Scenario read_document(const Entry& root, const std::filesystem::path& folder,
                       std::span<const Schema* const> models, std::span<const Override> overrides,
                       const Scenario& blank) {
  for (std::vector<const Preset*> presets;;) {
    try {
      Scenario scenario = blank;
      read_top_level(root, models, scenario);
      read_tables(root, folder, presets, scenario);
      for (const Override& one : overrides) one.apply_to_slot(scenario);
      if (const auto stored = scenario.uncertainty.posterior) adopt_posterior(scenario, *stored);
      return scenario;
    } catch (const PresetWithoutSlots& missing) {
      presets.push_back(missing.preset);
    }
  }
}

}  // namespace

Scenario parse_scenario(std::string_view text, const std::filesystem::path& path,
                        std::span<const Schema* const> models,
                        std::span<const std::string> overrides, TablesInMemory tables) {
  toml::table document = parse_toml(text, path.string());
  std::vector<Override> of_slots;
  for (const std::string& assignment : overrides) {
    Override one(assignment);
    if (one.apply_setting(document)) continue;
    one.apply_product(document, models);
    of_slots.push_back(std::move(one));
  }

  Scenario blank;
  blank.source = path.string();
  blank.tables_in_memory = std::move(tables);
  Scenario scenario =
      read_document(Entry(document, ""), path.parent_path(), models, of_slots, blank);
  check_whole(scenario);
  return scenario;
}

Scenario parse_stored_scenario(std::string_view text, const std::string& source,
                               std::span<const Schema* const> models) {
  const toml::table document = parse_toml(text, source);
  Scenario blank;
  blank.source = source;
  blank.is_stored = true;
  Scenario scenario = read_document(Entry(document, "", true), {}, models, {}, blank);
  add_factors_of_places(scenario);
  return scenario;
}

}  // namespace fadeout
