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
    // The selections are made by masks, since no processor can predict them.
    const auto add = [&](AgeBand ages, double& clinical, double& severe) {
      int cases = 0;
      double sum = severe;
      for (const Illness& one : illnesses) {
        const std::int64_t mask = -std::int64_t{ages.holds(one.age)};
        cases += static_cast<int>(mask & std::int64_t{one.is_clinical});
        sum += std::bit_cast<double>(mask & std::bit_cast<std::int64_t>(one.severe));
      }
      clinical += cases;
      severe = sum;
    };
    add({}, totals.clinical, totals.severe);
    for (std::size_t band = 0; band < bands.size(); ++band)
      add(plan.ages[band], bands[band].clinical, bands[band].severe);
    if (!today.is_kept()) return;
    for (const Illness& one : illnesses) today.add_infection(one.age, one.is_clinical, one.severe);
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
