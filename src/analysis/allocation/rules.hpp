// The table that forbids strategies in some districts, or gives districts more weight.
#pragma once

#include <algorithm>
#include <filesystem>
#include <vector>

#include "results/stored_study.hpp"
#include "scenario/remarks.hpp"

namespace fadeout {

struct Rules {
  /// Allows everything, and weighs all districts alike.
  explicit Rules(const StoredStudy& study)
      : is_forbidden(study.points), weights(study.layout.rows(), 1) {}

  [[nodiscard]] bool forbid_any() const { return std::ranges::count(is_forbidden, true) > 0; }

  std::vector<bool> is_forbidden;  ///< by point
  std::vector<double> weights;     ///< by district
};

/// A district that is left without a strategy is an InputError.
Rules read_rules(const StoredStudy& study, const std::filesystem::path& path,
                 const TableChoices& choices, Remarks& remarks);

}  // namespace fadeout
