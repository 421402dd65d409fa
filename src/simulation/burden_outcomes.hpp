// The outcomes that [burden] adds. They are for the real people, over the window, and discounted.
#pragma once

#include <optional>

#include "simulation/quantity.hpp"

namespace fadeout {

namespace quantities {

constexpr Quantity of_burden(std::string_view name, std::string_view label,
                             std::string_view meaning, Scale scale,
                             std::string_view name_by_run = "") {
  return {.name = name,
          .label = label,
          .meaning = meaning,
          .scale = scale,
          .since = 4,
          .name_by_run = name_by_run};
}

// clang-format off
inline constexpr Quantity total_cases = of_burden("total_cases", "total cases",
    "cases among the real people in the window, discounted", Scale::real_events, "total_cases_by_run");
inline constexpr Quantity total_deaths = of_burden("total_deaths", "total deaths",
    "deaths among the real people in the window, discounted", Scale::real_events, "total_deaths_by_run");
inline constexpr Quantity total_dalys = of_burden("total_dalys", "total DALYs",
    "DALYs of the real people in the window, discounted", Scale::real_years, "total_dalys_by_run");
inline constexpr Quantity total_cost = of_burden("total_cost", "total cost",
    "cost for the real people in the window, discounted", Scale::real_cost, "total_cost_by_run");

inline constexpr Quantity total_cases_averted = of_burden("total_cases_averted", "cases averted",
    "total_cases fewer than under the first strategy", Scale::gain);
inline constexpr Quantity total_deaths_averted = of_burden("total_deaths_averted", "deaths averted",
    "total_deaths fewer than under the first strategy", Scale::gain);
inline constexpr Quantity total_dalys_averted = of_burden("total_dalys_averted", "DALYs averted",
    "total_dalys fewer than under the first strategy", Scale::gain);
inline constexpr Quantity net_benefit = of_burden("net_benefit", "net benefit",
    "the value of what is averted less its extra cost, against the first strategy", Scale::gain);
// clang-format on

}  // namespace quantities

/// An outcome that says how much better a run is than its twin under the first strategy.
struct Gain {
  const Quantity* quantity;
  std::size_t outcome;  ///< the position of the outcome of which less is better
  /// A net benefit multiplies that by the value in this slot, and adds the outcome `cost`.
  std::optional<std::size_t> value_slot{};
  std::size_t cost = 0;

  /// Returns what the gain is a fall in. outcomes(position) gives those of one run.
  template <class Outcomes>
  [[nodiscard]] double loss(const Outcomes& outcomes, double value) const {
    return value_slot ? value * outcomes(outcome) + outcomes(cost) : outcomes(outcome);
  }
};

}  // namespace fadeout
