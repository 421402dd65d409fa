// Random streams. Philox turns a replicate's identity into the state of a xoshiro generator
// (Blackman and Vigna 2021), which is several times cheaper per number.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

namespace fadeout {

/// A replicate's random numbers depend on this key alone. `branch` numbers the clones made by
/// splitting, and the steps of a filter. `place` is 0 in a single community, and in a region comes
/// from place_key().
struct StreamKey {
  std::uint64_t seed = 0;
  std::uint64_t sample = 0;
  std::uint64_t replicate = 0;
  std::uint64_t branch = 0;
  std::uint64_t place = 0;
  bool is_shared = false;  ///< whether all runs of a batch have this key, to repeat one past

  /// Returns the key of the run that comes so many after this one in a batch.
  [[nodiscard]] StreamKey of_run(std::size_t run) const {
    StreamKey key = *this;
    key.replicate += is_shared ? 0 : run;
    return key;
  }
};

/// Returns the part of a key that stands for a place. It follows from the name, so a place keeps
/// its random numbers when others are added or moved.
std::uint64_t place_key(std::string_view name);

/// Each use has its own stream, so that one use never shifts the numbers of another. Every result
/// depends on these values, so add new ones only at the end.
enum class Purpose : std::uint8_t {
  transitions,
  interventions,
  willingness,
  habit,
  exposure,
  first_states,
  ages,
  tie_break,
  selection,
  design,
  resampling,
  case_classes,
  responses,
  deaths,
  antibodies,
  outside_cases,
  region_elimination,
  reports,
  drift,
  observations
};

using SeedWords = std::array<std::uint64_t, 4>;

SeedWords seed_words(const StreamKey& key, Purpose purpose, std::uint32_t index = 0);

/// Turns the top 52 bits of a word into a number in [0, 1).
constexpr double unit_interval(std::uint64_t word) {
  return std::bit_cast<double>((word >> 12) | std::bit_cast<std::uint64_t>(1.0)) - 1;
}

/// One xoshiro256++ generator, with samplers for the usual distributions.
class Stream {
 public:
  Stream() = default;
  Stream(const StreamKey& key, Purpose purpose, std::uint32_t index = 0)
      : s_(seed_words(key, purpose, index)) {}

  std::uint64_t next() {
    const std::uint64_t word = std::rotl(s_[0] + s_[3], 23) + s_[0];
    const std::uint64_t shifted = s_[1] << 17;
    s_[2] ^= s_[0];
    s_[3] ^= s_[1];
    s_[1] ^= s_[2];
    s_[0] ^= s_[3];
    s_[2] ^= shifted;
    s_[3] = std::rotl(s_[3], 45);
    return word;
  }

  /// Returns a uniform number strictly between 0 and 1.
  double uniform() { return unit_interval(next()) + 0x1p-53; }

  bool chance(double probability) { return uniform() < probability; }

  /// Returns a uniform integer from 0 to `count` - 1, without bias. This is the method of Lemire
  /// (2019): the few products that would make some results likelier than others are drawn again.
  std::uint64_t below(std::uint64_t count) {
    for (;;) {
      const __uint128_t product = static_cast<__uint128_t>(next()) * count;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= count || low >= (0 - count) % count)
        return static_cast<std::uint64_t>(product >> 64);
    }
  }

  double exponential();
  /// Draws as exponential() does, but may return `limit` in the place of anything larger.
  double exponential_below(double limit) {
    const double drawn = uniform();
    return 1 - drawn >= limit ? limit : exponential_of(drawn);
  }
  double normal();
  /// Returns a gamma variate with scale 1.
  double gamma(double shape);

 private:
  static double exponential_of(double uniform);

  SeedWords s_{};
};

}  // namespace fadeout
