// Checks that some blocks hold every run of a study exactly once.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "parallel/block.hpp"

namespace fadeout {

/// Describes the first run that is in no block, in two, or outside the study. Points may have
/// different numbers of replicates, as with `precision`, but each must be one of the rising
/// `replicate_counts` and hold for all samples of the point.
std::optional<std::string> find_coverage_fault(std::span<const Block> blocks, std::uint64_t points,
                                               std::uint64_t samples,
                                               std::span<const std::uint64_t> replicate_counts);

}  // namespace fadeout
