// Cuts a data set into chunks, each of which is one range of elements in row-major order.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace fadeout {

/// A chunk has length 1 on the outer axes, covers part of one axis, and covers all the axes within
/// that one. So a data set that is written or read in order needs only one chunk at a time.
class ChunkGrid {
 public:
  using Shape = std::vector<std::uint64_t>;

  /// The elements of the data set that lie in one chunk.
  struct Extent {
    std::uint64_t first;
    std::uint64_t end;
  };

  /// Chooses large chunks of at most `max_elements`. No axis of `shape` may be empty.
  ChunkGrid(const Shape& shape, std::uint64_t max_elements);

  /// Returns the grid of a stored data set, unless another tool has given its chunks a different
  /// form.
  static std::optional<ChunkGrid> stored(const Shape& shape, const Shape& sides);

  /// Returns the lengths of a chunk along each axis.
  [[nodiscard]] const Shape& sides() const { return sides_; }

  /// Returns the number of elements in a stored chunk. A chunk at the end of an axis is padded to
  /// this number.
  [[nodiscard]] std::uint64_t chunk_elements() const { return chunk_elements_; }

  [[nodiscard]] std::uint64_t elements() const { return elements_; }
  [[nodiscard]] std::uint64_t chunks() const { return elements_ / row_elements_ * row_chunks(); }

  /// Returns the number of the chunk that holds an element.
  [[nodiscard]] std::uint64_t chunk_of(std::uint64_t element) const;
  [[nodiscard]] Extent extent(std::uint64_t chunk) const;

  /// Returns the coordinates of a chunk's first element.
  [[nodiscard]] Shape corner(std::uint64_t chunk) const;

 private:
  [[nodiscard]] std::uint64_t row_chunks() const {
    return (row_elements_ + chunk_elements_ - 1) / chunk_elements_;
  }

  Shape shape_;
  Shape sides_;
  std::uint64_t elements_ = 1;
  std::uint64_t chunk_elements_ = 1;
  std::uint64_t row_elements_ = 1;  // a row spans the axis that is cut and all axes within it
};

}  // namespace fadeout
