// Works out the efficacy of vaccines for many exposures at once, in vectors.
#pragma once

#include <array>

#include "individuals/parameters.hpp"
#include "random/bulk_stream.hpp"

namespace fadeout::individuals::imperial {

class VaccineBatch {
 public:
  /// Lowers a chance of infection by the efficacy some days after a dose, at the latest in the next
  /// apply(). Without a stream, the antibodies are those that were drawn last, as they must be for
  /// a person's second exposure of a day.
  void add(double& chance, const Antibodies& antibodies, int days, BulkStream* stream);

  void apply();

 private:
  static constexpr std::size_t capacity = 32;
  using Column = std::array<double, capacity>;

  std::size_t count_ = 0;
  std::array<double, 4> normals_{};
  std::array<double*, capacity> chances_{};
  Column days_{}, log_titre_{}, logit_short_share_{}, log_short_days_{}, log_long_days_{};
  Column max_efficacy_{}, shape_{}, half_titre_{};
};

}  // namespace fadeout::individuals::imperial
