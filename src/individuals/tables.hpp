// Functions of a whole number of days, worked out once for all runs.
#pragma once

#include <vector>

#include "individuals/formulas.hpp"

namespace fadeout::individuals {

/// Gives exp(-days / life) as the product of two entries, so that it stays in the fastest cache.
class DecayTable {
 public:
  DecayTable(double life, int max_days);

  double operator[](std::int32_t days) const {
    const auto index = static_cast<std::uint32_t>(days);
    return fine_[index % step] * coarse_[index / step];
  }

 private:
  static constexpr std::uint32_t step = 128;

  std::array<double, step> fine_{};
  std::vector<double> coarse_;
};

/// Each parasite adds its own tables to these.
struct HumanTables {
  /// The tables reach to `max_days`.
  HumanTables(const Human& of, int max_days);

  double death_rate;
  std::array<double, group_count> biting{};  ///< zeta
  DecayTable youth;                          ///< Biting at an age is 1 - age_biting_gap times this.
};

}  // namespace fadeout::individuals
