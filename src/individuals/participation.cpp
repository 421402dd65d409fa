#include "individuals/participation.hpp"

#include <algorithm>
#include <numbers>

#include "random/stable_math.hpp"

namespace fadeout::individuals {

double willingness_of(std::uint32_t person, Measure wanted, const WillingnessMatrix& matrix,
                      const StreamKey& first_key) {
  double willingness = 0;
  // The last measure's streams count down from the top, since the others' fill the range below.
  constexpr std::uint32_t last = measure_count - 1;
  for (std::uint32_t measure = 0; const double weight : matrix[static_cast<std::size_t>(wanted)]) {
    const std::uint32_t index = measure < last ? person * last + measure : ~person;
    if (weight != 0)
      willingness += weight * Stream(first_key, Purpose::willingness, index).normal();
    ++measure;
  }
  return willingness;
}

int days_kept(const Nets& nets, Stream& stream) {
  constexpr double for_ever = 1e7;
  double relative = stream.exponential();
  if (nets.retention.shape > 0) {
    const double v = relative / nets.retention.shape;
    relative = std::sqrt((1 + nets.retention.shape / std::numbers::ln2) * v / (1 + v));
  }
  return static_cast<int>(std::min(nets.retention.days * relative + 0.5, for_ever));
}

int days_to_next_dose(const Vaccination& course, std::size_t dose, int day_of_year) {
  if (dose == 0) return course.second_dose_days;
  if (dose == 1) return course.third_dose_days - course.second_dose_days;
  if (dose > 2 || course.booster_day_of_year < 0) return course.boosters[dose - 2].days;
  const int days = (course.booster_day_of_year - day_of_year + days_per_year) % days_per_year;
  return days <= course.min_wait_days ? days + days_per_year : days;
}

double booster_coverage(const PlacePlan& place, const Agenda& agenda, const Round& enrolment,
                        std::size_t booster) {
  const auto& latest =
      std::get<Vaccination>(place.rounds[agenda.latest_rounds[enrolment.source]].what);
  return booster < latest.boosters.size() ? latest.boosters[booster].coverage : 0;
}

}  // namespace fadeout::individuals
