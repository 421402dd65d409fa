#include "models/imperial/events/microscopy.hpp"

#include <algorithm>
#include <bit>

#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

/// Chances are added as whole numbers of this size, so that every vector width gives the same sum.
constexpr double unit = 0x1p-32;

std::uint64_t in_units(double chance) {
  return std::bit_cast<std::uint64_t>(chance / unit + 0x1p52) -
         std::bit_cast<std::uint64_t>(0x1p52);
}

}  // namespace

void Microscopy::start(const Tables& tables, int day) {
  follow(tables);
  day_ = day;
  births_.clear();
  concealment_.clear();
  clock_ = per_clock_ = 1;
  daily_factor_ = stable::exp(-tables.human.detection_shape / tables.human.detection_immunity_days);
  at_most_ = 0;
}

void Microscopy::next_morning() {
  ++day_;
  clock_ *= daily_factor_;
  if (clock_ < 1e-3) {
    for (double& one : concealment_) one = one > 1e-100 ? one * clock_ : 0;
    clock_ = 1;
  }
  per_clock_ = 1 / clock_;
  // Age only hides a case. Waning immunity shows it, and fastest where half of its effect is left.
  const Falciparum& human = tables_->human;
  const double fastest =
      (1 - human.detection_floor) / 4 * human.detection_shape / human.detection_immunity_days;
  at_most_ = births_.empty() ? 0 : at_most_ + fastest * static_cast<double>(births_.size());
}

double Microscopy::count(std::span<const AgeBand> ages, std::span<BandCounts> bands) {
  constexpr std::size_t piece = 512;
  std::uint64_t total = 0;
  for (std::size_t first = 0; first < births_.size(); first += piece) {
    const std::size_t size = std::min(piece, births_.size() - first);
    const std::int32_t* births = &births_[first];
    alignas(64) std::array<double, piece> weights;
    alignas(64) std::array<std::uint64_t, piece> found;
    const double* by_age = tables_->detection_weight.data();
    for (std::size_t i = 0; i < size; ++i) weights[i] = by_age[day_ - births[i]];
    vectorised([&, concealment = &concealment_[first], floor = tables_->human.detection_floor,
                clock = clock_, day = day_, size, births] {
      std::uint64_t sum = 0;
#pragma omp simd reduction(+ : sum)
      for (std::size_t i = 0; i < size; ++i) {
        found[i] = in_units(falling(floor, weights[i] * (concealment[i] * clock)));
        sum += found[i];
      }
      total += sum;
      for (std::size_t band = 0; band < bands.size(); ++band) {
        const AgeBand own = ages[band];
        std::uint64_t cases = 0;
        std::uint64_t positive = 0;
#pragma omp simd reduction(+ : cases, positive)
        for (std::size_t i = 0; i < size; ++i) {
          const std::uint64_t is_in = own.holds(day - births[i]) ? 1 : 0;
          cases += is_in;
          positive += found[i] & (0 - is_in);
        }
        bands[band].infected += static_cast<double>(cases);
        bands[band].positive += static_cast<double>(positive) * unit;
      }
    });
  }
  at_most_ = static_cast<double>(total) * unit;
  return at_most_;
}

}  // namespace fadeout::individuals::imperial
