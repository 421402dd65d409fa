#include "scenario/readers.hpp"

namespace fadeout {
namespace {

std::string label_of(const Entry& entry) {
  if (entry.is_flag()) return entry.flag() ? "true" : "false";
  return entry.is_text() ? entry.text() : number_text(entry.number(any_number));
}

}  // namespace

TableChoices read_table_choices(const Entry& table, const Scenario& scenario) {
  TableChoices choices;
  if (const auto name = table.find("file");
      name && scenario.tables_in_memory.contains(name->text()))
    choices.text = scenario.tables_in_memory.at(name->text());
  if (const auto sheet = table.find("sheet")) choices.sheet = label_of(*sheet);
  if (const auto order = table.find("date_order")) {
    choices.date_order = order->choice(std::vector<std::string>{"day_first", "month_first"}) == 0
                             ? DateOrder::day_first
                             : DateOrder::month_first;
  }
  if (const auto columns = table.find("columns")) {
    for (const Entry& name : columns->dotted_members({})) {
      choices.names.push_back({name.key(), name.text(), name.where()});
    }
  }
  if (const auto where = table.find("where")) {
    for (const Entry& member : where->members()) {
      TableChoices::Condition condition{member.key()};
      for (const Entry& value : member.is_list() ? member.list() : std::vector{member}) {
        condition.values.push_back(label_of(value));
      }
      choices.conditions.push_back(std::move(condition));
    }
  }
  return choices;
}

}  // namespace fadeout
