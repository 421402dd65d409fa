// Which came first, where a survey and a round have the same day.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

class RoundsAndSurveys {
 public:
  /// The scenario must outlive this, and takes the warning.
  RoundsAndSurveys(Scenario& scenario, Values values);

  /// Returns whether a survey came before a round of its day. If the user did not say, it did not,
  /// and the first such survey draws a warning.
  bool came_first(const Where& where, int day);

 private:
  Scenario& scenario_;
  std::map<int, std::string> rounds_;  // the name of an intervention that shows at once, by day
};

}  // namespace fadeout
