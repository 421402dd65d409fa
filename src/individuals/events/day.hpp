// One day in one place, and the steps of it that are the same under any parasite.
#pragma once

#include "individuals/participation.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout::individuals {

struct Day {
  const Plan& plan;
  const PlacePlan& place;
  const Agenda& agenda;
  const Bites& bites;
  Totals& totals;
  DayBook& today;
  std::span<BandCounts> bands;  ///< for each of Plan::ages
  BulkStream& stream;
  /// These decide only what is recorded, so that the course of a run does not depend on it.
  Stream& reports;
  Stream& classes;

  struct Illness {
    std::int32_t age;
    bool is_clinical;
    double severe;  ///< the infection's chance of being so
  };

  void count(std::span<const Illness> illnesses) const {
    int clinical = 0;
    double severe = totals.severe;
    for (const Illness& one : illnesses) {
      clinical += static_cast<int>(one.is_clinical);
      severe += one.severe;
    }
    totals.clinical += clinical;
    totals.severe = severe;
    if (!bands.empty()) count_in_bands(illnesses);
    if (!today.is_kept()) return;
    for (const Illness& one : illnesses) today.add_infection(one.age, one.is_clinical, one.severe);
  }

  void count_in_bands(std::span<const Illness> illnesses) const;

  /// Draws whether a clinical case is treated, and reported. Returns their drug, or null.
  [[nodiscard]] const Drug* treat(const Source& source, int age) const {
    if (agenda.treatments.empty()) return nullptr;
    const Agenda::Treatment* treatment = treatment_for(agenda, stream.uniform());
    if (treatment == nullptr) return nullptr;
    ++totals.doses;
    const auto kind = static_cast<std::size_t>(source.kind);
    ++totals.treated[kind];
    for (std::size_t band = 0; band < bands.size(); ++band)
      bands[band].treated[kind] += std::array{0.0, 1.0}[plan.ages[band].holds(age)];
    Books{totals, today}.pay(treatment->item, treatment->unit_cost);
    if (const double reporting = place.conditions.reporting;
        reporting == 1 || reports.chance(reporting)) {
      ++totals.reported;
      totals.reported_indigenous += source.is_indigenous ? 1 : 0;
    }
    return &place.drugs[treatment->drug];
  }
};

}  // namespace fadeout::individuals
