// Points in the open unit cube, as one column per dimension.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace fadeout {

using Columns = std::vector<std::vector<double>>;

struct CubeRequest {
  std::size_t dimensions;
  std::size_t count;
  std::uint64_t seed;
};

Columns random_samples(const CubeRequest& request);

Columns latin_hypercube(const CubeRequest& request);

/// Returns Sobol points with a random linear scramble and a digital shift (Matousek 1998).
Columns scrambled_sobol(const CubeRequest& request);

/// Returns `count` trajectories with a step for each group of dimensions (Morris 1991). They lie on
/// the middles of eight equal slices, and a step moves each coordinate of its group by a half. By
/// default each dimension is a group.
Columns morris_trajectories(const CubeRequest& request,
                            std::span<const std::vector<std::size_t>> groups = {});

}  // namespace fadeout
