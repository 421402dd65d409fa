// Reads [[strategy]].
#include <algorithm>

#include "scenario/names.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_strategies = 10'000;

Strategy read_strategy(const Entry& table, Scenario& scenario) {
  Strategy strategy{name_in(table.require("name")), table.where()};
  for (const Entry& member : table.dotted_members({})) {
    if (member.key() == "name") continue;
    if (member.is_list()) {
      member.fail(
          "a strategy gives one number for each key; for other days or a coverage by round, "
          "add an [[intervention]] of their own, and set its coverage to 0 in the other "
          "strategies");
    }
    const std::size_t slot = scenario.slot_for(member.key(), member.where());
    const Slot& key = scenario.slots[slot];
    const double value = value_for(slot, member, scenario);
    if (scenario.is_varied(slot) && !scenario.switches_off(slot, value)) {
      member.refuse(fmt::format(
          "this key is in {} too; keep one{}", scenario.varied_by(slot),
          scenario.switches_off(slot, 0) ? ", or give 0 here to switch the intervention off" : ""));
    }
    if (!strategy.values.emplace(slot, value).second) {
      member.fail("this key is given twice; keep one");
    }
    if (key.parameter->kind == Kind::day) warn_of_year_as_day(member, key.key, scenario);
  }
  return strategy;
}

}  // namespace

void read_strategies(const Entry& entry, Scenario& scenario) {
  const std::vector<Entry> tables = entry.list();
  if (tables.size() > max_strategies)
    entry.refuse(fmt::format("the limit is {} strategies", max_strategies));
  std::vector<Strategy> all;
  std::set<std::string> names;
  for (const Entry& table : tables) {
    const Strategy& strategy = all.emplace_back(read_strategy(table, scenario));
    if (!names.insert(plain_name(strategy.name)).second) {
      scenario.refuse(table.where(), "duplicate strategy '{}'; each needs a name of its own",
                      strategy.name);
    }
  }
  scenario.strategies = std::move(all);
}

}  // namespace fadeout
