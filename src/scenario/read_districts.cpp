// Reads [points], which names a table or has its columns written in.
#include <map>
#include <numeric>

#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/tables/levels.hpp"
#include "scenario/tables/summary_rows.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

/// Adds names to the districts, and refuses one that was added before.
class NameList {
 public:
  explicit NameList(Scenario& scenario) : s_(scenario) {}

  void add(const std::string& name, const Where& where) {
    if (name.empty())
      reject(where, "this point has no name; give it one, or remove it if it is a total");
    if (const auto why = objection_to_name(name)) s_.refuse(where, "name = '{}': {}", name, *why);
    if (const auto [first, is_new] = lines_.try_emplace(plain_name(name), where.line); !is_new) {
      s_.refuse(where,
                "the point '{}' is also on line {}; each needs one row and a name of its own", name,
                first->second);
    }
    s_.districts.names.push_back(name);
  }

 private:
  Scenario& s_;
  std::map<std::string, std::size_t> lines_;
};

void read_district_file(const std::filesystem::path& path, const TableChoices& choices,
                        Scenario& scenario) {
  Names roles = key_names(scenario);
  roles.insert(roles.end(), name_columns.begin(), name_columns.end());
  InputTable table(path, roles, choices, scenario.remarks);
  leave_out_summary_rows(table, {});
  const std::size_t names = table.require(name_columns);
  NameList list(scenario);
  for (std::size_t row = 0; row < table.rows(); ++row)
    list.add(std::string(table.cell(row, names)), table.where(row));
  std::vector<double> people;
  for (KeyColumn& one : read_key_columns(table, scenario)) {
    if (one.key.slot == scenario.top.first_slot) people = one.key.values;
    scenario.districts.columns.push_back(std::move(one.key));
  }
  warn_of_nested_rows(table, names, people);
  warn_of_unused_columns(table, table.unused_columns(), scenario,
                         "the points take the scenario's own values there",
                         [&](std::size_t column) { return is_description(table, column); });
  // Names alone are enough where other tables have rows for each.
  if (scenario.districts.columns.empty() && table.header().size() > 1) {
    reject(
        table.where(),
        "no column among {} is named for a key, so all points would be the same; name one with {}",
        listed(table.header(), "and"), scenario.remarks.how_to_name("KEY", table.header().back()));
  }
  table.report();
}

void read_district_lists(const Entry& entry, Scenario& scenario) {
  NameList list(scenario);
  for (const Entry& name : entry.require("name").list()) list.add(name.text(), name.where());
  const std::size_t count = scenario.districts.names.size();
  if (count == 0) entry.fail("the list of names is empty");
  for (const Entry& member : entry.dotted_members({})) {
    if (member.key() == "name") continue;
    const std::size_t slot = claim_slot(member, scenario);
    Axis column{slot, values_for(slot, member, scenario)};
    if (column.values.size() != count) {
      member.fail(fmt::format("there are {} values for {} names", column.values.size(), count));
    }
    scenario.districts.columns.push_back(std::move(column));
  }
}

}  // namespace

void read_districts(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  if (entry.find("name") && !entry.find("file")) return read_district_lists(entry, scenario);
  entry.allow_only(table_file_keys);
  scenario.districts.are_chosen = entry.find("where").has_value();
  read_district_file(scenario.tables.emplace_back(folder / entry.require("file").text()),
                     read_table_choices(entry, scenario), scenario);
}

}  // namespace fadeout
