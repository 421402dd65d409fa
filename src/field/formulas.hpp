// What one row of measurements implies. NaN stands for what is not known, and carries through.
#pragma once

#include <array>
#include <string>

#include "scenario/tables/column_spec.hpp"

namespace fadeout {

namespace measured {
enum : std::uint8_t {
  negative,
  converted,
  days,
  inoculation_rate,
  gametocyte_rate,
  recovery_rate,
  parous,
  gonotrophic_days,
  mosquito_survival,
  man_biting_habit,
  human_blood_index,
  feeding_days,
  extrinsic_days,
  sporozoite_rate,
  man_biting_rate,
  mosquito_density,
  infective_fraction,
  count
};
extern const std::array<ColumnSpec, count> columns;
}  // namespace measured

namespace implied {
enum : std::uint8_t {
  inoculation_rate,
  inoculation_rate_low,
  inoculation_rate_high,
  mosquito_survival,
  stability_index,
  capacity_per_bite,
  vectorial_capacity,
  from_inoculation,
  from_sporozoites,
  from_biting,
  count
};
extern const std::array<std::string, count> names;
}  // namespace implied

using Measurements = std::array<double, measured::count>;
using Implications = std::array<double, implied::count>;

/// Returns what a row implies. Throws InputError at `where` if the measurements cannot all be true.
Implications implications(const Measurements& row, const Where& where);

}  // namespace fadeout
