// Falciparum's functions of a whole number of days.
#pragma once

#include <cmath>

#include "individuals/tables.hpp"
#include "models/imperial/formulas.hpp"

namespace fadeout::individuals::imperial {

/// One of the four acquired immunities.
struct ImmunityTable {
  ImmunityTable(double life, double boost_days, Strength of, int max_days)
      : decay(life, max_days), least_days(static_cast<int>(std::ceil(boost_days))), strength(of) {}

  double operator[](std::int32_t days) const { return decay[days]; }

  DecayTable decay;
  int least_days;  ///< between two boosts
  Strength strength;
};

struct Tables : HumanTables {
  Tables(const Falciparum& of, int max_days);

  Falciparum human;
  std::array<double, state_count> leaving_rates{};
  ImmunityTable infection, clinical, severe, detection;
  DecayTable maternal_clinical, maternal_severe;
  std::vector<double> severe_weight;     ///< by age
  std::vector<double> detection_weight;  ///< by age
};

}  // namespace fadeout::individuals::imperial
