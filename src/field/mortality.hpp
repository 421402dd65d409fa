// Cohen's model of what malaria control does to mortality. Death rates are per person and year.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "scenario/parameter.hpp"
#include "scenario/remarks.hpp"
#include "scenario/tables/table_choices.hpp"

namespace fadeout {

/// A figure for each of Cohen's four subpopulations: never infected, with fever, otherwise
/// infected, and infected in the past.
struct Subpopulations {
  double never;
  double fever;
  double infected;
  double past;
};

struct AgeBand {
  std::string name;
  double from;  ///< in years
  double to;    ///< the first age beyond the band
  Subpopulations share;
  Subpopulations death_rate;  ///< after the exogenous decline; `past` may be unset below age 5
  double population = unset;
};

struct MortalityTable {
  std::vector<AgeBand> bands;  ///< by age
  std::vector<std::string> warnings;
  /// The bands before any exogenous decline, if their rates were derived from `d`. Otherwise empty.
  std::vector<AgeBand> derived;
};

MortalityTable read_mortality(const std::filesystem::path& path, const TableChoices& choices,
                              Remarks& remarks);

/// Cohen's four success coefficients, and the competing-risk coefficient.
struct Success {
  double fever_cure = 0;      ///< s_f
  double infection_cure = 0;  ///< s_b
  double fever_cut = 0;       ///< s_F
  double infection_cut = 0;   ///< s_B
  double risk_control = 1;    ///< c
};

/// Returns the death rate by Cohen's Eqs. 3a and 3b. They reduce to Eq. 2 for chemotherapy alone,
/// and to Eq. 1 for no programme.
double death_rate(const AgeBand& band, const Success& success);

/// Returns the most negative cut that a band allows. Beyond it, more people would be infected than
/// there are.
double min_cut(const AgeBand& band);

struct Projected {
  int year;
  int age;  ///< the youngest age in the five-year cohort
  double past_share;
  double death_rate;
};

/// Projects five-year cohorts after eradication. Their excess mortality falls as exp(-decay t).
std::vector<Projected> project(std::span<const AgeBand> bands, int years, double decay);

}  // namespace fadeout
