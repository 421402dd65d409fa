#include "models/imperial/tables.hpp"

#include "random/simd.hpp"

namespace fadeout::imperial {

DecayTable::DecayTable(double life, int max_days) {
  for (std::uint32_t days = 0; days < step; ++days) fine_[days] = stable::exp(-(days / life));
  for (int days = 0; days <= max_days; days += static_cast<int>(step)) {
    // Products that underflow are slow, so what is left after 200 mean lives counts as 0.
    coarse_.push_back(days / life < 200 ? stable::exp(-days / life) : 0);
  }
}

HumanTables::HumanTables(const Human& of, int days)
    : human(of),
      death_rate(-stable::log1p(-1 / of.life_days)),
      youth(of.age_biting_days, days),
      infection(of.infection_immunity_days, days),
      clinical(of.clinical_immunity_days, days),
      severe(of.severe_immunity_days, days),
      detection(of.detection_immunity_days, days),
      maternal_clinical(of.clinical_maternal_days, days),
      maternal_severe(of.severe_maternal_days, days),
      severe_weight(static_cast<std::size_t>(days) + 1),
      detection_weight(severe_weight.size()) {
  for (std::size_t group = 0; group < group_count; ++group)
    biting[group] = relative_biting(of, group);
  vectorised(
      [of, days, for_severe = severe_weight.data(), for_detection = detection_weight.data()] {
#pragma omp simd
        for (int age = 0; age <= days; ++age) {
          for_severe[age] = severe_age_weight(of, age);
          for_detection[age] = detection_age_weight(of, age);
        }
      });
}

}  // namespace fadeout::imperial
