// What the models of individuals measure, besides the standard quantities.
#pragma once

#include "simulation/quantity.hpp"

namespace fadeout::individuals {

namespace quantities {

using namespace fadeout::quantities;

// clang-format off
inline constexpr Quantity severe_cases{.name = "severe_cases", .label = "severe cases",
    .meaning = "sum of every new infection's chance of being severe",
    .scale = Scale::events, .unit = "people", .since = 3};
inline constexpr Quantity vaccine_doses{.name = "vaccine_doses", .label = "vaccine doses",
    .meaning = "doses of vaccine given, with boosters", .scale = Scale::visits, .since = 3};

inline constexpr Quantity true_prevalence{.name = "true_prevalence", .label = "prevalence by PCR",
    .meaning = "share of people infected, whom PCR finds", .since = 3};
inline constexpr Quantity clinical_incidence{.name = "clinical_incidence", .label = "clinical cases",
    .meaning = "clinical cases per person and day since the previous output day",
    .scale = Scale::incidence, .since = 3};
inline constexpr Quantity severe_incidence{.name = "severe_incidence", .label = "severe cases",
    .meaning = "severe cases per person and day since the previous output day",
    .scale = Scale::incidence, .since = 3};
inline constexpr Quantity eir{.name = "eir", .label = "EIR",
    .meaning = "infectious bites on an adult in a year, at the rate since the previous output day",
    .scale = Scale::amount, .unit = "per year", .greatest = 1e7, .since = 3};
inline constexpr Quantity net_use{.name = "net_use", .label = "use of nets",
    .meaning = "share of people who sleep under a net", .since = 3};
inline constexpr Quantity reported_incidence{.name = "reported_incidence", .label = "reported cases",
    .meaning = "reported cases per person and day since the previous output day",
    .scale = Scale::incidence, .since = 4};
inline constexpr Quantity relapse_incidence{.name = "relapse_incidence", .label = "relapses",
    .meaning = "relapses per person and day since the previous output day, clinical or not",
    .scale = Scale::incidence, .since = 4};
inline constexpr Quantity hypnozoite_prevalence{.name = "hypnozoite_prevalence", .label = "carriers of hypnozoites",
    .meaning = "share of people with hypnozoites in their liver", .since = 4};
inline constexpr Quantity hypnozoite_batches{.name = "hypnozoite_batches", .label = "batches of hypnozoites",
    .meaning = "mean number of batches of hypnozoites in a person", .scale = Scale::amount,
    .greatest = 128, .since = 4};
// clang-format on

constexpr Quantity by_age(Quantity series) {
  series.by = Breakdown::age;
  return series;
}

inline constexpr Quantity true_prevalence_by_age = by_age(true_prevalence);
inline constexpr Quantity clinical_incidence_by_age = by_age(clinical_incidence);
inline constexpr Quantity severe_incidence_by_age = by_age(severe_incidence);

}  // namespace quantities

}  // namespace fadeout::individuals
