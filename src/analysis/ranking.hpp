// Orders the uncertain keys by their influence on an outcome.
#pragma once

#include "results/cursor.hpp"
#include "results/stored_study.hpp"
#include "stats/indices.hpp"

namespace fadeout {

struct Ranking {
  Verdict verdict;
  /// The keys' positions, with the most influential first and those without an index last.
  std::vector<std::size_t> order;
  std::size_t ranked = 0;  ///< how many have an index
  bool is_close = false;   ///< whether the second key's index is within the interval of the first

  [[nodiscard]] bool has_indices() const { return Diagnosis{verdict}.has_indices(); }
};

/// Returns the name of the data set by which a sampling ranks the keys.
std::string deciding_index(Sampling sampling);

/// Returns what a table for people calls the data set of an index.
std::string index_heading(const std::string& name);

/// Ranks by the total Sobol index, by Morris's mu*, or by the size of the rank correlation.
class Rankings {
 public:
  /// The study must have uncertain keys.
  explicit Rankings(const StoredStudy& study);

  /// Returns the ranking for one outcome at one point. It is fastest when called in the order of
  /// the file.
  Ranking at(std::size_t point, std::size_t outcome);

  /// Returns the index by which a key is ranked.
  Interval index(std::size_t point, std::size_t outcome, std::size_t key);

  /// Says why a key has no index for an outcome that has some.
  std::string why_no_index(std::size_t key);

 private:
  const StoredStudy& study_;
  std::vector<std::string> reasons_;  // by key, once they are needed
  Sampling sampling_;
  std::size_t outcomes_;
  std::size_t keys_;
  Cursor verdicts_;
  Cursor value_;
  Cursor low_;
  Cursor high_;
};

/// Converts a number from the data set `index_verdict` to its verdict.
Verdict verdict_of(double code);

/// Completes the sentence "There are no indices, because".
std::string why_no_indices(Verdict verdict);

/// Says why an outcome has no indices, or how far they can be trusted. It is empty if they can be.
std::string explanation(Verdict verdict);

}  // namespace fadeout
