#include <cmath>

#include "scenario/presets.hpp"
#include "scenario/readers.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

const Names range_keys{"from", "to", "count", "scale"};
constexpr Parameter range_count{"count", "", "", Kind::whole, 1, max_points};

std::vector<double> range_values(const Entry& range, const Parameter& parameter,
                                 std::optional<StartDate> start) {
  range.allow_only(range_keys);
  const double from = range.require("from").number(parameter, start);
  const double to = range.require("to").number(parameter, start);
  const std::size_t count = range.require("count").size(range_count);
  const auto scale = range.find("scale");
  const bool logarithmic = scale && scale->choice(Names{"linear", "log"}) == 1;
  if (logarithmic && (from <= 0 || to <= 0)) range.fail("a log scale needs both ends above 0");
  if (count == 1 && from != to) range.fail("count = 1 cannot reach both `from` and `to`");

  std::vector<double> values(count, from);
  for (std::size_t i = 1; i + 1 < count; ++i) {
    const double along = static_cast<double>(i) / static_cast<double>(count - 1);
    const double value =
        logarithmic ? from * std::pow(to / from, along) : std::lerp(from, to, along);
    // Rounding to twelve digits makes a value such as 0.7 exactly the number that a user would
    // type.
    values[i] = parameter.is_whole() ? std::round(value)
                                     : parse_number(fmt::format("{:.12g}", value)).value_or(value);
  }
  values.back() = to;
  return values;
}

}  // namespace

double value_for(std::size_t slot, const Entry& entry, const Scenario& scenario) {
  const Parameter& key = *scenario.slots[slot].parameter;
  return key.kind == Kind::product ? product_value(scenario, key, entry.text(), entry.where())
                                   : entry.number(key, scenario.start_date);
}

std::vector<double> values_for(std::size_t slot, const Entry& entry, const Scenario& scenario) {
  if (!scenario.names_product(slot) || entry.list().empty())
    return entry.numbers(*scenario.slots[slot].parameter, scenario.start_date);
  std::vector<double> values;
  for (const Entry& item : entry.list()) values.push_back(value_for(slot, item, scenario));
  return values;
}

std::size_t claim_slot(const Entry& entry, Scenario& scenario) {
  const std::size_t slot = scenario.slot_for(entry.key(), entry.where());
  if (scenario.is_varied(slot)) entry.fail("this key is varied twice; keep one");
  scenario.slots[slot].where = entry.where();
  if (scenario.slots[slot].parameter->kind == Kind::day) {
    warn_of_year_as_day(entry, scenario.slots[slot].key, scenario);
  }
  return slot;
}

void read_grid(const Entry& entry, Scenario& scenario) {
  double points = 1;
  for (const Entry& member : entry.dotted_members(range_keys)) {
    const std::size_t slot = claim_slot(member, scenario);
    const Parameter& parameter = *scenario.slots[slot].parameter;
    const auto count = member.is_table() ? member.find("count") : std::nullopt;
    if (count) points *= count->number(range_count);
    if (member.is_list()) points *= static_cast<double>(member.list().size());
    if (points > max_points) {
      member.refuse(fmt::format("with this key the grid has {} points; the limit is {}",
                                number_text(points), number_text(max_points)));
    }
    scenario.grid.push_back({slot, member.is_table()
                                       ? range_values(member, parameter, scenario.start_date)
                                       : values_for(slot, member, scenario)});
  }
}

}  // namespace fadeout
