// The draws by which people take part in interventions. Both kernels use them.
#pragma once

#include "individuals/village.hpp"

namespace fadeout::individuals {

/// A person's willingness is not stored, but drawn again from a stream that belongs to them and to
/// `first_key`, the key that the run began with.
double willingness_of(std::uint32_t person, Measure wanted, const WillingnessMatrix& matrix,
                      const StreamKey& first_key);

/// Draws whether someone takes part in a round.
inline bool takes_part(const Uptake& uptake, const WillingnessMatrix& matrix,
                       const StreamKey& first_key, std::uint32_t person, Stream& stream) {
  if (uptake.spread == 0) return stream.chance(uptake.coverage);
  return uptake.spread * willingness_of(person, uptake.measure, matrix, first_key) +
             stream.normal() <
         uptake.threshold;
}

/// Draws the number of days for which a net is kept.
int days_kept(const Nets& nets, Stream& stream);

/// Returns the days from a dose until the next, where dose 2 is the third. There must be a next.
int days_to_next_dose(const Vaccination& course, std::size_t dose, int day_of_year);

/// Returns today's coverage of a booster, counted from 0, for those who enrolled in some round.
double booster_coverage(const PlacePlan& place, const Agenda& agenda, const Round& enrolment,
                        std::size_t booster);

enum class Clearance : std::uint8_t { none, usual, slow };

/// Draws what resistance leaves of a treatment that would have worked.
template <class Random>
Clearance clearance_by(const Drug& drug, int day, Random& random) {
  const Resistance& resistance = drug.resistance;
  if (!resistance.is_present) return Clearance::usual;
  if (random.uniform() < resistance.fails_early[day]) return Clearance::none;
  return random.uniform() < resistance.clears_slowly[day] ? Clearance::slow : Clearance::usual;
}

/// Draws what a clinical case is treated with. It returns null if they get no drug.
inline const Agenda::Treatment* treatment_for(const Agenda& agenda, double uniform) {
  for (const Agenda::Treatment& treatment : agenda.treatments) {
    uniform -= treatment.coverage;
    if (uniform < 0) return &treatment;
  }
  return nullptr;
}

}  // namespace fadeout::individuals
