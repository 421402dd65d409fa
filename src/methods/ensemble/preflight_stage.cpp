#include "methods/ensemble/preflight_stage.hpp"

namespace fadeout {
namespace {

/// Adds the stored findings on a point to the total, and returns its samples that have none.
std::deque<Range> unexamined_samples(const Pipeline& pipeline, const Share& share,
                                     std::size_t point, PreflightTotal& total) {
  const std::vector<Range> wanted = samples_in(share(point));
  if (wanted.empty() || pipeline.holdings.is_empty()) return {wanted.begin(), wanted.end()};
  Cover examined;
  for (const auto& [name, stored] : pipeline.holdings.about(pipeline.experiment, point)) {
    if (name.content != Content::preflight || examined.overlaps(name.patch)) continue;
    const auto findings = value_in<PreflightFindings>(stored);
    if (!findings.invalid.empty()) continue;
    total.add(point, findings);
    examined.add(name.patch);
  }
  std::deque<Range> left;
  for (const Range& samples : wanted) {
    for (const Patch& gap : examined.gaps_in({samples, {0, 1}})) left.push_back(gap.samples);
  }
  return left;
}

}  // namespace

StudyPreflight examine_study(Pipeline& pipeline, const Share& share) {
  const Experiment& experiment = pipeline.experiment;
  const std::size_t piece = preflight_piece(experiment, pipeline.scheduler.threads());
  PreflightTotal total(experiment);
  std::size_t opened = 0;  // points
  std::deque<Range> left;  // of the last of those
  const auto next_task = [&] {
    PreflightTask task;
    for (std::uint64_t room = piece;
         room > 0 && (!left.empty() || opened < experiment.design.points());) {
      pipeline.stop.poll();
      if (left.empty()) {
        left = unexamined_samples(pipeline, share, opened++, total);
        continue;
      }
      const Range taken{left[0].first, std::min(left[0].count, room)};
      task.parts.push_back({opened - 1, taken});
      room -= taken.count;
      left[0] = {taken.end(), left[0].count - taken.count};
      if (left[0].count == 0) left.pop_front();
    }
    return task;
  };
  // Tasks go out in order, so every setting before one that fails is examined.
  pipeline.scheduler.wait_for_all([&] {
    while (!total.has_invalid() && pipeline.scheduler.wants_tasks()) {
      const PreflightTask task = next_task();
      if (task.parts.empty()) return;
      pipeline.submit(task, [&total, parts = task.parts](const std::vector<Stored>& records) {
        for (std::size_t i = 0; i < parts.size(); ++i)
          total.add(parts[i].point, value_in<PreflightFindings>(records.at(i)));
      });
    }
  });
  Examiner examiner(experiment, pipeline.stop, true);
  return total.conclude(examiner);
}

}  // namespace fadeout
