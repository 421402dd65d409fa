// Reads [[place]] or [places], and the names of places elsewhere in a scenario.
#include <algorithm>
#include <cmath>
#include <map>

#include "scenario/key_advice.hpp"
#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/levels.hpp"
#include "scenario/tables/summary_rows.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t max_places = 1'000'000;
constexpr Parameter latitude{"latitude", "", "", Kind::real, -90, 90};
constexpr Parameter longitude{"longitude", "", "", Kind::real, -180, 360};
const Names latitude_columns{"latitude", "lat"};
const Names longitude_columns{"longitude", "lon", "long", "lng"};

struct OwnValue {
  double value;
  Where where;
};

class PlaceReader {
 public:
  explicit PlaceReader(Scenario& scenario) : s_(scenario), keys_(key_names(scenario)) {
    for (const std::string& key : keys_) {
      if (const std::size_t dot = key.rfind('.'); dot != std::string::npos) {
        taken_names_.insert(plain_name(key.substr(0, dot)));
      }
    }
    taken_names_.insert(setting_tables.begin(), setting_tables.end());
    taken_names_.insert({"parameters", "movement", "places"});
  }

  void read_table(const Entry& table) {
    Place& place = add(table.require("name").text(), table.where());
    for (const Entry& member : table.dotted_members({})) {
      if (member.key() == "name") continue;
      if (member.key() == latitude.key) {
        place.latitude = member.number(latitude);
      } else if (member.key() == longitude.key) {
        place.longitude = member.number(longitude);
      } else {
        const std::size_t slot = shared_slot(member);
        const OwnValue own{value_for(slot, member, s_), member.where()};
        if (!values_.back().emplace(slot, own).second) member.fail("this key is given twice");
        if (s_.slots[slot].parameter->kind == Kind::day)
          warn_of_year_as_day(member, member.key(), s_);
      }
    }
  }

  void read_file(const std::filesystem::path& path, const TableChoices& choices) {
    Names roles = name_columns;
    for (const Names* more : {&std::as_const(keys_), &latitude_columns, &longitude_columns}) {
      roles.insert(roles.end(), more->begin(), more->end());
    }
    InputTable table(path, roles, choices, s_.remarks);
    leave_out_summary_rows(table, {});
    const std::size_t names = table.require(name_columns);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      add(std::string(table.cell(row, names)), table.where(row));
    }
    read_coordinate(table, latitude_columns, latitude, &Place::latitude);
    read_coordinate(table, longitude_columns, longitude, &Place::longitude);
    std::vector<double> people;
    for (const KeyColumn& column : read_key_columns(table, s_, Rows::places)) {
      for (std::size_t row = 0; row < table.rows(); ++row) {
        const double value = column.key.values[row];
        if (is_set(value)) values_[row][column.key.slot] = {value, table.where(row)};
      }
      if (column.key.slot == s_.top.first_slot) people = column.key.values;
    }
    warn_of_nested_rows(table, names, people);
    warn_of_unused_columns(table, table.unused_columns(), s_,
                           "the places take the scenario's own values there",
                           [&](std::size_t column) { return is_description(table, column); });
    table.report();
  }

  [[nodiscard]] bool gives(const Section& section) const {
    return std::ranges::any_of(values_, [&](const auto& own) {
      return std::ranges::any_of(own, [&](const auto& one) { return section.holds(one.first); });
    });
  }

  /// Gives every value a slot. Their order does not depend on the order of the user's keys.
  void make_slots() {
    for (std::size_t place = 0; place < values_.size(); ++place) {
      const Place& own = s_.places[place];
      if (is_set(own.latitude) != is_set(own.longitude)) {
        reject(own.where, "the place '{}' needs both latitude and longitude, or neither", own.name);
      }
      for (const auto& [shared, given] : values_[place]) {
        const std::size_t slot = s_.own_slot(place, shared, given.where);
        s_.values[slot] = given.value;
      }
    }
  }

 private:
  Place& add(const std::string& name, const Where& where) {
    if (name.empty())
      reject(where, "this place has no name; give it one, or remove it if it is a total");
    if (const auto why = objection_to_name(name)) s_.refuse(where, "name = '{}': {}", name, *why);
    if (s_.places.size() == max_places) s_.refuse(where, "the limit is {} places", max_places);
    std::string plain = plain_name(name);
    if (taken_names_.contains(plain)) {
      s_.refuse(where, "'{}' is the name of another part of the scenario; give the place another",
                name);
    }
    const auto [first, is_new] = s_.place_numbers.try_emplace(std::move(plain), s_.places.size());
    if (!is_new) {
      s_.refuse(where, "the place '{}' is repeated from line {}; each needs a name of its own",
                name, s_.places[first->second].where.line);
    }
    values_.emplace_back();
    return s_.places.emplace_back(Place{name, where});
  }

  std::size_t shared_slot(const Entry& member) {
    const auto found = std::ranges::find(keys_, member.key());
    if (found != keys_.end()) return static_cast<std::size_t>(found - keys_.begin());
    if (member.key() == "initial.equilibrium") {
      member.fail("the equilibrium is that of all places together; give it under [initial]");
    }
    return s_.slot_named(member.key(), member.where());
  }

  void read_coordinate(InputTable& table, const Names& headers, const Parameter& range,
                       double Place::*coordinate) {
    const std::optional<std::size_t> column = table.take(headers);
    if (!column) return;
    for (std::size_t row = 0; const double degrees : optional_numbers(table, *column)) {
      if (const auto why = range.objection(degrees); why && is_set(degrees)) {
        reject(table.where(row), "{} = {}: {}, in degrees; {}", range.key, number_text(degrees),
               *why,
               std::abs(degrees) > 180 ? "if these are metres, as in UTM, convert them"
                                       : "are the two coordinates swapped?");
      }
      s_.places[row++].*coordinate = degrees;
    }
  }

  Scenario& s_;
  Names keys_;
  std::set<std::string> taken_names_;
  std::vector<std::map<std::size_t, OwnValue>> values_;  // by place, then by shared slot
};

}  // namespace

void read_places(const Entry& root, const std::filesystem::path& folder, Scenario& scenario) {
  const std::optional<Entry> tables = root.find("place");
  const std::optional<Entry> file = root.find("places");
  if (tables && file) file->fail("[[place]] gives places too; keep one of the two");
  PlaceReader reader(scenario);
  if (file) {
    if (file->is_list()) file->fail("write [[place]] for each place, or [places] with a `file`");
    file->allow_only(table_file_keys);
    reader.read_file(scenario.tables.emplace_back(folder / file->require("file").text()),
                     read_table_choices(*file, scenario));
  } else if (tables) {
    for (const Entry& table : tables->list()) reader.read_table(table);
    if (scenario.places.empty()) tables->fail("the list of places is empty");
  }
  // The slots of [calibrate] come last, and were made in case a place has a target.
  if (!root.find("calibrate") && !reader.gives(scenario.calibration)) {
    scenario.slots.resize(scenario.calibration.first_slot);
    scenario.values.resize(scenario.calibration.first_slot);
    scenario.calibration = {};
  }
  scenario.shared_slots = scenario.slots.size();
  reader.make_slots();
}

std::size_t known_place(const Scenario& scenario, std::string_view name, const Where& where) {
  if (const auto place = scenario.place_named(name)) return *place;
  if (scenario.places.empty()) {
    reject(where, "unknown place '{}': the scenario has no [[place]] or [places]", name);
  }
  Names names;
  for (const Place& place : scenario.places) names.push_back(place.name);
  reject(where, "unknown place '{}'; {}", name,
         is_summary_label(name) ? "if it sums up others, remove it" : suggest(name, names));
}

std::vector<std::size_t> read_place_list(const Entry& entry, const Scenario& scenario) {
  std::set<std::size_t> places;
  for (const Entry& name : entry.is_list() ? entry.list() : std::vector{entry}) {
    if (!places.insert(known_place(scenario, name.text(), name.where())).second) {
      name.fail("this place is repeated; list it once");
    }
  }
  if (places.empty()) entry.fail("the list is empty; leave it out to mean all places");
  return {places.begin(), places.end()};
}

}  // namespace fadeout
