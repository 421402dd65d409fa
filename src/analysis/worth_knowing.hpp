// Which strategy is best in each sample, and what it would be worth to know the uncertain keys
// before choosing. Each district may choose its own strategy, at the same values of the grid.
#pragma once

#include <string>
#include <vector>

#include "results/stored_study.hpp"
#include "results/table.hpp"

namespace fadeout {

/// Returns whether a study has several strategies and several samples, as all below need.
bool has_uncertain_choice(const StoredStudy& study);

/// Returns the share of samples in which each point's strategy is the best of its district.
std::vector<double> chances_by_point(const StoredStudy& study);

struct WorthKnowing {
  /// Judges by deciding_outcome(), at one point of the grid.
  WorthKnowing(const StoredStudy& study, std::size_t grid_point);

  /// By strategy, the chance that it is the best one to use in all districts.
  std::vector<double> chances;
  double perfect = 0;  ///< the expected value of perfect information
  /// The partial value of each key or group of keys, the greatest first.
  std::vector<std::pair<std::string, double>> partial;

  /// Says how sure a strategy is to be best, and what is most worth measuring.
  [[nodiscard]] std::vector<std::string> in_words(const StoredStudy& study,
                                                  std::size_t strategy) const;
};

/// Writes the table "information", for one point of the grid or for all.
void write_information(TableWriter& out, const StoredStudy& study, Shape shape,
                       std::optional<std::size_t> grid_point = {});

}  // namespace fadeout
