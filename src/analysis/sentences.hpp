// An answer in words. The terminal, the report, Python and R show these sentences as they are.
#pragma once

#include <string>
#include <vector>

#include "results/table.hpp"

namespace fadeout {

struct Sentences {
  std::string measure;               ///< the column of the table of points that they judge by
  std::vector<std::string> lead;     ///< the answer itself
  std::vector<std::string> detail;   ///< what the best choice achieves, and what it depends on
  std::vector<std::string> costs;    ///< the efficient frontier
  std::vector<std::string> meaning;  ///< how to read the figures

  /// Returns the lead, with each sentence on a line of its own.
  [[nodiscard]] std::string opening() const;

  /// Writes the table "answer", with a row for each sentence.
  void write(TableWriter& out, Shape shape = Shape::rows) const;
};

}  // namespace fadeout
