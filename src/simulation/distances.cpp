// The trigonometry here is in long double, so that the last bits of libm, which differ between
// processors, do not reach the results.
#include "simulation/distances.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace fadeout {
namespace {

using Direction = std::array<double, 3>;

Direction on_unit_sphere(const Place& place) {
  constexpr long double radians = std::numbers::pi_v<long double> / 180;
  const long double ring = std::cos(place.latitude * radians);
  return {static_cast<double>(ring * std::cos(place.longitude * radians)),
          static_cast<double>(ring * std::sin(place.longitude * radians)),
          static_cast<double>(std::sin(place.latitude * radians))};
}

double squared(double x) { return x * x; }

double kilometres(double squared_chord) {
  constexpr double earth_diameter = 12'742;
  constexpr double millimetre = 1e-6;  // Two spellings of one spot, as at a pole, get this.
  const long double half_chord = std::min(std::sqrt(squared_chord) / 2, 1.0);
  return std::max(static_cast<double>(earth_diameter * std::asin(half_chord)), millimetre);
}

std::size_t widest_axis(std::span<const Direction> directions) {
  std::array<double, 3> widths{};
  for (std::size_t axis = 0; axis < widths.size(); ++axis) {
    const auto [low, high] =
        std::ranges::minmax(directions, {}, [=](const Direction& one) { return one[axis]; });
    widths[axis] = high[axis] - low[axis];
  }
  return static_cast<std::size_t>(std::ranges::max_element(widths) - widths.begin());
}

}  // namespace

std::vector<Link> nearest_places(std::span<const Place> places, std::size_t count) {
  if (count == 0) count = places.size();
  std::vector<Direction> directions(places.size());
  std::ranges::transform(places, directions.begin(), on_unit_sphere);
  // Along one axis, the search can stop at a place that is already too far on that axis alone.
  const std::size_t axis = widest_axis(directions);
  std::vector<std::uint32_t> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t place) { return directions[place][axis]; });

  std::vector<Link> links;
  std::vector<std::pair<double, std::uint32_t>> heap;  // with the farthest at the front
  for (std::size_t at = 0; at < order.size(); ++at) {
    const Direction& home = directions[order[at]];
    const auto consider = [&](std::uint32_t place) {
      const Direction& other = directions[place];
      if (heap.size() == count && squared(other[axis] - home[axis]) > heap[0].first) return false;
      const std::pair found(
          squared(other[0] - home[0]) + squared(other[1] - home[1]) + squared(other[2] - home[2]),
          place);
      if (heap.size() == count && found > heap[0]) return true;
      heap.push_back(found);
      std::ranges::push_heap(heap);
      if (heap.size() > count) {
        std::ranges::pop_heap(heap);
        heap.pop_back();
      }
      return true;
    };
    heap.clear();
    for (std::size_t next = at + 1; next < order.size() && consider(order[next]);) ++next;
    for (std::size_t next = at; next > 0 && consider(order[next - 1]);) --next;
    for (const auto& [chord, place] : heap) links.push_back({order[at], place, kilometres(chord)});
  }
  std::ranges::sort(links);
  return links;
}

}  // namespace fadeout
