// The answer to a study: what is best, and the sentences that say so.
#pragma once

#include "analysis/burden.hpp"
#include "analysis/choices.hpp"
#include "analysis/leading_keys.hpp"
#include "analysis/sentences.hpp"
#include "analysis/worth_knowing.hpp"

namespace fadeout {

struct Answer {
  /// The study must outlive this.
  explicit Answer(const StoredStudy& study);

  Choices choices;
  std::optional<LeadingKeys> keys;  ///< if the study has uncertain keys with an effect
  std::optional<BurdenTotals> burden;
  std::optional<WorthKnowing> worth;  ///< at the best choice's point of the grid
  Sentences sentences;
};

}  // namespace fadeout
