#include "models/imperial/tables.hpp"

#include "random/simd.hpp"

namespace fadeout::individuals::imperial {

Tables::Tables(const Falciparum& of, int days)
    : HumanTables(of, days),
      human(of),
      infection(of.infection_immunity_days, of.infection_boost_days, against_infection(of), days),
      clinical(of.clinical_immunity_days, of.clinical_boost_days, against_disease(of), days),
      severe(of.severe_immunity_days, of.severe_boost_days, against_severity(of), days),
      detection(of.detection_immunity_days, of.detection_boost_days, against_detection(of), days),
      maternal_clinical(of.clinical_maternal_days, days),
      maternal_severe(of.severe_maternal_days, days),
      severe_weight(static_cast<std::size_t>(days) + 1),
      detection_weight(severe_weight.size()) {
  for (std::size_t state = 0; state < state_count; ++state)
    leaving_rates[state] = leaving_rate(of, static_cast<State>(state));
  vectorised(
      [of, days, for_severe = severe_weight.data(), for_detection = detection_weight.data()] {
#pragma omp simd
        for (int age = 0; age <= days; ++age) {
          for_severe[age] = severe_age_weight(of, age);
          for_detection[age] = detection_age_weight(of, age);
        }
      });
}

}  // namespace fadeout::individuals::imperial
