#include "cli/table_options.hpp"

#include <algorithm>

#include "cli/console.hpp"
#include "scenario/text.hpp"

namespace fadeout {

TableChoices table_choices(const Arguments& arguments) {
  TableChoices choices{.sheet = arguments.text("sheet").value_or("")};
  for (const std::string& text : arguments.texts("column")) {
    auto [role, column] = split_assignment(text, "--column");
    choices.names.push_back({std::move(role), std::move(column), {"--column"}});
  }
  std::vector<TableChoices::Condition>& conditions = choices.conditions;
  for (const std::string& text : arguments.texts("where")) {
    auto [column, value] = split_assignment(text, "--where");
    auto own = std::ranges::find(conditions, column, &TableChoices::Condition::column);
    if (own == conditions.end()) own = conditions.insert(own, {std::move(column)});
    own->values.push_back(std::move(value));
  }
  choices.date_order = DateOrder(arguments.choice(
      "date-order", std::vector<std::string>{"unknown", "day_first", "month_first"}, 0));
  return choices;
}

Remarks remarks_for(const Arguments& arguments) {
  Remarks remarks;
  remarks.from_options = true;
  remarks.confirmed = arguments.texts("confirm");
  return remarks;
}

void tell_remarks(const Remarks& remarks) {
  for (const std::string& line : remarks.tables_read) tell(line);
  for (const std::string& text : remarks.warnings) tell("warning: " + text);
}

}  // namespace fadeout
