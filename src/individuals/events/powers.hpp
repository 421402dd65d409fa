// Powers of many numbers at once.
#pragma once

#include <cstddef>

#include "random/stable_math.hpp"

namespace fadeout::individuals {

/// Gives the bits of stable::pow(), in the place of the bases. One power is a long chain of
/// dependent steps, and short loops let the processor work on several vectors at a time. Call it
/// within vectorised(). `spare` needs room for `count` numbers.
template <class ExponentOf>
void raise(double* __restrict bases, double* __restrict spare, std::size_t count,
           const ExponentOf& exponent_of) {
  for (std::size_t i = 0; i < count; ++i) {
    const stable::ReducedLogarithm reduced = stable::reduce_logarithm(bases[i]);
    bases[i] = reduced.ratio;
    spare[i] = reduced.exponent;
  }
  for (std::size_t i = 0; i < count; ++i)
    bases[i] = exponent_of(i) * stable::finish_logarithm({spare[i], bases[i]});
  for (std::size_t i = 0; i < count; ++i) bases[i] = stable::exp(bases[i]);
}

}  // namespace fadeout::individuals
