// The few uncertain keys that matter most for the answer.
#pragma once

#include "analysis/choices.hpp"
#include "analysis/ranking.hpp"
#include "results/table.hpp"

namespace fadeout {

/// The one ranking that an answer gives.
struct LeadingKeys {
  std::size_t point;
  std::size_t outcome;
  Ranking ranking;
  std::vector<std::size_t> passed_over;  ///< the outcomes that would lead, but have no indices
  std::size_t ranked_points;             ///< how many points have a ranking for the outcome
  std::size_t agreeing_points;           ///< how many of those have the same first key
};

/// Takes the first outcome that has indices, which is the answer if possible, with the best choice
/// that has them. Returns nothing if none has.
std::optional<LeadingKeys> leading_keys_of(const StoredStudy& study, const Choices& choices);

/// Names the first key, unless it is the only one or the ranking cannot be trusted.
std::vector<std::string> keys_in_words(const StoredStudy& study, const LeadingKeys& keys);

/// Writes the first few keys. Returns the notes on their ranking, and on the outcomes that it
/// passed over.
std::vector<std::string> write_leading_keys(TableWriter& out, const StoredStudy& study,
                                            const LeadingKeys& keys);

}  // namespace fadeout
