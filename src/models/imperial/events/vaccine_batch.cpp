#include "models/imperial/events/vaccine_batch.hpp"

#include "models/imperial/formulas.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

/// Draws four standard normal variates, in pairs: an even direction, and a distance whose square is
/// exponential.
std::array<double, 4> four_normals(BulkStream& stream) {
  std::array<double, 4> normals{};
  for (std::size_t i = 0; i < normals.size();) {
    const double x = 2 * stream.uniform() - 1 + 0x1p-52;
    const double y = 2 * stream.uniform() - 1 + 0x1p-52;
    const double square = x * x + y * y;
    if (square >= 1) continue;
    const double factor = std::sqrt(2 * stream.exponential() / square);
    normals[i++] = x * factor;
    normals[i++] = y * factor;
  }
  return normals;
}

}  // namespace

void VaccineBatch::add(double& chance, const Antibodies& antibodies, int days, BulkStream* stream) {
  if (stream != nullptr) normals_ = four_normals(*stream);
  const Response response = response_to(antibodies, normals_);
  chances_[count_] = &chance;
  days_[count_] = days;
  log_titre_[count_] = response.log_titre;
  logit_short_share_[count_] = response.logit_short_share;
  log_short_days_[count_] = response.log_short_days;
  log_long_days_[count_] = response.log_long_days;
  max_efficacy_[count_] = antibodies.max_efficacy;
  shape_[count_] = antibodies.shape;
  half_titre_[count_] = antibodies.half_titre;
  if (++count_ == capacity) apply();
}

void VaccineBatch::apply() {
  if (count_ == 0) return;
  Column left, efficacy;
  vectorised([&, padded = (count_ + 3) / 4 * 4] {
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i)
      left[i] =
          antibodies_left(logit_short_share_[i], log_short_days_[i], log_long_days_[i], days_[i]);
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i)
      efficacy[i] =
          efficacy_at(max_efficacy_[i], shape_[i], log_titre_[i], left[i] / half_titre_[i]);
  });
  for (std::size_t i = 0; i < count_; ++i) *chances_[i] *= 1 - efficacy[i];
  count_ = 0;
}

}  // namespace fadeout::individuals::imperial
