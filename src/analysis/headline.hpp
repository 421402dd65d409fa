// Chooses the outcome that answers a study's question, and names it.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

struct Headline {
  std::string outcome;
  std::string heading;  ///< for a column
  /// It completes "The chance ...", or for a share it is a phrase of its own, such as "final
  /// prevalence".
  std::string phrase;
  std::string label;  ///< for an axis

  /// Returns the words that stand between "The" and "is" in a sentence about the outcome.
  [[nodiscard]] std::string subject() const;
};

bool has_importation(const StoredStudy& study);

/// Words an outcome of the study, which is a probability or final prevalence.
Headline headline_for(const StoredStudy& study, std::string_view outcome);

/// With importation, fade-out says only that a run was once free, so the headline is the chance of
/// being free at the end. `estimator.outcome` chooses another.
Headline headline_of(const StoredStudy& study);

/// Returns the other chances that are worth showing beside the headline.
std::vector<Headline> other_chances(const StoredStudy& study, std::string_view headline);

/// Returns whether an outcome is one of the model's own that deserves a column for people. One that
/// is 0 everywhere does not, and nor does the one that is shown as the baseline.
bool is_shown_of_model(const StoredStudy& study, std::size_t outcome);

/// Returns whether [burden] gives the answer, as it does with real people or a value of health.
bool leads_with_burden(const StoredStudy& study);

/// Returns whether the chance of fade-out is not the study's question: it leads with the burden,
/// or it compares strategies by their clinical cases in a place that is far from elimination.
bool is_about_burden(const StoredStudy& study);

/// Returns the outcome by which the study's choices are judged.
std::string deciding_outcome(const StoredStudy& study);

/// Returns the positions of the outcomes whose sensitivity is worth showing, with a chance that is
/// the headline first. Doses and costs that no uncertain key touches are left out.
std::vector<std::size_t> outcomes_for_people(const StoredStudy& study);

}  // namespace fadeout
