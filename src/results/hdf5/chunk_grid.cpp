#include "results/hdf5/chunk_grid.hpp"

#include <algorithm>

namespace fadeout {

ChunkGrid::ChunkGrid(const Shape& shape, std::uint64_t max_elements)
    : shape_(shape), sides_(shape.size(), 1) {
  for (const std::uint64_t length : shape) elements_ *= length;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    const std::uint64_t longest = std::max<std::uint64_t>(max_elements / chunk_elements_, 1);
    // Parts of nearly equal length leave the least padding in the last one.
    const std::uint64_t parts = (shape[axis] + longest - 1) / longest;
    sides_[axis] = (shape[axis] + parts - 1) / parts;
    chunk_elements_ *= sides_[axis];
    row_elements_ *= shape[axis];
    if (parts > 1) break;
  }
}

std::optional<ChunkGrid> ChunkGrid::stored(const Shape& shape, const Shape& sides) {
  if (std::ranges::count(shape, 0) > 0) return std::nullopt;
  std::uint64_t volume = 1;
  for (const std::uint64_t side : sides) volume *= side;
  ChunkGrid grid(shape, volume);
  if (grid.sides() != sides) return std::nullopt;
  return grid;
}

std::uint64_t ChunkGrid::chunk_of(std::uint64_t element) const {
  return element / row_elements_ * row_chunks() + element % row_elements_ / chunk_elements_;
}

ChunkGrid::Extent ChunkGrid::extent(std::uint64_t chunk) const {
  const std::uint64_t row_first = chunk / row_chunks() * row_elements_;
  const std::uint64_t first = row_first + chunk % row_chunks() * chunk_elements_;
  return {first, std::min(first + chunk_elements_, row_first + row_elements_)};
}

ChunkGrid::Shape ChunkGrid::corner(std::uint64_t chunk) const {
  Shape coordinates(shape_.size());
  std::uint64_t rest = extent(chunk).first;
  for (std::size_t axis = shape_.size(); axis-- > 0; rest /= shape_[axis]) {
    coordinates[axis] = rest % shape_[axis];
  }
  return coordinates;
}

}  // namespace fadeout
