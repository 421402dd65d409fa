// The outcomes by which a control programme judges a run. Every model gives them, through one
// struct.
#pragma once

#include <array>
#include <cstdint>

#include "simulation/quantity.hpp"

namespace fadeout {

/// Where a case was caught. The last two are imported cases to their place, but only the last is
/// one to the whole region.
enum class Origin : std::uint8_t { home, other_place, outside };

struct ProgrammeOutcomes {
  double is_free = 0;        ///< 1 if no infection is left on the last day
  double is_eliminated = 0;  ///< 1 if no indigenous case arose in the last `elimination_days` days
  double imported = 0;
  double introduced = 0;
  double indigenous = 0;
  double doses = 0;
  double cost = 0;
  double new_cases = 0;  ///< Only a place needs this, since a run has it among its own outcomes.

  // Only the models of individuals have the rest.
  double relapsing = 0;
  double reported = 0;
  double tests = 0;
  double is_declared = 0;  ///< 1 if no indigenous case was reported in those last days
  double is_wrongly_declared = 0;
  double has_lost_mosquitoes = 0;
};

namespace quantities {

// clang-format off
inline constexpr Quantity free_probability{.name = "free_probability",
    .label = "the chance of being free", .meaning = "chance that no infection is left on the last day",
    .scale = Scale::probability, .since = 3, .name_by_run = "free"};
inline constexpr Quantity elimination_probability{.name = "elimination_probability",
    .label = "the chance of elimination",
    .meaning = "chance of no new indigenous case in the last elimination_days days",
    .scale = Scale::probability, .since = 3, .name_by_run = "eliminated"};
inline constexpr Quantity imported_cases{.name = "imported_cases", .label = "imported cases",
    .meaning = "cases caught elsewhere", .scale = Scale::visits, .unit = "people", .since = 3};
inline constexpr Quantity introduced_cases{.name = "introduced_cases", .label = "introduced cases",
    .meaning = "new cases caught here from an imported case", .scale = Scale::events,
    .unit = "people", .since = 3};
inline constexpr Quantity indigenous_cases{.name = "indigenous_cases", .label = "indigenous cases",
    .meaning = "new cases caught here from any other case", .scale = Scale::events,
    .unit = "people", .since = 3};
inline constexpr Quantity doses{.name = "doses", .label = "doses",
    .meaning = "treatments given, whether or not they work or were needed", .scale = Scale::visits,
    .since = 3};
inline constexpr Quantity cost{.name = "cost", .label = "cost", .meaning = "sum of all unit costs",
    .scale = Scale::cost, .since = 3};
inline constexpr Quantity relapsing_cases{.name = "relapsing_cases", .label = "relapses",
    .meaning = "new cases from a hypnozoite, wherever it was caught", .scale = Scale::events,
    .unit = "people", .since = 4};
inline constexpr Quantity reported_cases{.name = "reported_cases", .label = "reported cases",
    .meaning = "clinical cases that were treated and reported", .scale = Scale::events,
    .unit = "people", .since = 4};
inline constexpr Quantity tests{.name = "tests", .label = "tests",
    .meaning = "people tested by case detection", .scale = Scale::visits, .since = 4};
inline constexpr Quantity declaration_probability{.name = "declaration_probability",
    .label = "the chance of declaring elimination",
    .meaning = "chance that no indigenous case is reported in the last elimination_days days",
    .scale = Scale::probability, .since = 4, .name_by_run = "declared"};
inline constexpr Quantity false_declaration_probability{.name = "false_declaration_probability",
    .label = "the chance of declaring elimination wrongly",
    .meaning = "chance that none is reported in those days, although there is one",
    .scale = Scale::probability, .since = 4, .name_by_run = "falsely_declared"};
inline constexpr Quantity mosquitoes_lost{.name = "mosquitoes_lost", .label = "loss of mosquitoes",
    .meaning = "share of runs in which a species of mosquito dies out", .since = 4};
// clang-format on

}  // namespace quantities

struct PlaceOutcome {
  const Quantity* quantity;
  double ProgrammeOutcomes::*member;
};

/// The outcomes that each place of any region has for its residents. The order is part of the
/// formats.
inline constexpr std::array place_outcomes{
    PlaceOutcome{&quantities::free_probability, &ProgrammeOutcomes::is_free},
    PlaceOutcome{&quantities::elimination_probability, &ProgrammeOutcomes::is_eliminated},
    PlaceOutcome{&quantities::new_cases, &ProgrammeOutcomes::new_cases},
    PlaceOutcome{&quantities::imported_cases, &ProgrammeOutcomes::imported},
    PlaceOutcome{&quantities::introduced_cases, &ProgrammeOutcomes::introduced},
    PlaceOutcome{&quantities::indigenous_cases, &ProgrammeOutcomes::indigenous},
    PlaceOutcome{&quantities::doses, &ProgrammeOutcomes::doses},
    PlaceOutcome{&quantities::cost, &ProgrammeOutcomes::cost}};
}  // namespace fadeout
