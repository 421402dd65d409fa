// Exact draws of single counts from a scalar stream.
#pragma once

#include <cstdint>

#include "random/stream.hpp"

namespace fadeout {

/// Draws the successes in `trials` independent trials. It takes no random number if the answer is
/// certain.
std::int32_t draw_binomial(Stream& stream, std::int32_t trials, double chance);

/// Draws how many marked people are among `chosen` who are taken at random from `total`.
std::int32_t draw_hypergeometric(Stream& stream, std::int32_t total, std::int32_t marked,
                                 std::int32_t chosen);

}  // namespace fadeout
