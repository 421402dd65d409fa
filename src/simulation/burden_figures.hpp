// The figures by year that [burden] gives for a run, and their order.
#pragma once

#include <array>

#include "simulation/ledger.hpp"
#include "simulation/quantity.hpp"

namespace fadeout {

/// Each figure has a position in one list. First come those by year, which are tallied for each
/// sample, then those by year and age group, and then the costs by year and item.
class BurdenFigures {
 public:
  /// A model without severe disease has only the first three.
  enum ByYear : std::uint8_t { cases, cost, prevalence, severe, deaths, dalys };
  /// A model without severe disease has only the first two, or without ages the first.
  enum ByAge : std::uint8_t {
    people,
    cases_of_age,
    severe_of_age,
    deaths_of_age,
    life_lost,
    dalys_of_age
  };

  // clang-format off
  static constexpr std::array by_year{
      Quantity{"cases_by_year", "cases", "cases among the real people", Scale::real_events},
      Quantity{"cost_by_year", "cost", "cost for the real people", Scale::real_cost},
      Quantity{"prevalence_by_year", "prevalence", "mean prevalence over the year", Scale::amount, "", 1},
      Quantity{"severe_cases_by_year", "severe cases", "severe cases that treatment leaves", Scale::real_events},
      Quantity{"deaths_by_year", "deaths", "deaths from malaria", Scale::real_events},
      Quantity{"dalys_by_year", "DALYs", "disability-adjusted life years lost", Scale::real_years}};
  static constexpr std::array by_age{
      Quantity{"people_by_year_and_age", "people", "real people", Scale::real_events},
      Quantity{"cases_by_year_and_age", "cases", by_year[cases].meaning, Scale::real_events},
      Quantity{"severe_cases_by_year_and_age", "severe cases", by_year[severe].meaning, Scale::real_events},
      Quantity{"deaths_by_year_and_age", "deaths", by_year[deaths].meaning, Scale::real_events},
      Quantity{"yll_by_year_and_age", "YLL", "years of life lost to those deaths", Scale::real_years},
      Quantity{"dalys_by_year_and_age", "DALYs", by_year[dalys].meaning, Scale::real_years}};
  static constexpr Quantity by_item{"cost_by_year_and_item", "cost", by_year[cost].meaning, Scale::real_cost};
  // clang-format on

  explicit BurdenFigures(const LedgerLayout& layout)
      : years(layout.years),
        groups(layout.groups),
        items(layout.items.size()),
        kinds_by_year(layout.has_severe_disease() ? by_year.size() : 3),
        kinds_by_age(layout.has_severe_disease() ? by_age.size()
                     : layout.has_ages()         ? 2
                                                 : 1) {}

  std::size_t years;
  std::size_t groups;
  std::size_t items;
  std::size_t kinds_by_year;
  std::size_t kinds_by_age;

  [[nodiscard]] std::size_t of_year(std::size_t kind, std::size_t year) const {
    return kind * years + year;
  }
  [[nodiscard]] std::size_t of_age(std::size_t kind, std::size_t year, std::size_t group) const {
    return yearly() + (kind * years + year) * groups + group;
  }
  [[nodiscard]] std::size_t of_item(std::size_t year, std::size_t priced) const {
    return of_age(kinds_by_age, 0, 0) + year * items + priced;
  }

  [[nodiscard]] std::size_t yearly() const { return kinds_by_year * years; }
  [[nodiscard]] std::size_t size() const { return of_item(years, 0); }

  [[nodiscard]] const Quantity& quantity(std::size_t position) const {
    if (position < yearly()) return by_year[position / years];
    return position < of_item(0, 0) ? by_age[(position - yearly()) / (years * groups)] : by_item;
  }
};

}  // namespace fadeout
