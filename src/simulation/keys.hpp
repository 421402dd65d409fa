// Keys that several models share.
#pragma once

#include <array>

#include "scenario/parameter.hpp"

namespace fadeout::keys {

// clang-format off
inline constexpr Parameter mosquito_density{"mosquito_density",
    "m: mosquitoes per person", "", Kind::rate, 0, 1e9};
inline constexpr Parameter man_biting_habit{"man_biting_habit",
    "a: bites on people by one mosquito", "per day", Kind::rate, 0, 10};
inline constexpr Parameter mosquito_survival{"mosquito_survival",
    "p: chance that a mosquito survives a day", "", Kind::rate, 0, 1};
inline constexpr Parameter exposure_cv{"exposure_cv",
    "how unequally people are bitten: standard deviation over mean", "", Kind::real, 0, 10, 0};

inline constexpr Parameter start{"start",
    "day of the first round", "day", Kind::day, 0, 10 * max_days, 0};
inline constexpr Parameter every{"every",
    "days between rounds; omitted: one round", "days", Kind::whole, 1, 10 * max_days};
inline constexpr Parameter rounds{"rounds",
    "number of rounds; omitted: until the end", "", Kind::whole, 0, 10 * max_days};
inline constexpr Parameter end{"end",
    "last day on which a round may start, or a lasting effect acts", "day", Kind::day, 0, 10 * max_days};
inline constexpr Parameter duration{"duration",
    "days over which a round is delivered", "days", Kind::whole, 1, 3650, 1};

inline constexpr Parameter coverage{"coverage",
    "share of everyone who is treated in a round", "", Kind::real, 0, 1, unset, List::by_round};
inline constexpr Parameter cure{"cure",
    "chance that a treatment works", "", Kind::real, 0, 1, 1};
inline constexpr Parameter protection_days{"protection_days",
    "mean time for which a treatment prevents infection", "days", Kind::real, 0, max_days, 0};
inline constexpr Parameter suppressed_share{"suppressed_share",
    "share of working treatments that hide a case instead of curing it", "", Kind::real, 0, 1, 0};
inline constexpr Parameter suppression_days{"suppression_days",
    "mean time for which a suppressed case stays hidden", "days", Kind::real, 1, max_days};
inline constexpr Parameter never_treated{"never_treated",
    "share of people who never take part", "", Kind::real, 0, 1, 0};
inline constexpr Parameter correlation{"correlation",
    "tendency to reach the same people in each round: 0 none, 1 always", "", Kind::real, 0, 1, 0};
inline constexpr Parameter min_age{"min_age",
    "youngest age treated", "years", Kind::real, 0, 200, 0};
inline constexpr Parameter max_age{"max_age",
    "age from which people are not treated", "years", Kind::real, 0, 200};

inline constexpr Parameter at_age{"at_age", "age of routine vaccination, or ages of perennial chemoprevention; omitted: a campaign", "years", Kind::real, 0.002, 90, unset, List::by_dose};
inline constexpr Parameter control_coverage{"coverage",
    "share of houses or breeding sites reached; it multiplies each cut", "", Kind::real, 0, 1, 1, List::by_round};
inline constexpr Parameter density_cut{"density_cut",
    "share of the mosquitoes that a fresh round removes", "", Kind::real, 0, 1};
inline constexpr Parameter biting_cut{"biting_cut",
    "share of a mosquito's bites on people that a fresh round prevents", "", Kind::real, 0, 1};
inline constexpr Parameter survival_cut{"survival_cut",
    "share by which a fresh round lowers a mosquito's daily survival", "", Kind::real, 0, 1};
inline constexpr Parameter half_life{"half_life",
    "time in which the cuts halve; omitted: they last", "days", Kind::real, 0.01, unbounded};

inline constexpr Parameter detection_coverage{"coverage",
    "share of detectable cases that a round finds", "", Kind::real, 0, 1, unset, List::by_round};
inline constexpr Parameter follow_up_days{"follow_up_days",
    "days of daily search after each case found", "days", Kind::whole, 0, max_days, 0};
inline constexpr Parameter follow_up_coverage{"follow_up_coverage",
    "share that a daily search finds; omitted: coverage", "", Kind::real, 0, 1};

inline constexpr Parameter import_rate{"rate",
    "people exposed elsewhere, from start to end", "per day", Kind::real, 0, 2e9};
inline constexpr Parameter import_cases{"cases",
    "cases imported on each listed day", "people", Kind::whole, 0, 1e6, 1, List::by_round};
inline constexpr Parameter trigger_days{"trigger_days",
    "days over which trigger_cases are counted", "days", Kind::whole, 1, 3650, 30};
inline constexpr Parameter quiet_days{"quiet_days",
    "days without a new case that end a response", "days", Kind::whole, 1, max_days, 90};
// clang-format on

inline constexpr std::array treatment_keys{&start,
                                           &every,
                                           &rounds,
                                           &end,
                                           &duration,
                                           &coverage,
                                           &cure,
                                           &protection_days,
                                           &never_treated,
                                           &correlation,
                                           &min_age,
                                           &max_age,
                                           &suppressed_share,
                                           &suppression_days,
                                           &unit_cost,
                                           &trigger_cases,
                                           &trigger_days,
                                           &quiet_days};
inline constexpr std::array control_keys{
    &start,        &every,      &rounds,       &end,       &duration,  &control_coverage,
    &density_cut,  &biting_cut, &survival_cut, &half_life, &unit_cost, &trigger_cases,
    &trigger_days, &quiet_days};
inline constexpr std::array detection_keys{&start,
                                           &every,
                                           &rounds,
                                           &end,
                                           &detection_coverage,
                                           &cure,
                                           &follow_up_days,
                                           &follow_up_coverage,
                                           &unit_cost,
                                           &trigger_cases,
                                           &trigger_days,
                                           &quiet_days};
inline constexpr std::array importation_keys{&start, &every,       &rounds,
                                             &end,   &import_rate, &import_cases};

inline constexpr std::array interventions{InterventionType{"mass_treatment", treatment_keys},
                                          InterventionType{"vector_control", control_keys, true},
                                          InterventionType{"case_detection", detection_keys},
                                          InterventionType{"importation", importation_keys}};

}  // namespace fadeout::keys
