#include "random/stream.hpp"

#include <cmath>

#include "random/philox.hpp"
#include "random/stable_math.hpp"

namespace fadeout {

// This is the hash FNV-1a. Among a million places, two share its low 56 bits with a chance of 1e-5.
std::uint64_t place_key(std::string_view name) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : name) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

SeedWords seed_words(const StreamKey& key, Purpose purpose, std::uint32_t index) {
  return philox({key.replicate, key.sample, key.branch, index},
                {key.seed, key.place << 8 | static_cast<std::uint64_t>(purpose)});
}

double Stream::exponential_of(double uniform) { return -stable::log(uniform); }

double Stream::exponential() { return exponential_of(uniform()); }

// This is Marsaglia's polar method.
double Stream::normal() {
  for (;;) {
    const double x = 2 * uniform() - 1;
    const double y = 2 * uniform() - 1;
    const double square = x * x + y * y;
    if (square < 1) return x * std::sqrt(-2 * stable::log(square) / square);
  }
}

// This is the method of Marsaglia and Tsang (2000).
double Stream::gamma(double shape) {
  const double boost = shape < 1 ? stable::pow(uniform(), 1 / shape) : 1;
  const double d = shape + (shape < 1 ? 1 : 0) - 1.0 / 3;
  for (;;) {
    const double x = normal();
    const double root = 1 + x / std::sqrt(9 * d);
    const double v = root * root * root;
    if (v > 0 && -exponential() < x * x / 2 + d * (1 - v + stable::log(v))) return boost * d * v;
  }
}

}  // namespace fadeout
