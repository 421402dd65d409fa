#include "scenario/load.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/readers.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

const Names settings{"model", "kernel", "days", "replicates", "seed", "start_date", "site"};
const Names setting_tables{"output", "estimator", "uncertainty", "fit"};
const Names other_tables{"parameters", "initial",      "vector", "season",
                         "series",     "intervention", "grid"};

constexpr Parameter last_day{"days", "", "", Kind::day, 1, max_days};
constexpr Parameter replicates{"replicates", "", "", Kind::whole, 1, 2e9};
constexpr Parameter round_day{"on", "", "", Kind::day, 0, 10 * max_days};

bool contains(const Names& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

/// One --set, parsed as a TOML value; a bare word counts as text.
struct Override {
  std::string key;
  toml::table holder;

  explicit Override(const std::string& text) {
    const std::size_t equals = text.rfind('=');
    if (equals == std::string::npos) reject({"--set"}, "'{}': expected KEY=VALUE", text);
    key = trimmed(std::string_view(text).substr(0, equals));
    const std::string value(trimmed(std::string_view(text).substr(equals + 1)));
    try {
      holder = parse_toml("value = " + value, "--set");
    } catch (const InputError&) {
      const std::optional<double> number = key == "seed" ? std::nullopt : parse_number(value);
      holder = number ? toml::table{{"value", *number}} : toml::table{{"value", value}};
    }
  }

  [[nodiscard]] Entry entry() const { return {*holder.get("value"), key}; }

  /// Writes a setting, which is no slot, into the document. Returns whether this is one.
  bool apply_setting(toml::table& document) const {
    const std::string head = key.substr(0, key.find('.'));
    if (contains(settings, key)) {
      document.insert_or_assign(key, *holder.get("value"));
    } else if (head != key && contains(setting_tables, head)) {
      toml::table* table = document.emplace<toml::table>(head).first->second.as_table();
      if (table != nullptr)
        table->insert_or_assign(key.substr(head.size() + 1), *holder.get("value"));
    } else {
      return false;
    }
    return true;
  }
};

class Loader {
 public:
  Loader(const toml::table& document, const std::filesystem::path& path)
      : root_(document, ""), folder_(path.parent_path()) {
    scenario_.source = path.string();
  }

  Scenario load(std::span<const Schema* const> models, std::span<const Override> overrides) && {
    read_settings(models);
    read_model();
    for (const Entry& entry : tables("intervention")) add_intervention(entry);
    read_all_series();
    if (const auto entry = root_.find("grid")) read_grid(*entry, scenario_);
    if (const auto entry = root_.find("uncertainty")) read_uncertainty(*entry, folder_, scenario_);
    if (const auto entry = root_.find("fit")) read_fit(*entry, folder_, scenario_);
    if (const auto entry = root_.find("estimator")) read_estimator(*entry, scenario_);
    if (const auto entry = root_.find("output")) read_output(*entry, scenario_);
    for (const Override& one : overrides) apply(one.entry());
    check_required();
    warn_of_hidden_keys();
    return std::move(scenario_);
  }

 private:
  void read_settings(std::span<const Schema* const> models) {
    Names known{"population"};
    for (const Names* names : {&settings, &setting_tables, &other_tables}) {
      known.insert(known.end(), names->begin(), names->end());
    }
    Names model_names;
    for (const Schema* model : models) {
      model_names.emplace_back(model->model);
      for (const Parameter* parameter : model->parameters) {
        if (const auto stray = root_.find(std::string(parameter->key))) {
          stray->fail("this key belongs under [parameters]");
        }
      }
    }
    root_.allow_only(known);

    Scenario& s = scenario_;
    s.schema = models[root_.require("model").choice(model_names)];
    if (const auto entry = root_.find("kernel")) s.kernel = Kernel(entry->choice(kernel_names));
    if (const auto entry = root_.find("start_date")) s.start_date = entry->date();
    s.days = static_cast<int>(root_.require("days").number(last_day, s.start_date));
    const auto count = root_.find("replicates");
    s.replicates = count ? static_cast<std::uint64_t>(count->number(replicates)) : 1000;
    const auto seed = root_.find("seed");
    s.seed = seed ? seed->unsigned_64() : 1;
  }

  void read_model() {
    Scenario& s = scenario_;
    const ParameterTable table = s.schema->parameters;
    s.top = section("", root_, {&keys::population});
    s.parameters = section("", root_.find("parameters"), {table.begin(), table.end()}, Names{});
    const auto initial = root_.find("initial");
    s.initial =
        section("initial", initial, {&keys::prevalence, &keys::cases}, Names{"equilibrium"});
    if (const auto entry = initial ? initial->find("equilibrium") : std::nullopt) {
      s.equilibrium = entry->flag();
    }
    for (const Entry& entry : tables("vector")) {
      const ParameterTable species = s.schema->vector;
      if (species.empty()) entry.fail(fmt::format("the {} model has no species", s.schema->model));
      s.vectors.push_back(section(name_of(entry, fmt::format("vector{}", s.vectors.size() + 1)),
                                  entry, {species.begin(), species.end()}, Names{"name"}));
    }
    for (const Entry& entry : tables("season")) add_season(entry);
  }

  void add_season(const Entry& entry) {
    Scenario& s = scenario_;
    std::vector<const Parameter*> seasonal{&keys::season_days};
    std::ranges::copy_if(s.schema->parameters, std::back_inserter(seasonal),
                         [](const Parameter* one) { return one->kind == Kind::rate; });
    Names others{"name"};
    for (const Section& vector : s.vectors) {
      others.push_back(vector.name);
      for (const Parameter* rate : vector.parameters)
        others.push_back(fmt::format("{}.{}", vector.name, rate->key));
    }
    Season season{section(name_of(entry, fmt::format("season{}", s.seasons.size() + 1)), entry,
                          seasonal, others)};
    for (const Section& vector : s.vectors) {
      const Section& own =
          season.species.emplace_back(section(fmt::format("{}.{}", season.name, vector.name),
                                              entry.find(vector.name), vector.parameters, Names{}));
      // In quotes, a dotted key is one key of the season.
      for (std::size_t slot = own.first_slot; slot < s.slots.size(); ++slot) {
        const auto quoted = entry.find(s.slots[slot].key.substr(season.name.size() + 1));
        if (!quoted) continue;
        if (is_set(s.values[slot])) quoted->fail("this key is given twice; keep one");
        s.values[slot] = quoted->number(*s.slots[slot].parameter);
        s.slots[slot].where = quoted->where();
      }
    }
    s.seasons.push_back(std::move(season));
  }

  void add_intervention(const Entry& entry) {
    Names types;
    for (const InterventionType& type : scenario_.schema->interventions) {
      types.emplace_back(type.name);
    }
    const auto& type = scenario_.schema->interventions[entry.require("type").choice(types)];
    Intervention one{
        section(name_of(entry, std::string(type.name)), entry,
                {type.parameters.begin(), type.parameters.end()}, Names{"name", "type", "on"}),
        std::string(type.name)};
    if (const auto on = entry.find("on")) {
      for (const double day : on->numbers(round_day, scenario_.start_date)) {
        if (!one.on.empty() && day <= one.on.back()) on->fail("the days must rise, each once");
        one.on.push_back(static_cast<int>(day));
      }
    }
    if (const auto coverage = entry.find("coverage"); coverage && coverage->is_list()) {
      const std::size_t slot = scenario_.slot_named(one.name + ".coverage", entry.where());
      one.coverage = coverage->numbers(*scenario_.slots[slot].parameter);
    }
    scenario_.interventions.push_back(std::move(one));
  }

  void read_all_series() {
    Scenario& s = scenario_;
    for (const Entry& entry : tables("series")) {
      Series series{section(name_of(entry, fmt::format("series{}", s.series.size() + 1)), entry,
                            {&keys::scale}, series_keys())};
      read_series(entry, folder_, s, series);
      s.series.push_back(std::move(series));
      if (const auto file = entry.find("file")) s.tables.push_back(folder_ / file->text());
    }
    const Names sites = s.sites();
    if (const auto entry = root_.find("site")) {
      if (sites.empty()) entry->fail("no [[series]] names a site");
      s.site = sites[entry->choice(sites)];
    } else if (sites.size() > 1 && !root_.find("fit")) {
      reject({s.source}, "the series are for several sites; choose one with site = \"{}\"",
             sites[0]);
    } else if (!sites.empty()) {
      s.site = sites[0];
      s.site_is_assumed = sites.size() > 1;
    }
  }

  [[nodiscard]] std::vector<Entry> tables(const std::string& key) const {
    const auto entry = root_.find(key);
    return entry ? entry->list() : std::vector<Entry>{};
  }

  std::string name_of(const Entry& table, std::string name) {
    const auto entry = table.find("name");
    if (entry) name = entry->text();
    if (entry && (name.empty() || name.size() > 100 || trimmed(name) != name ||
                  name.find_first_of(std::string_view("\0\n\r\t\x1B", 5)) != std::string::npos)) {
      entry->fail("expected 1 to 100 characters on one line, with no space at either end");
    }
    if (name == "initial" || name == "parameters" || contains(setting_tables, name)) {
      entry.value_or(table).fail("this name is reserved; choose another");
    }
    if (contains(names_, name)) {
      reject(entry.value_or(table).where(), "duplicate name '{}'; each needs a name of its own",
             name);
    }
    return names_.emplace_back(std::move(name));
  }

  /// Makes a slot for each parameter. With `other_keys`, any further key is an error.
  Section section(const std::string& name, const std::optional<Entry>& table,
                  std::vector<const Parameter*> parameters, std::optional<Names> other_keys = {}) {
    if (table && other_keys) {
      for (const Parameter* parameter : parameters) other_keys->emplace_back(parameter->key);
      table->allow_only(*other_keys);
    }
    const Where where = table ? table->where() : Where{scenario_.source};
    const std::size_t first = scenario_.slots.size();
    for (const Parameter* parameter : parameters) {
      const std::string key(parameter->key);
      const auto entry = table ? table->find(key) : std::nullopt;
      const bool per_round = entry && key == "coverage" && entry->is_list();
      scenario_.slots.push_back({name.empty() ? key : fmt::format("{}.{}", name, key), parameter,
                                 entry ? entry->where() : where});
      scenario_.values.push_back(
          entry && !per_round ? entry->number(*parameter, scenario_.start_date) : unset);
    }
    return {name, where, std::move(parameters), first};
  }

  void apply(const Entry& entry) {
    Scenario& s = scenario_;
    if (entry.key().starts_with("initial.")) {  // one way to start replaces another
      s.equilibrium = false;
      std::fill_n(&s.values[s.initial.first_slot], s.initial.parameters.size(), unset);
      if (entry.key() == "initial.equilibrium") {
        s.equilibrium = entry.flag();
        return;
      }
    }
    const std::size_t slot = s.slot_named(entry.key(), entry.where());
    s.values[slot] = entry.number(*s.slots[slot].parameter, s.start_date);
    s.slots[slot].where = entry.where();
    const auto is_it = [&](const auto& varied) { return varied.slot == slot; };
    if (std::erase_if(s.grid, is_it) + std::erase_if(s.uncertainty.factors, is_it) +
            (s.fit ? std::erase_if(s.fit->keys, is_it) : 0) >
        0) {
      s.warnings.push_back(fmt::format("--set fixes {}, which the scenario varies", entry.key()));
    }
  }

  [[nodiscard]] bool has_value(std::size_t slot) const {
    return is_set(scenario_.values[slot]) || scenario_.is_varied(slot);
  }

  void check_required() {
    Scenario& s = scenario_;
    if (!has_value(s.top.first_slot)) {
      if (s.kernel != Kernel::deterministic) reject({s.source}, "'population' is missing");
      s.values[s.top.first_slot] = 1000;
    }
    const std::size_t first = s.initial.first_slot;
    if (const int ways = s.equilibrium + has_value(first) + has_value(first + 1); ways != 1) {
      reject(s.initial.where,
             "[initial] gives {} ways to start; expected exactly one of equilibrium = true, "
             "prevalence and cases",
             ways);
    }
    for (const Section& season : s.seasons) {
      if (!has_value(season.first_slot)) {
        reject(season.where, "'days' is missing from season '{}'", season.name);
      }
    }
  }

  /// Sweeping a key that every season or a series overrules would give a flat, puzzling result.
  void warn_of_hidden_keys() {
    Scenario& s = scenario_;
    for (std::size_t slot = 0; slot < s.slots.size(); ++slot) {
      if (!s.is_varied(slot) && s.slots[slot].where.source != "--set") continue;
      const auto sets_it = [&](const Season& season) {
        const auto own = s.seasonal_slot(season, slot);
        return own && has_value(*own);
      };
      const auto replaces_it = [&](const Series& one) {
        return s.applies(one) && one.target == slot;
      };
      if (std::ranges::any_of(s.series, replaces_it) ||
          (!s.seasons.empty() && std::ranges::all_of(s.seasons, sets_it))) {
        s.warnings.push_back(
            fmt::format("{}: {} has no effect, because the seasons or a series set it on every day",
                        s.slots[slot].where.text(), s.slots[slot].key));
      }
    }
  }

  Entry root_;
  std::filesystem::path folder_;
  Scenario scenario_;
  Names names_;
};

}  // namespace

Scenario parse_scenario(std::string_view text, const std::filesystem::path& path,
                        std::span<const Schema* const> models,
                        std::span<const std::string> overrides) {
  toml::table document = parse_toml(text, path.string());
  std::vector<Override> of_slots;
  for (const std::string& assignment : overrides) {
    Override one(assignment);
    if (!one.apply_setting(document)) of_slots.push_back(std::move(one));
  }
  return Loader(document, path).load(models, of_slots);
}

}  // namespace fadeout
