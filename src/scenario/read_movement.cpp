// Reads [movement]: a long table, a matrix, lists that are written in, or a gravity model.
#include <algorithm>
#include <set>
#include <unordered_map>

#include "scenario/movement_shares.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/table_labels.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/units.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

const Names from_columns{"from", "origin", "home", "residence"};
const Names to_columns{"to", "destination"};
const Names share_columns{"share", "proportion", "fraction", "share (%)"};
constexpr Parameter nearest{"nearest", "", "", Kind::whole, 1, 1e6};
constexpr std::size_t max_gravity_links = 20'000'000;

/// Gathers shares by the names of their places.
class ShareList {
 public:
  explicit ShareList(Scenario& scenario) : s_(scenario) {
    for (const Place& place : scenario.places) spellings_.emplace(place.name, spellings_.size());
  }

  void add(std::string_view from, std::string_view to, double share, const Where& where) {
    const Link link{number_of(from, where), number_of(to, where), share};
    if (!is_set(share) && link.from != link.to) {
      reject(where, "the share from '{}' to '{}' is missing; write 0 if nobody goes there", from,
             to);
    }
    if (is_set(share)) shares_.push_back({link, where.line});
  }

  void finish(const std::string& source) {
    s_.movement.links = checked_links(std::move(shares_), source, s_);
  }

 private:
  std::uint32_t number_of(std::string_view name, const Where& where) {
    const auto known = spellings_.find(name);
    return static_cast<std::uint32_t>(known != spellings_.end() ? known->second
                                                                : known_place(s_, name, where));
  }

  Scenario& s_;
  std::unordered_map<std::string_view, std::size_t>
      spellings_;  // It spares most names a slow look-up.
  std::vector<GivenShare> shares_;
};

/// `label` is as for convert_to_shares().
std::vector<double> shares_in(InputTable& table, std::size_t column, Scenario& scenario,
                              std::optional<std::size_t> label = {}) {
  std::vector<double> shares = optional_numbers(table, column);
  convert_unless_scaled(table, column, shares, scenario.movement.slot(keys::movement_scale).value(),
                        scenario, label);
  return shares;
}

void read_long_table(InputTable& table, Scenario& scenario, ShareList& list) {
  const std::size_t from = table.require(from_columns);
  const std::size_t to = table.require(to_columns);
  for (const std::size_t column : table.unused_columns()) {
    const std::string& name = table.header()[column];
    const bool is_percent = unit_in(name).per == 100;
    const bool is_count =
        has_word(name, {"trips", "trip", "count", "n", "flow", "travellers", "travelers"});
    if (table.find(share_columns) || !(is_percent || is_count)) continue;
    reject(table.where(),
           "column '{}' looks like {}; expected a column `share`, with the share of their time, "
           "from 0 to 1, that the residents of `from` spend in `to`",
           name, is_percent ? "percentages" : "trip counts");
  }
  const std::vector<double> shares = shares_in(table, table.require(share_columns), scenario);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    list.add(table.cell(row, from), table.cell(row, to), shares[row], table.where(row));
  }
  for (const std::size_t column : table.unused_columns()) {
    const std::string& name = table.header()[column];
    if (!has_word(name, {"month", "season", "year", "date", "week"})) continue;
    table.remarks().doubt(name, table.where(),
                          "column '{}' is not used, so every share holds on all days; let "
                          "movement.scale follow seasons or a series",
                          name);
  }
}

void read_matrix(InputTable& table, Scenario& scenario, ShareList& list) {
  const Names& header = table.header();
  const bool has_row_names = !scenario.place_named(header[0]);
  if (!has_row_names && table.rows() != header.size()) {
    reject(table.where(),
           "expected the columns from, to and share, or a matrix with the names of places along "
           "its top and in its first column; R changes such names unless it reads with check.names "
           "= FALSE");
  }
  const Names corner = words_of(header[0]);
  if (has_row_names && !corner.empty() && contains(to_columns, corner[0])) {
    reject(table.where(),
           "the matrix looks transposed: its first column is headed '{}', but a row must be where "
           "people live, and a column where they spend their time",
           header[0]);
  }
  if (has_row_names) table.use(0);
  std::set<std::size_t> homes;
  for (std::size_t row = 0; has_row_names && row < table.rows(); ++row) {
    homes.insert(known_place(scenario, table.cell(row, 0), table.where(row)));
  }
  table.explain(has_row_names
                    ? "a matrix whose rows are where people live"
                    : "a matrix whose rows are where people live, in the order of its columns");
  for (std::size_t column = has_row_names ? 1 : 0; column < header.size(); ++column) {
    const std::size_t place = known_place(scenario, header[column], table.where());
    if (has_row_names && !homes.contains(place)) {
      table.remarks().doubt(header[column], table.where(),
                            "'{}' has a column but no row, so its residents never travel",
                            header[column]);
    }
    // The corner may state a unit, but the name of a place never does.
    table.settle_unit(table.use(column));
    const bool has_unit = has_row_names && unit_in(header[0]).per > 1;
    if (!has_unit) warn_of_mixed_percentages(table, column);
    for (std::size_t row = 0; const double share : has_unit ? shares_in(table, column, scenario, 0)
                                                            : optional_numbers(table, column)) {
      list.add(has_row_names ? table.cell(row, 0) : header[row], header[column], share,
               table.where(row));
      ++row;
    }
  }
}

void read_file(const std::filesystem::path& path, const TableChoices& choices, Scenario& scenario) {
  Names roles{"from", "to", "share"};
  for (const Names* more : {&from_columns, &to_columns, &share_columns}) {
    roles.insert(roles.end(), more->begin() + 1, more->end());
  }
  for (const Place& place : scenario.places) roles.push_back(place.name);
  InputTable table(path, roles, choices, scenario.remarks);
  ShareList list(scenario);
  const auto names = std::ranges::count_if(table.header(), [&](const std::string& name) {
    return scenario.place_named(name).has_value();
  });
  if (names == 0 || (table.find(from_columns) && table.find(to_columns))) {
    read_long_table(table, scenario, list);
  } else {
    read_matrix(table, scenario, list);
  }
  list.finish(table.where().source);
  table.report();
}

void read_lists(const Entry& entry, Scenario& scenario) {
  const std::vector<Entry> from = entry.require("from").list();
  const std::vector<Entry> to = entry.require("to").list();
  const std::vector<Entry> shares = entry.require("share").list();
  if (from.size() != to.size() || from.size() != shares.size()) {
    entry.fail(fmt::format("from, to and share have {}, {} and {} values; expected as many in each",
                           from.size(), to.size(), shares.size()));
  }
  ShareList list(scenario);
  for (std::size_t i = 0; i < from.size(); ++i) {
    list.add(from[i].text(), to[i].text(), shares[i].number(any_number), shares[i].where());
  }
  list.finish(entry.where().source);
}

void read_gravity(const Entry& entry, Scenario& scenario) {
  scenario.movement.is_gravity = true;
  std::map<std::pair<double, double>, const Place*> taken;
  for (const Place& place : scenario.places) {
    if (!is_set(place.latitude)) {
      reject(place.where, "the gravity model needs the latitude and longitude of '{}'", place.name);
    }
    const auto [other, is_new] = taken.try_emplace({place.latitude, place.longitude}, &place);
    if (is_new) continue;
    reject(place.where,
           "'{}' has the coordinates of '{}', but the gravity model needs a distance between them",
           place.name, other->second->name);
  }
  const std::size_t others = scenario.places.size() - 1;
  if (others == 0) entry.fail("the gravity model needs two places or more");
  const std::optional<Entry> limit = entry.find("nearest");
  if (limit) scenario.movement.nearest = static_cast<std::size_t>(limit->number(nearest));
  const std::size_t links =
      (others + 1) * (limit ? std::min(scenario.movement.nearest, others) : others);
  if (links > max_gravity_links) {
    entry.refuse(
        fmt::format("this makes {} links, and the limit is {}; link each place to a few others, as "
                    "with nearest = 20",
                    links, max_gravity_links));
  }
}

}  // namespace

const std::vector<std::string>& movement_settings() {
  static const Names keys{"file",    "columns", "where", "sheet", "model",
                          "nearest", "from",    "to",    "share"};
  return keys;
}

void read_movement(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  if (scenario.places.empty())
    entry.fail("there are no places to move between; add [[place]] or [places]");
  const std::optional<Entry> file = entry.find("file");
  const std::optional<Entry> model = entry.find("model");
  const bool has_lists = entry.find("from") || entry.find("to") || entry.find("share");
  if (file.has_value() + model.has_value() + has_lists != 1) {
    entry.fail(
        "expected exactly one of `file`, model = \"gravity\", and the lists from, to and share");
  }
  for (const std::string key : {"columns", "where", "sheet"}) {
    if (const auto stray = entry.find(key); stray && !file) stray->fail("this needs `file`");
  }
  if (const auto stray = entry.find("nearest"); stray && !model) {
    stray->fail("this needs model = \"gravity\"");
  }
  if (file) {
    read_file(scenario.tables.emplace_back(folder / file->text()),
              read_table_choices(entry, scenario), scenario);
  } else if (model) {
    static_cast<void>(model->choice(Names{"gravity"}));
    read_gravity(entry, scenario);
  } else {
    read_lists(entry, scenario);
  }
}

}  // namespace fadeout
