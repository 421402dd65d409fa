// Where the people of a region spend their time, at one setting and at a movement.scale of 1.
#pragma once

#include <cstdint>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// A sparse matrix with a row for each place. Row i has the entries from first[i] up to
/// first[i + 1], in rising order of their places.
struct SparseRows {
  std::vector<std::uint32_t> first;
  std::vector<std::uint32_t> place;
  std::vector<double> weight;
  std::vector<double> sum;  ///< of each row's weights

  /// Returns the sum of one row's weights, each times the value of its place.
  [[nodiscard]] double times(std::size_t row, const std::vector<double>& values) const {
    double total = 0;
    for (std::size_t k = first[row]; k < first[row + 1]; ++k) total += weight[k] * values[place[k]];
    return total;
  }

  bool operator==(const SparseRows&) const = default;
};

struct Links {
  std::vector<double> residents;
  SparseRows visits;    ///< by home: the share of time in each other place
  SparseRows visitors;  ///< by place visited: the mean number who are there from each other place

  /// Returns the share of their time that a place's residents are at home.
  [[nodiscard]] double at_home(std::size_t place, double scale) const {
    const double rest = 1 - scale * visits.sum[place];
    return rest > 0 ? rest : 0;
  }

  /// Returns the mean number of people who are in a place, with its visitors.
  [[nodiscard]] double present(std::size_t place, double scale) const {
    return residents[place] * at_home(place, scale) + scale * visitors.sum[place];
  }

  bool operator==(const Links&) const = default;
};

/// Throws InputError if the highest movement.scale keeps anyone away for more than all their time.
void check_time_away(const Scenario& scenario, const Links& links, double highest_scale);

class LinkMaker {
 public:
  explicit LinkMaker(const Scenario& scenario) : scenario_(scenario) {}

  void make(Values values, Links& links);

 private:
  void set_gravity_visits(Values values, Links& links);

  const Scenario& scenario_;
  SparseRows distances_;  // of the pairs that the gravity model links
};

}  // namespace fadeout
