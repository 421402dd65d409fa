// Death rates by age, which may change from year to year.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "scenario/site_table.hpp"

namespace fadeout::individuals {

/// The death rates that hold from one day on.
struct DeathRates {
  struct Band {
    int last_age;   ///< in days
    double chance;  ///< of dying on a day
    double share;   ///< its hazard over the highest
  };

  int first_day = 0;
  std::vector<Band> bands;  ///< Anyone older than the last dies for certain.
  double highest_hazard = 0;

  [[nodiscard]] int oldest() const { return bands.back().last_age; }

  /// The age must not be above oldest().
  [[nodiscard]] const Band& at(int age) const {
    return *std::ranges::lower_bound(bands, age, {}, &Band::last_age);
  }
};

/// Copies share their rates. Without any, people die at one rate whatever their age.
class Demography {
 public:
  static constexpr int max_age = 200 * 365;

  Demography() = default;

  /// The rows must outlive this.
  explicit Demography(const SiteRows& rows);

  [[nodiscard]] bool is_by_age() const { return source_ != nullptr; }
  [[nodiscard]] bool is_from(const SiteRows& rows) const { return source_ == &rows; }

  /// The first rates hold on earlier days too.
  [[nodiscard]] const DeathRates& on(int day) const;

  /// Returns an age at the start, in whole days, for two uniform variates.
  [[nodiscard]] int starting_age(double of_band, double within_band) const;

  bool operator==(const Demography& other) const { return source_ == other.source_; }

 private:
  struct Tables {
    std::vector<DeathRates> by_period;
    std::vector<double> starting_shares;  // of each band and those below it
  };

  const SiteRows* source_ = nullptr;
  std::shared_ptr<const Tables> tables_;
};

}  // namespace fadeout::individuals
