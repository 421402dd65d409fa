#include "scenario/burden.hpp"
#include "scenario/limits.hpp"
#include "scenario/presets.hpp"
#include "scenario/readers.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter round_day{"on", "", "", Kind::day, 0, 10 * max_days};

std::vector<const Parameter*> rates_in(ParameterTable parameters) {
  std::vector<const Parameter*> rates;
  std::ranges::copy_if(parameters, std::back_inserter(rates),
                       [](const Parameter* one) { return one->kind == Kind::rate; });
  return rates;
}

/// Adds the two spellings of a subtable's keys to those that a table allows.
void allow_part(Names& allowed, const std::string& part, ParameterTable parameters) {
  if (!parameters.empty()) allowed.push_back(part);
  for (const Parameter* one : parameters) allowed.push_back(fmt::format("{}.{}", part, one->key));
}

/// Returns a table's keys, with the one that names its product last, if it has one.
std::vector<const Parameter*> with_product(ParameterTable parameters, const ProductKey& product) {
  std::vector<const Parameter*> all(parameters.begin(), parameters.end());
  if (product.kind != nullptr) all.push_back(&product.kind->key);
  return all;
}

class SectionReader {
 public:
  SectionReader(const Entry& root, const std::filesystem::path& folder,
                std::span<const Preset* const> presets, Scenario& scenario)
      : root_(root), folder_(folder), presets_(presets), scenario_(scenario) {}

  void read() {
    read_model();
    for (const Entry& entry : tables("intervention")) add_intervention(entry);
    read_products();
    for (const Entry& entry : tables("series")) {
      scenario_.series.push_back(
          {section(name_of(entry, fmt::format("series{}", scenario_.series.size() + 1)), entry,
                   {&keys::scale}, series_keys())});
    }
    if (const auto entry = root_.find("burden")) add_burden(*entry);
    if (has_places() || root_.find("points")) {
      scenario_.whereabouts = section("", {}, {&keys::district_number, &keys::place_number});
      std::ranges::fill(std::span(scenario_.values).last(2), 0);
    }
    if (has_places() || root_.find("calibrate")) {
      scenario_.transmission = section("", {}, {&keys::transmission_factor});
      scenario_.calibration =
          section("calibrate", root_.find("calibrate"),
                  {keys::calibration_keys.begin(), keys::calibration_keys.end()}, site_table_keys);
    }
    scenario_.shared_slots = scenario_.slots.size();
    if (has_places()) read_places(root_, folder_, scenario_);

    // The rest may name places.
    if (const auto entry = root_.find("movement")) read_movement(*entry, folder_, scenario_);
    for (std::size_t i = 0; const Entry& entry : tables("intervention")) {
      Intervention& one = scenario_.interventions[i++];
      if (const auto list = entry.find("places")) one.places = read_place_list(*list, scenario_);
    }
  }

 private:
  [[nodiscard]] bool has_places() const { return root_.find("place") || root_.find("places"); }

  void read_model() {
    Scenario& s = scenario_;
    s.top = section("", root_, {&keys::population});
    s.parameters = section("", root_.find("parameters"),
                           with_product(s.schema->parameters, s.schema->product), Names{});
    read_initial();
    read_vectors();
    if (const auto entry = root_.find("movement")) {
      s.movement = {section("movement", entry,
                            {keys::movement_keys.begin(), keys::movement_keys.end()},
                            movement_settings())};
    }
    for (const Entry& entry : tables("season")) add_season(entry);
  }

  void read_initial() {
    Scenario& s = scenario_;
    const auto initial = root_.find("initial");
    Names others{"equilibrium"};
    const bool has_burn_in = can(s, Capability::burn_in);
    if (has_burn_in) others.emplace_back(keys::burn_in_days.key);
    s.initial = section("initial", initial, {&keys::prevalence, &keys::cases}, others);
    if (has_burn_in) s.burn_in = section("initial", initial, {&keys::burn_in_days});
    const auto entry = initial ? initial->find("equilibrium") : std::nullopt;
    s.equilibrium = entry ? entry->flag() : !can(s, Capability::given_start);
  }

  void read_vectors() {
    Scenario& s = scenario_;
    const std::span<const Preset> presets = s.schema->species;
    const std::vector<const Parameter*> parameters(s.schema->vector.begin(),
                                                   s.schema->vector.end());
    for (const Entry& entry : tables("vector")) {
      if (parameters.empty())
        entry.fail(fmt::format("the {} model has no species", s.schema->model));
      const Preset* preset = preset_of(entry, "species", presets);
      const std::string name =
          name_of(entry, preset != nullptr ? std::string(preset->name)
                                           : fmt::format("vector{}", s.vectors.size() + 1));
      s.vectors.push_back(section(name, entry, parameters,
                                  presets.empty() ? Names{"name"} : Names{"name", "species"}));
      apply_preset(preset, s.vectors.back(), s);
    }
    if (presets.empty() || !s.vectors.empty()) return;
    s.vectors.push_back(section(*names_.emplace(presets[0].name).first, {}, parameters));
    apply_preset(presets.data(), s.vectors.back(), s);
  }

  /// Gives slots to the products that the scenario describes, and then to the presets that it only
  /// names.
  void read_products() {
    Scenario& s = scenario_;
    for (const ProductKind* kind : s.schema->products) {
      const auto add = [&](const std::string& name, const std::optional<Entry>& table,
                           const Preset* preset) {
        s.products.push_back(
            {section(name, table, {kind->parameters.begin(), kind->parameters.end()},
                     Names{"name", "preset"}),
             kind});
        apply_preset(preset, s.products.back(), s);
        return s.products.size() - 1;
      };
      for (const Entry& entry : tables(std::string(kind->table))) {
        add(new_product_name(entry, *kind, s), entry, preset_of(entry, "preset", kind->presets));
      }
      const auto choose = [&](const ProductKey& key, const std::optional<Entry>& table,
                              const Section& user) {
        if (key.kind != kind) return;
        const auto entry = table ? table->find(std::string(kind->table)) : std::nullopt;
        if (!entry && key.fallback.empty()) return;
        const std::string name = entry ? chosen_product(*kind, entry->text(), entry->where(), s)
                                       : std::string(key.fallback);
        std::optional<std::size_t> position = product_named(s, *kind, name);
        if (!position) position = add(name, {}, preset_named(kind->presets, name));
        s.values[user.slot(kind->key).value()] = static_cast<double>(*position);
      };
      choose(s.schema->product, root_.find("parameters"), s.parameters);
      for (std::size_t i = 0; const Entry& entry : tables("intervention")) {
        const Intervention& one = s.interventions[i++];
        choose(
            std::ranges::find(s.schema->interventions, one.type, &InterventionType::name)->product,
            entry, one);
      }
      for (const Preset& preset : kind->presets) {
        if (std::ranges::count(presets_, &preset) > 0) add(std::string(preset.name), {}, &preset);
      }
    }
  }

  void add_burden(const Entry& entry) {
    std::vector<const Parameter*> parameters(keys::burden_keys.begin(), keys::burden_keys.end());
    for (const Parameter* key : keys::death_keys) {
      if (can(scenario_, Capability::severe_disease)) {
        parameters.push_back(key);
      } else if (const auto stray = entry.find(std::string(key->key))) {
        require_of_model(scenario_, Capability::severe_disease, stray->where(), key->key);
      }
    }
    scenario_.burden = {section("burden", entry, std::move(parameters), burden_settings())};
  }

  void add_season(const Entry& entry) {
    Scenario& s = scenario_;
    std::vector<const Parameter*> seasonal = rates_in(s.schema->parameters);
    seasonal.insert(seasonal.begin(), &keys::season_days);
    Names others{"name"};
    const std::vector<const Parameter*> of_species = rates_in(s.schema->vector);
    for (const Section& vector : s.vectors) allow_part(others, vector.name, of_species);
    if (s.has_movement()) allow_part(others, "movement", std::array{&keys::movement_scale});
    Season season{section(name_of(entry, fmt::format("season{}", s.seasons.size() + 1)), entry,
                          seasonal, others)};
    for (const Section& vector : s.vectors) {
      season.species.push_back(part_of(entry, season.name, vector.name, of_species));
    }
    if (s.has_movement())
      season.movement = part_of(entry, season.name, "movement", {&keys::movement_scale});
    s.seasons.push_back(std::move(season));
  }

  /// Reads the values that a season or an intervention has for another table, such as a [[vector]].
  Section part_of(const Entry& entry, const std::string& owner, const std::string& table,
                  std::vector<const Parameter*> parameters) {
    Scenario& s = scenario_;
    Section own = section(fmt::format("{}.{}", owner, table), entry.find(table),
                          std::move(parameters), Names{});
    // TOML reads a quoted key such as "species.rate" as one key of the owner, not as a subtable.
    for (std::size_t slot = own.first_slot; slot < s.slots.size(); ++slot) {
      const auto quoted = entry.find(s.slots[slot].key.substr(owner.size() + 1));
      if (!quoted) continue;
      if (is_set(s.values[slot]) || own.lists.contains(slot))
        quoted->fail("this key is given twice; keep one");
      const Parameter& parameter = *s.slots[slot].parameter;
      if (parameter.list != List::none && quoted->is_list()) {
        own.lists[slot] = quoted->numbers(parameter);
      } else {
        s.values[slot] = quoted->number(parameter);
      }
      s.slots[slot].where = quoted->where();
    }
    return own;
  }

  void add_intervention(const Entry& entry) {
    const Entry name = entry.require("type");
    require_intervention(scenario_, name.is_text() ? name.text() : "", name.where());
    Names types;
    for (const InterventionType& type : scenario_.schema->interventions) {
      types.emplace_back(type.name);
    }
    const auto& type = scenario_.schema->interventions[name.choice(types)];
    Names others{"name", "type", "on", "places"};
    others.insert(others.end(), site_table_keys.begin(), site_table_keys.end());
    if (type.takes_species) others.emplace_back("species");
    for (const Section& vector : scenario_.vectors)
      allow_part(others, vector.name, type.by_species);
    Intervention one{section(name_of(entry, std::string(type.name)), entry,
                             with_product(type.parameters, type.product), others),
                     std::string(type.name)};
    for (const Section& vector : scenario_.vectors) {
      if (type.by_species.empty()) break;
      one.by_species.push_back(
          part_of(entry, one.name, vector.name, {type.by_species.begin(), type.by_species.end()}));
    }
    if (const auto species = entry.find("species")) one.species = species_named(*species);
    if (const auto on = entry.find("on")) {
      for (const double day : on->numbers(round_day, scenario_.start_date)) {
        if (!one.on.empty() && day <= one.on.back()) on->fail("the days must rise, each once");
        one.on.push_back(day);
      }
      warn_of_year_as_day(*on, one.name + ".on", scenario_);
    }
    scenario_.interventions.push_back(std::move(one));
  }

  [[nodiscard]] std::size_t species_named(const Entry& entry) const {
    Names names;
    for (const Section& vector : scenario_.vectors) names.push_back(vector.name);
    if (scenario_.schema->vector.empty()) {
      entry.fail(fmt::format("the {} model has no species", scenario_.schema->model));
    }
    if (names.empty()) entry.fail("this must name a [[vector]], and the scenario has none");
    return entry.choice(names);
  }

  [[nodiscard]] std::vector<Entry> tables(const std::string& key) const {
    const auto entry = root_.find(key);
    return entry ? entry->list() : std::vector<Entry>{};
  }

  std::string name_of(const Entry& table, std::string name) {
    const auto entry = table.find("name");
    if (entry) name = name_in(*entry);
    if (name == "initial" || name == "parameters" || contains(setting_tables, name) ||
        (name == "calibrate" && (root_.find(name) || has_places())) ||
        ((name == "movement" || name == "places" || name == "burden") && root_.find(name))) {
      entry.value_or(table).refuse("this name is reserved; choose another");
    }
    if (names_.contains(name)) {
      reject(entry.value_or(table).where(), "duplicate name '{}'; each needs a name of its own",
             name);
    }
    return *names_.insert(std::move(name)).first;
  }

  /// Makes a slot for each parameter. With `other_keys`, any further key is an error.
  Section section(const std::string& name, const std::optional<Entry>& table,
                  std::vector<const Parameter*> parameters, std::optional<Names> other_keys = {}) {
    if (table && other_keys) {
      for (const Parameter* parameter : parameters) other_keys->emplace_back(parameter->key);
      for (const Entry& member : table->members()) {
        if (!contains(*other_keys, member.key()))
          require_for_key(scenario_, table->key() + '.' + member.key(), member.where());
      }
      table->allow_only(*other_keys);
    }
    const Where where = table ? table->where() : Where{scenario_.source};
    const std::size_t first = scenario_.slots.size();
    std::map<std::size_t, std::vector<double>> lists;
    for (const Parameter* parameter : parameters) {
      const std::string key(parameter->key);
      const auto entry = table ? table->find(key) : std::nullopt;
      const bool is_list = entry && parameter->list != List::none && entry->is_list();
      if (is_list) lists[scenario_.slots.size()] = entry->numbers(*parameter);
      scenario_.slots.push_back({name.empty() ? key : fmt::format("{}.{}", name, key), parameter,
                                 entry ? entry->where() : where});
      // Products that a scenario can add to are read once all their tables are known.
      const bool is_number = entry && !is_list && parameter->kind != Kind::product;
      scenario_.values.push_back(is_number ? entry->number(*parameter, scenario_.start_date)
                                           : unset);
      if (entry && !parameter->choices.empty())
        scenario_.values.back() = value_for(scenario_.slots.size() - 1, *entry, scenario_);
      if (entry && parameter->kind == Kind::day) {
        warn_of_year_as_day(*entry, scenario_.slots.back().key, scenario_);
      }
    }
    return {name, where, std::move(parameters), first, std::move(lists)};
  }

  const Entry& root_;
  const std::filesystem::path& folder_;
  std::span<const Preset* const> presets_;
  Scenario& scenario_;
  std::set<std::string> names_;
};

}  // namespace

std::optional<std::string> objection_to_name(const std::string& name) {
  if (!name.empty() && name.size() <= 100 && trimmed(name) == name &&
      name.find_first_of(std::string_view("\0\n\r\t\x1B", 5)) == std::string::npos) {
    return std::nullopt;
  }
  return "expected 1 to 100 characters on one line, with no space at either end";
}

std::string name_in(const Entry& entry) {
  if (const auto why = objection_to_name(entry.text())) entry.refuse(*why);
  return entry.text();
}

void read_sections(const Entry& root, const std::filesystem::path& folder,
                   std::span<const Preset* const> presets, Scenario& scenario) {
  SectionReader(root, folder, presets, scenario).read();
}

}  // namespace fadeout
