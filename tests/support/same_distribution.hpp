// Checks that two ensembles come from one distribution. Each bound is passed by chance about once
// in 10^7 checks, or less often.
#pragma once

#include <algorithm>
#include <functional>

#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {

/// The Kolmogorov-Smirnov test, for two ensembles of one size.
template <class Of>
void check_same_distribution(const SimulatedRuns& one, const SimulatedRuns& other, const Of& of) {
  std::vector<std::pair<double, int>> steps;
  steps.reserve(one.outcomes.size() + other.outcomes.size());
  for (const Outcome& run : one.outcomes) steps.emplace_back(std::invoke(of, run), 1);
  for (const Outcome& run : other.outcomes) steps.emplace_back(std::invoke(of, run), -1);
  std::ranges::sort(steps);
  int lead = 0;
  int greatest = 0;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    lead += steps[i].second;
    if (steps[i + 1].first - steps[i].first > 1e-12) greatest = std::max(greatest, std::abs(lead));
  }
  CHECK(greatest < 2.9 * std::sqrt(2 * one.runs()));
}

inline constexpr std::array programme_outcomes{
    &ProgrammeOutcomes::is_free,    &ProgrammeOutcomes::is_eliminated, &ProgrammeOutcomes::imported,
    &ProgrammeOutcomes::introduced, &ProgrammeOutcomes::indigenous,    &ProgrammeOutcomes::doses,
    &ProgrammeOutcomes::cost};

/// Compares the means of a programme's outcomes. `slack` is a further relative tolerance.
inline void check_same_programme(const SimulatedRuns& one, const SimulatedRuns& other,
                                 double slack = 1e-9) {
  for (std::size_t i = 0; i < programme_outcomes.size(); ++i) {
    const auto [mean, error] = one.mean_and_error(programme_outcomes[i]);
    const auto [other_mean, other_error] = other.mean_and_error(programme_outcomes[i]);
    CAPTURE(i);
    CHECK(mean == within(5.4 * std::hypot(error, other_error) + slack * mean, other_mean));
  }
}

/// Compares the distribution of every outcome, that of each day's prevalence, and each day's mean
/// on every channel.
inline void check_same_distributions(const SimulatedRuns& one, const SimulatedRuns& other) {
  check_same_distribution(one, other, &Outcome::fadeout_day);
  check_same_distribution(one, other, &Outcome::new_cases);
  check_same_distribution(one, other, &Outcome::final_prevalence);
  check_same_distribution(one, other, &Outcome::peak_prevalence);
  check_same_programme(one, other);
  for (const int day : one.outputs.days) {
    double lead = 0;
    double greatest = 0;
    for (std::size_t bin = 0; bin <= SimulatedRuns::last_bin; ++bin) {
      lead += one.share_in_bin(day, bin) - other.share_in_bin(day, bin);
      greatest = std::max(greatest, std::abs(lead));
    }
    CAPTURE(day);
    REQUIRE(greatest < 2.9 * std::sqrt(2 / one.runs()));
    for (std::size_t channel = 0; channel < one.outputs.channel_count(); ++channel) {
      CAPTURE(channel);
      const double error = std::hypot(one.error(day, channel), other.error(day, channel));
      REQUIRE(one.mean(day, channel) == within(5.4 * error + 1e-9, other.mean(day, channel)));
    }
  }
}

}  // namespace fadeout::test
