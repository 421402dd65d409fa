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

  /// Counts an infection of someone of an age. `severe` is its chance of being so.
  void count_illness(int age, bool is_clinical, double severe) const {
    totals.clinical += is_clinical ? 1 : 0;
    totals.severe += severe;
    if (today.is_kept()) today.add_infection(age, is_clinical, severe);
    for (std::size_t band = 0; band < bands.size(); ++band) {
      const double is_in = plan.ages[band].holds(age) ? 1 : 0;
      bands[band].severe += is_in * severe;
      bands[band].clinical += is_in * is_clinical;
    }
  }

  /// Draws whether a clinical case is treated, and reported. Returns their drug, or null.
  [[nodiscard]] const Drug* treat(const Source& source, int age) const {
    if (agenda.treatments.empty()) return nullptr;
    const Agenda::Treatment* treatment = treatment_for(agenda, stream.uniform());
    if (treatment == nullptr) return nullptr;
    ++totals.doses;
    const auto kind = static_cast<std::size_t>(source.kind);
    ++totals.treated[kind];
    for (std::size_t band = 0; band < bands.size(); ++band)
      bands[band].treated[kind] += plan.ages[band].holds(age) ? 1 : 0;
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
