// Functions of a whole number of days, worked out once for all runs.
#pragma once

#include <algorithm>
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

/// The share of infections that a drug prevents, by the days since it worked.
class ProphylaxisTable {
 public:
  /// The curve is Weibull's. A scale of 0 gives no protection.
  ProphylaxisTable(double scale, double shape);

  double operator[](std::int32_t days) const {
    const auto index = static_cast<std::uint32_t>(days);
    if (shares_.back() > 0 && index >= shares_.size()) [[unlikely]]
      return share_after(days);
    return shares_[std::min<std::size_t>(index, shares_.size() - 1)];
  }

 private:
  [[nodiscard]] double share_after(double days) const;

  double scale_;
  double shape_;
  std::array<double, 192> shares_{};
};

/// A drug's protection against infections of the blood, and against new batches in the liver.
struct DrugTables {
  ProphylaxisTable blood;
  ProphylaxisTable liver;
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
