// The search for the state of a region that a step leaves unchanged, with Anderson's acceleration.
//
// It works on the logarithms of the shares. So places count alike however rare infection is in
// them, and the search is not drawn to the region without infection, which no step changes either.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "compartments/burn_in/anderson.hpp"

namespace fadeout {

/// An infectious share that stays below this counts as 0.
inline constexpr double extinct_share = 1e-11;

/// A place's infectious share before a step, after it, and at its highest on the way.
struct PlaceCourse {
  double before = 0;
  double after = 0;
  double peak = 0;
};

/// The state is the places' parts in turn. Every number in it is a share of people.
class RegionFixedPoint {
 public:
  /// It replaces a state by the next, and describes each place's course.
  using Step = std::function<void(std::span<double> state, std::span<PlaceCourse> courses)>;

  void clear();
  void add_place(std::size_t size);

  [[nodiscard]] std::span<double> part_of(std::size_t place, std::span<double> state) const {
    return state.subspan(firsts_[place], firsts_[place + 1] - firsts_[place]);
  }
  std::span<double> state_of(std::size_t place) { return part_of(place, state_); }
  [[nodiscard]] double peak(std::size_t place) const { return courses_[place].peak; }

  /// Searches from the present state, until a step changes no place by more than a relative
  /// `tolerance`. Returns whether it got there, or so near that the rest cannot matter.
  bool run(double tolerance, int max_steps, const Step& step);

 private:
  /// Returns the largest change of any place, as a multiple of what the tolerance allows.
  double largest_change(double tolerance);
  void accelerate(bool is_first);

  std::vector<std::size_t> firsts_{0};
  std::vector<double> state_;
  std::vector<double> image_;
  std::vector<PlaceCourse> courses_;
  double least_residual_ = 0;  // since the last restart
  std::vector<double> logs_;
  std::vector<double> image_logs_;
  Anderson anderson_{8};
};

}  // namespace fadeout
