#include "scenario/table_labels.hpp"

#include <cmath>

#include "scenario/tables/age_labels.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/tables/units.hpp"

namespace fadeout {
namespace {

/// Something in a table that says whom a prevalence is of.
struct AgeLabel {
  std::string column;
  std::string quoted;            ///< the words for it in a warning
  std::optional<AgeGroup> ages;  ///< empty for a label such as "children"
};

std::vector<AgeLabel> age_labels(const InputTable& table, std::size_t column) {
  const std::string& name = table.header()[column];
  if (const auto ages = ages_within(name)) return {{name, "its name", ages}};
  std::vector<AgeLabel> labels;
  for (const std::size_t other : table.unused_columns()) {
    const std::string& heading = table.header()[other];
    std::set<std::string> seen;
    for (std::size_t row = 0; names_an_age(heading) && row < table.rows(); ++row) {
      const std::string cell(table.cell(row, other));
      const std::optional<AgeGroup> ages = ages_within(cell);
      // A column of numbers draws a warning of its own, like any other that is not used.
      const bool is_vague = is_missing(cell) || is_summary_label(cell) || looks_like_number(cell);
      if ((ages || !is_vague) && seen.insert(cell).second)
        labels.push_back({heading, fmt::format("'{}' in column '{}'", cell, heading), ages});
    }
  }
  return labels;
}

void compare_ages(const AgeLabel& label, const std::string& name, const Where& where,
                  std::size_t slot, Scenario& scenario) {
  constexpr double whole_life = 80;
  const Section& target = scenario.calibration;
  const bool takes_ages =
      target.holds(slot) && scenario.schema->capabilities.has(Capability::age_groups);
  AgeGroup taken{0, keys::target_max_age.fallback};
  if (takes_ages) {
    const std::size_t from = target.slot(keys::target_min_age).value();
    const std::size_t to = target.slot(keys::target_max_age).value();
    const bool are_given = scenario.has_value(from) || scenario.has_value(to);
    if (scenario.is_varied(from) || scenario.is_varied(to) || (are_given && !label.ages)) return;
    taken = {target.get(scenario.values, keys::target_min_age),
             target.get(scenario.values, keys::target_max_age)};
  }
  // People differ on whether the last year of a range belongs to it.
  if (label.ages && std::abs(label.ages->from - taken.from) < 0.1 &&
      std::abs(std::min(label.ages->to, whole_life) - std::min(taken.to, whole_life)) <= 1)
    return;
  scenario.remarks.doubt(
      label.column, where, "{} is taken to be of {}, but {} says that '{}' is of other ages; {}",
      scenario.slots[slot].key,
      taken.from == 0 && taken.to >= whole_life
          ? "all ages"
          : fmt::format("ages {:.4g} to {:.4g}", taken.from, taken.to),
      label.quoted, name,
      !takes_ages  ? "this key has no ages in this model, so convert the values to all ages"
      : label.ages ? fmt::format("give calibrate.min_age = {:.4g} and calibrate.max_age = {:.4g}",
                                 label.ages->from, label.ages->to)
                   : "give calibrate.min_age and calibrate.max_age");
}

}  // namespace

void convert_unless_scaled(InputTable& table, std::size_t column, std::span<double> values,
                           std::size_t scale, Scenario& scenario,
                           std::optional<std::size_t> label) {
  const double per = take_unit(table, label.value_or(column)).per;
  table.settle_unit(column);
  const bool has_signs = table.cell(0, column).ends_with('%');
  if (per > 1 && !has_signs && std::abs(scenario.values[scale] * per - 1) < 1e-9)
    return table.explain("`scale` converts the unit that the table states");
  convert_to_shares(table, column, values, label);
  if (per == 1 || has_signs) return;
  scenario.last_checks.emplace_back([=, where = table.where()](Scenario& whole) {
    const auto axis = std::ranges::find(whole.grid, scale, &Axis::slot);
    const double factor =
        axis == whole.grid.end() ? whole.values[scale] : std::ranges::max(axis->values);
    const std::string& key = whole.slots[scale].key;
    if (!(factor > 0) || factor * per > 4) return;
    whole.remarks.doubt(key, where,
                        "the values are divided by {0}, as the table's unit says, and then {1} = "
                        "{2} lowers them again; if it is meant to convert them, multiply it by {0}",
                        number_text(per), key, number_text(factor));
  });
}

void warn_of_other_ages(const InputTable& table, std::size_t column, std::size_t slot,
                        Scenario& scenario) {
  for (const AgeLabel& label : age_labels(table, column)) {
    scenario.last_checks.emplace_back(
        [=, name = table.header()[column], where = table.where()](Scenario& whole) {
          compare_ages(label, name, where, slot, whole);
        });
  }
}

}  // namespace fadeout
