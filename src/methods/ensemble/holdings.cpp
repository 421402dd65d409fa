#include "methods/ensemble/holdings.hpp"

#include <algorithm>

#include "methods/ensemble/series_tally.hpp"

namespace fadeout {
namespace {

/// A tally from a study of another size may lack trajectories that this study shows.
bool holds_enough(const Experiment& experiment, const RecordName& tally) {
  if (tally.holds_all || experiment.is_splitting()) return true;
  if (experiment.holds_every_run()) return false;
  const Range needed = holding_of(experiment, tally.patch, false).runs.replicates;
  return needed.count == 0 || needed.end() <= tally.held_replicates;
}

}  // namespace

bool is_final(const Experiment& experiment, const RecordName& summary) {
  if (summary.content != Content::summary) return false;
  return summary.patch == experiment.all_runs() ||
         (summary.is_precise &&
          std::ranges::count(experiment.waves(), summary.patch.replicates.count) > 0);
}

void Holdings::add(Stored stored) {
  const RecordName name = RecordName::unpacked(stored.name()).value();
  has_runs_ = has_runs_ || name.is_of_runs();
  records_.emplace(std::pair(name.key, stored.name()), std::move(stored));
}

const Stored* Holdings::find(const Block& name) const {
  const auto found = records_.find({RecordName::unpacked(name).value().key, name});
  return found == records_.end() ? nullptr : &found->second;
}

std::vector<Named> Holdings::about(const Experiment& experiment, std::size_t point) const {
  std::vector<Named> all;
  if (is_empty()) return all;
  const std::uint64_t key = key_of_point(experiment, point);
  for (auto at = records_.lower_bound({key, {}}); at != records_.end() && at->first.first == key;
       ++at) {
    Named one = Named::of(at->second);
    const RecordName& name = one.name;
    if (experiment.all_runs().holds(name.patch) &&
        name.draws == RecordName::of(name.content, experiment, key, name.patch).draws)
      all.push_back(std::move(one));
  }
  std::ranges::stable_sort(all, {}, [](const Named& one) { return one.name.patch; });
  return all;
}

PointRecords Holdings::select(const Experiment& experiment, std::size_t point) const {
  PointRecords chosen;
  if (!has_runs_) return chosen;
  std::vector<Named> candidates;
  Cover with_outcomes;
  for (Named& one : about(experiment, point)) {
    if (one.name.content == Content::runs) {
      for (const Patch& gap : with_outcomes.gaps_in(one.name.patch)) with_outcomes.add(gap);
      chosen.runs.push_back(std::move(one));
    } else if (is_final(experiment, one.name) ||
               (one.name.has_tally && holds_enough(experiment, one.name))) {
      candidates.push_back(std::move(one));
    }
  }
  // A final summary comes first, and then the largest tallies.
  std::ranges::stable_sort(candidates, std::greater{}, [&](const Named& one) {
    return std::pair(is_final(experiment, one.name), one.name.patch.runs());
  });
  for (Named& one : candidates) {
    const Patch patch = one.name.patch;
    if (chosen.cover.overlaps(patch) ||
        (experiment.sends_runs() && !with_outcomes.gaps_in(patch).empty()))
      continue;
    chosen.cover.add(patch);
    while (experiment.waves()[chosen.wave] < patch.replicates.end()) ++chosen.wave;
    if (is_final(experiment, one.name)) {
      chosen.summary = std::move(one);
      break;
    }
    chosen.tallies.push_back(std::move(one));
  }
  return chosen;
}

}  // namespace fadeout
