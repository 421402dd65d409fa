#include "design/unit_cube.hpp"

#include <array>
#include <bit>
#include <boost/random/sobol.hpp>
#include <numeric>

#include "random/stream.hpp"

namespace fadeout {
namespace {

Stream stream_of(const CubeRequest& request, std::size_t index) {
  return {{request.seed, index}, Purpose::design};
}

std::vector<std::size_t> permutation(std::size_t count, Stream& stream) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[stream.below(i)]);
  return order;
}

/// Scrambles one coordinate of a Sobol point. Each binary digit also flips a random choice of the
/// digits after it, which keeps every stratum's count.
class Scramble {
 public:
  explicit Scramble(Stream stream) : shift_(stream.next()) {
    for (std::size_t bit = 0; bit < images_.size(); ++bit) {
      const std::uint64_t own = std::uint64_t{1} << bit;
      images_[bit] = own | (stream.next() & (own - 1));
    }
  }

  double operator()(std::uint64_t digits) const {
    std::uint64_t word = shift_;
    for (; digits != 0; digits &= digits - 1) {
      word ^= images_[static_cast<std::size_t>(std::countr_zero(digits))];
    }
    return unit_interval(word) + 0x1p-53;
  }

 private:
  std::uint64_t shift_;
  std::array<std::uint64_t, 64> images_{};
};

}  // namespace

Columns random_samples(const CubeRequest& request) {
  Columns columns(request.dimensions, std::vector<double>(request.count));
  for (std::size_t d = 0; d < request.dimensions; ++d) {
    Stream stream = stream_of(request, d);
    for (double& unit : columns[d]) unit = stream.uniform();
  }
  return columns;
}

Columns latin_hypercube(const CubeRequest& request) {
  Columns columns(request.dimensions);
  for (std::size_t d = 0; d < request.dimensions; ++d) {
    Stream stream = stream_of(request, d);
    for (const std::size_t slice : permutation(request.count, stream)) {
      const double at = static_cast<double>(slice) + stream.uniform();
      columns[d].push_back(std::min(at / static_cast<double>(request.count), 1 - 0x1p-53));
    }
  }
  return columns;
}

Columns scrambled_sobol(const CubeRequest& request) {
  std::vector<Scramble> scrambles;
  scrambles.reserve(request.dimensions);
  for (std::size_t d = 0; d < request.dimensions; ++d)
    scrambles.emplace_back(stream_of(request, d));
  boost::random::sobol sequence(request.dimensions);
  Columns columns(request.dimensions);
  for (std::size_t i = 0; i < request.count; ++i) {
    // Boost leaves out the origin, without which the first 2^m points are not balanced.
    for (std::size_t d = 0; d < request.dimensions; ++d) {
      columns[d].push_back(scrambles[d](i == 0 ? 0 : sequence()));
    }
  }
  return columns;
}

Columns morris_trajectories(const CubeRequest& request,
                            std::span<const std::vector<std::size_t>> groups) {
  constexpr std::uint64_t levels = 8;
  Columns columns(request.dimensions);
  std::vector<double> at(request.dimensions);
  const auto add_row = [&] {
    for (std::size_t d = 0; d < at.size(); ++d) columns[d].push_back(at[d]);
  };
  for (std::size_t trajectory = 0; trajectory < request.count; ++trajectory) {
    Stream stream = stream_of(request, trajectory);
    for (double& unit : at) unit = (static_cast<double>(stream.below(levels)) + 0.5) / levels;
    add_row();
    for (const std::size_t group :
         permutation(groups.empty() ? at.size() : groups.size(), stream)) {
      for (const std::size_t d : groups.empty() ? std::span(&group, 1) : std::span(groups[group]))
        at[d] += at[d] < 0.5 ? 0.5 : -0.5;
      add_row();
    }
  }
  return columns;
}

}  // namespace fadeout
