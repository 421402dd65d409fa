// Falciparum's functions of a whole number of days.
#pragma once

#include "individuals/tables.hpp"
#include "models/imperial/formulas.hpp"

namespace fadeout::individuals::imperial {

struct Tables : HumanTables {
  Tables(const Falciparum& of, int max_days);

  Falciparum human;
  std::array<double, state_count> leaving_rates{};
  DecayTable infection, clinical, severe, detection;
  DecayTable maternal_clinical, maternal_severe;
  std::vector<double> severe_weight;     ///< by age
  std::vector<double> detection_weight;  ///< by age
};

}  // namespace fadeout::individuals::imperial
