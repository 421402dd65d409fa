#include "simulation/course.hpp"

#include <algorithm>

#include "random/stable_math.hpp"

namespace fadeout {

StreamKey Course::key_after(int day, const StreamKey& own) const {
  const auto stretch = static_cast<std::size_t>(std::ranges::upper_bound(days, day) - days.begin());
  return stretch < keys.size() ? keys[stretch] : own;
}

Helm::Helm(const Course* course, const StreamKey& own, std::size_t runs, int last_day)
    : course_(course), own_(own), runs_(runs) {
  if (course == nullptr) return;
  if (course->drift > 0) {
    std::vector<double> logs(runs);
    factors_.assign(runs, 1);
    for (int day = drift_days; day <= last_day; day += drift_days) {
      const StreamKey key = course->key_after(day, own);
      for (std::size_t run = 0; run < runs; ++run) {
        logs[run] += course->drift * drift_step(key.of_run(run), day);
        factors_.push_back(stable::exp(logs[run]));
      }
    }
  }
  skip_to(0);
}

void Helm::skip_to(int day) {
  if (course_ == nullptr) return;
  const auto next = std::ranges::lower_bound(course_->days, day);
  next_turn_ = next == course_->days.end() ? no_turn : *next;
  if (drifts()) next_turn_ = std::min(next_turn_, (day + drift_days - 1) / drift_days * drift_days);
}

bool Helm::takes_key_on(int day) const { return std::ranges::binary_search(course_->days, day); }

}  // namespace fadeout
