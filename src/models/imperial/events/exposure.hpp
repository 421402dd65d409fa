// Finds who is infected on a day, by a bite or elsewhere.
//
// The work goes in stages, each a short loop over the people who passed the one before. That lets
// the processor load many people at once, and lets the powers be worked out in vectors.
#pragma once

#include <span>
#include <vector>

#include "individuals/events/day_list.hpp"
#include "models/imperial/events/people.hpp"
#include "models/imperial/events/vaccine_batch.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout::individuals::imperial {

struct Infection {
  std::uint32_t who;
  bool is_from_abroad;
};

/// It holds nothing from one call to the next, so one serves any number of places.
class Exposure {
 public:
  /// Boosts the immunity of everyone who is bitten, and returns those who are infected. They are
  /// then not due to move.
  std::span<const Infection> expose(People& people, const PlacePlan& place, const Agenda& agenda,
                                    const Bites& bites, BulkStream& stream);

 private:
  struct Candidate {
    std::uint32_t who;
    double time;
  };

  struct Bitten {
    std::uint32_t who;
    double uniform;
  };

  /// An exposure infects if `uniform` is below `chance`.
  struct Trial {
    std::uint32_t who;
    bool is_from_abroad;
    double uniform;
    double chance;

    /// Returns when in the day it does so, at a steady hazard.
    [[nodiscard]] double time() const { return stable::log1p(-uniform) / stable::log1p(-chance); }
  };

  void draw_candidates(const People& people, double rate, BulkStream& stream);
  template <bool HasPools>
  void bite(People& people, int day, BulkStream& stream);
  void try_bites(People& people, int day, std::span<Bitten> bitten);
  void add_imports(const People& people, double chance, BulkStream& stream);
  void apply_protection(const People& people, const PlacePlan& place, int day, BulkStream& stream);
  void settle(People& people, BulkStream& stream);

  std::vector<RelativeRate> relative_rates_;  // by cohort
  DayList<Candidate> candidates_;
  DayList<Trial> trials_;  // by person
  VaccineBatch vaccinated_;
  DayList<Infection> infections_;
};

}  // namespace fadeout::individuals::imperial
