// Looks for runs that fade out only because few people are simulated.
#pragma once

#include <optional>

#include "methods/ensemble/index_stage.hpp"

namespace fadeout {

class FadeoutReview {
 public:
  explicit FadeoutReview(const Experiment& experiment);

  void look_at(std::size_t point, const SummaryView& summary, const PointDataSets& layout);

  /// Adds any warnings, once all points have been seen.
  void warn(Remarks& remarks) const;

 private:
  /// The points that have one fault, and the one of them where it is most frequent.
  struct Finding {
    std::size_t points = 0;
    std::size_t worst = 0;
    double chance = 0;
    double people_needed = 0;  // the most that any of them needs

    void add(std::size_t point, double own_chance, double needed);
  };

  [[nodiscard]] std::string where(const Finding& finding) const;

  const Experiment& experiment_;
  bool can_fade_out_;
  bool has_real_people_;
  Finding too_small_;
  Finding before_parting_;
  Finding without_mosquitoes_;
};

}  // namespace fadeout
