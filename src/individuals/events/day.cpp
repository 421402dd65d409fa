#include "individuals/events/day.hpp"

#include <bit>

#include "random/simd.hpp"

namespace fadeout::individuals {

// Each band has a lane of a vector, so its sum takes the infections in their order.
void Day::count_in_bands(std::span<const Illness> illnesses) const {
  constexpr std::size_t lanes = 4;
  using Reals [[gnu::vector_size(8 * lanes)]] = double;
  using Words [[gnu::vector_size(8 * lanes)]] = std::int64_t;
  vectorised([illnesses, all = bands, ages = plan.ages.data()] {
    for (std::size_t first = 0; first < all.size(); first += lanes) {
      const auto by_lane = [&](const auto& of) {
        const auto in = [&](std::size_t lane) {
          return of(std::min(first + lane, all.size() - 1));
        };
        return std::array{in(0), in(1), in(2), in(3)};
      };
      const auto from = __builtin_bit_cast(
          Words, by_lane([&](std::size_t i) { return std::int64_t{ages[i].from}; }));
      const auto to = __builtin_bit_cast(
          Words, by_lane([&](std::size_t i) { return std::int64_t{ages[i].to}; }));
      auto severe =
          __builtin_bit_cast(Reals, by_lane([&](std::size_t i) { return all[i].severe; }));
      Words clinical{};
      for (const Illness& one : illnesses) {
        const Words is_in = (from <= one.age) & (one.age < to);
        clinical += is_in & std::int64_t{one.is_clinical};
        severe += __builtin_bit_cast(Reals, is_in & std::bit_cast<std::int64_t>(one.severe));
      }
      for (std::size_t lane = 0; lane < lanes && first + lane < all.size(); ++lane) {
        all[first + lane].clinical += static_cast<double>(clinical[lane]);
        all[first + lane].severe = severe[lane];
      }
    }
  });
}

}  // namespace fadeout::individuals
