#include <atomic>
#include <bit>
#include <chrono>
#include <numeric>
#include <set>

#include "random/stream.hpp"
#include "results/cursor.hpp"
#include "results/hdf5/chunk_buffers.hpp"
#include "results/hdf5/chunk_grid.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/startup.hpp"
#include "results/hdf5/writer.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

struct Stretch {
  std::size_t first;
  std::size_t count;
};

/// Cuts `size` elements into stretches, and puts them in random order.
std::vector<Stretch> scattered(std::size_t size, Stream& stream) {
  const std::size_t longest = 1 + stream.below(size);
  std::vector<Stretch> stretches;
  for (std::size_t first = 0; first < size; first += stretches.back().count) {
    stretches.push_back({first, 1 + stream.below(std::min(longest, size - first))});
  }
  for (std::size_t left = stretches.size(); left > 1; --left) {
    std::swap(stretches[left - 1], stretches[stream.below(left)]);
  }
  return stretches;
}

std::vector<std::uint64_t> bits_of(const std::vector<double>& values) {
  std::vector<std::uint64_t> bits(values.size());
  std::ranges::transform(values, bits.begin(),
                         [](double x) { return std::bit_cast<std::uint64_t>(x); });
  return bits;
}

/// Any bits at all, so that they do not compress and some are NaN.
std::vector<double> noise(std::size_t size, Stream& stream) {
  std::vector<double> values(size);
  for (double& value : values) {
    const std::uint64_t high = stream.below(1ULL << 32);
    value = std::bit_cast<double>(high << 32 | stream.below(1ULL << 32));
  }
  return values;
}

/// The bytes that this process has read from files so far.
double bytes_read() {
  std::string label;
  double count = 0;
  std::ifstream("/proc/self/io") >> label >> count;
  REQUIRE(label == "rchar:");
  return count;
}

}  // namespace

TEST_CASE("chunks tile a data set in order and keep to their size", "[results]") {
  Stream stream({2}, Purpose::design);
  for (int trial = 0; trial < 300; ++trial) {
    const ChunkGrid::Shape shape{1 + stream.below(9), 1 + stream.below(9), 1 + stream.below(30)};
    const std::uint64_t most = 1 + stream.below(400);
    const ChunkGrid grid(shape, most);
    CAPTURE(shape, most);
    REQUIRE(grid.chunk_elements() <= most);
    REQUIRE(4 * grid.chunk_elements() > std::min(most, grid.elements()));
    REQUIRE(ChunkGrid::stored(shape, grid.sides()).has_value());
    std::uint64_t next = 0;
    for (std::uint64_t chunk = 0; chunk < grid.chunks(); ++chunk) {
      const auto [first, end] = grid.extent(chunk);
      REQUIRE(first == std::exchange(next, end));
      REQUIRE(grid.chunk_of(first) == chunk);
      REQUIRE(grid.chunk_of(end - 1) == chunk);
    }
    REQUIRE(next == shape[0] * shape[1] * shape[2]);
  }
  CHECK_FALSE(ChunkGrid::stored({10, 10}, {5, 5}).has_value());
}

TEST_CASE("a compressed file keeps every bit, in whatever order it is written", "[results]") {
  const Scratch folder;
  Stream stream({3}, Purpose::design);
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    const std::vector<std::size_t> shape{1 + stream.below(6), 1 + stream.below(9),
                                         1 + stream.below(40)};
    const std::size_t size = shape[0] * shape[1] * shape[2];
    std::vector<double> reals = noise(size, stream);
    std::vector<std::int32_t> integers(size);
    std::iota(integers.begin(), integers.end(), -trial);
    {
      Hdf5Writer file(folder / "f.h5", {.level = 1 + trial % 9,
                                        .threads = 1 + trial % 4,
                                        .chunk_bytes = 8 + stream.below(1000),
                                        .gathering_bytes = stream.below(3000)});
      const std::vector<std::string> axes{"x", "y", "z"};
      for (std::size_t axis = 0; axis < 3; ++axis) file.add_dimension({axes[axis]}, shape[axis]);
      const auto real =
          file.add_variable({.name = "real", .dimensions = axes, .shuffle = trial % 2 == 0});
      const auto integer = file.add_variable({"integer", axes, "", Element::integer});
      for (const auto [first, count] : scattered(size, stream)) {
        file.write(integer, first, std::span(integers).subspan(first, count));
        // What is never written reads as zero, as it does without compression.
        if (trial % 5 == 0 && stream.below(4) == 0) {
          std::ranges::fill(std::span(reals).subspan(first, count), 0);
        } else {
          file.write(real, first, std::span(reals).subspan(first, count));
        }
      }
      file.close();
    }
    const Hdf5Reader file(folder / "f.h5");
    REQUIRE(bits_of(file.numbers("real")) == bits_of(reals));
    Cursor cursor(file, "integer", 1 + stream.below(20));
    std::vector<double> found(size);
    for (std::size_t at = 0; at < size; ++at) found[at] = cursor[at];
    REQUIRE(found == std::vector<double>(integers.begin(), integers.end()));
    check_refusal([&] { cursor[size]; }, {"f.h5", "damaged"});
    REQUIRE(std::distance(std::filesystem::directory_iterator(folder / ""), {}) == 1);
  }
}

TEST_CASE("a compressed data set refuses elements that it has already or cannot hold",
          "[results]") {
  const Scratch folder;
  Hdf5Writer file(folder / "f.h5", {.level = 1, .chunk_bytes = 32});
  const Hdf5Writer::Id id = file.add_dimension({"x"}, 8);
  const std::vector<double> three(3);
  file.write(id, 0, three);
  CHECK_THROWS_AS(file.write(id, 1, three), std::system_error);
  file.write(id, 3, 1.0);
  CHECK_THROWS_AS(file.write(id, 3, 1.0), std::system_error);
  CHECK_THROWS_AS(file.write(id, 8, 1.0), std::system_error);
}

TEST_CASE("incomplete chunks beyond the memory limit share a scratch file", "[results]") {
  const Scratch folder;
  ChunkBuffers buffers(folder / "f.h5", {.chunk_bytes = 100, .gathering_bytes = 250});
  for (int round = 0; round < 3; ++round) {
    std::vector<ChunkBuffers::Buffer> held(5);
    std::size_t in_memory = 0;
    std::set<std::uint64_t> offsets;
    for (ChunkBuffers::Buffer& buffer : held) {
      buffer = buffers.acquire(100);
      buffers.write(buffer, 0, std::vector<std::byte>(100));
      in_memory += buffer.memory.size();
      if (buffer.offset) offsets.insert(*buffer.offset);
    }
    CHECK(in_memory == 200);
    CHECK(offsets == std::set<std::uint64_t>{0, 100, 200});
    for (ChunkBuffers::Buffer& buffer : held) buffers.release(std::move(buffer));
  }
}

TEST_CASE("the writer runs only a bounded way ahead of compression, and can stop there",
          "[results]") {
  struct Stopped {};
  const Scratch folder;
  std::atomic<bool> held = true;
  std::atomic<int> started = 0;
  int polls = 0;
  const Compression compression{.level = 1,
                                .threads = 2,
                                .poll =
                                    [&] {
                                      if (++polls > 30) throw Stopped{};
                                    },
                                .prepare_thread =
                                    [&] {
                                      ++started;
                                      held.wait(true);
                                    },
                                .chunk_bytes = 8};
  std::size_t accepted = 0;
  {
    Hdf5Writer file(folder / "f.h5", compression);
    const Hdf5Writer::Id id = file.add_dimension({"x"}, 25);
    try {
      for (; accepted < 25; ++accepted) file.write(id, accepted, 1.0);
    } catch (const Stopped&) {
    }
    held = false;
    held.notify_all();
  }
  CHECK(accepted == compression.max_queued());
  CHECK(started == (is_hdf5_thread_safe() ? 3 : 2));
}

TEST_CASE("abandoning a file does not wait for the chunk that is being compressed", "[results]") {
  // Level 9 takes many seconds over 16 MB of two symbols.
  const Scratch folder;
  Stream stream({4}, Purpose::design);
  std::vector<std::byte> bytes(1 << 24);
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(stream.below(2));
  auto file = std::make_unique<Hdf5Writer>(folder / "f.h5",
                                           Compression{.level = 9, .chunk_bytes = bytes.size()});
  file->write(file->add_dimension({"x", {}, "", Element::byte}, bytes.size()), 0, bytes);
  usleep(100'000);
  const auto start = std::chrono::steady_clock::now();
  file.reset();
  CHECK(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() < 2);
}

TEST_CASE("cursors and small reads inflate each chunk once", "[results]") {
  constexpr std::size_t rows = 12;
  constexpr std::size_t columns = 100'000;
  const Scratch folder;
  Stream stream({5}, Purpose::design);
  {
    Hdf5Writer file(folder / "f.h5", {.level = 1});
    file.add_dimension({"row"}, rows);
    file.add_dimension({"column"}, columns);
    file.write(file.add_variable({"x", {"row", "column"}}), 0, noise(rows * columns, stream));
    file.close();
  }
  const Hdf5Reader file(folder / "f.h5");
  const double before = bytes_read();
  SECTION("a cursor for each row, as the export of quantiles has") {
    std::vector cursors(rows, Cursor(file, "x", 1000));
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t row = 0; row < rows; ++row) cursors[row][row * columns + column];
    }
  }
  SECTION("small reads that alternate between six rows") {
    for (std::size_t half = 0; half < rows; half += 6) {
      for (std::size_t column = 0; column < columns; column += 1000) {
        for (std::size_t row = half; row < half + 6; ++row) {
          REQUIRE(file.numbers("x", row * columns + column, 1000).size() == 1000);
        }
      }
    }
  }
  CHECK(bytes_read() - before == Approx(8 * rows * columns).epsilon(0.01));
}

}  // namespace fadeout::test
