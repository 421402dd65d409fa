// The answer to a study: what is best, and the sentences that say so.
#pragma once

#include "analysis/choices.hpp"
#include "analysis/leading_keys.hpp"
#include "analysis/sentences.hpp"

namespace fadeout {

struct Answer {
  /// The study must outlive this.
  explicit Answer(const StoredStudy& study);

  Choices choices;
  std::optional<LeadingKeys> keys;  ///< if the study has uncertain keys with an effect
  Sentences sentences;
};

}  // namespace fadeout
