#include "methods/ensemble/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <vector>

namespace fadeout {
namespace {

/// The runs that one block holds of one point.
struct Part {
  std::uint64_t point;
  Range replicates;
  Range samples;
};

std::string run_is(std::string_view fault, std::uint64_t point, std::uint64_t sample,
                   std::uint64_t replicate) {
  return fmt::format("replicate {} of sample {} at point {} is {}", replicate, sample, point,
                     fault);
}

bool is_within(Range range, std::uint64_t end) {
  return range.first <= end && range.count <= end - range.first;
}

}  // namespace

std::optional<std::string> find_coverage_fault(std::span<const Block> blocks, std::uint64_t points,
                                               std::uint64_t samples,
                                               std::span<const std::uint64_t> replicate_counts) {
  std::vector<Part> parts;
  for (const Block& block : blocks) {
    if (!is_within(block.points, points) || !is_within(block.samples, samples) ||
        !is_within(block.replicates, replicate_counts.back())) {
      return "a block reaches beyond the study";
    }
    for (std::uint64_t point = block.points.first; point < block.points.end(); ++point) {
      parts.push_back({point, block.replicates, block.samples});
    }
  }
  std::ranges::sort(parts, {},
                    [](const Part& part) { return std::tuple(part.point, part.replicates); });

  std::vector<std::uint64_t> held;  // by sample: the replicates found so far
  auto part = parts.begin();
  for (std::uint64_t point = 0; point < points; ++point) {
    held.assign(samples, 0);
    for (; part != parts.end() && part->point == point; ++part) {
      const std::uint64_t first = part->replicates.first;
      for (std::uint64_t sample = part->samples.first; sample < part->samples.end(); ++sample) {
        if (held[sample] < first) return run_is("missing", point, sample, held[sample]);
        if (held[sample] > first) return run_is("there twice", point, sample, first);
        held[sample] = part->replicates.end();
      }
    }
    const std::uint64_t wanted =
        *std::ranges::lower_bound(replicate_counts, std::ranges::max(held));
    for (std::uint64_t sample = 0; sample < samples; ++sample) {
      if (held[sample] < wanted) return run_is("missing", point, sample, held[sample]);
    }
  }
  return std::nullopt;
}

}  // namespace fadeout
