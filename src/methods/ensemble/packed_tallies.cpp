#include "methods/ensemble/packed_tallies.hpp"

#include <algorithm>
#include <utility>

namespace fadeout {

void PackedTallies::reset(const Patch& patch) {
  while (!open_.empty()) close_first();
  patch_ = patch;
  runs_per_point_ = patch.runs();
  closed_ = 0;
  point_of_run_.clear();
}

void PackedTallies::open_next(std::size_t point) {
  if (spare_.empty()) spare_.push_back(std::make_unique<SeriesTally>(experiment_));
  const std::size_t position = closed_ + open_.size();
  SeriesTally& tally = *open_.emplace_back(std::move(spare_.back()));
  spare_.pop_back();
  tally.reset(point, patch_);
  tally.select_sample(patch_.samples.first, position * runs_per_point_);
  point_of_run_.insert(point_of_run_.end(), runs_per_point_, static_cast<std::uint32_t>(position));
}

SeriesTally& PackedTallies::close_first() {
  spare_.push_back(std::move(open_.front()));
  open_.erase(open_.begin());
  ++closed_;
  return *spare_.back();
}

void PackedTallies::record(const Readings& readings) {
  if (open_.size() == 1) return open_[0]->record(readings);
  // The lanes start in the order of their runs, and keep it until one of them fades out.
  const Readings sorted =
      std::ranges::is_sorted(readings.runs) ? readings : sorted_by_point(readings);
  for (std::size_t first = 0; first < sorted.runs.size();) {
    const std::size_t point = point_of(sorted.runs[first]);
    const auto next_point = static_cast<std::int32_t>((closed_ + point + 1) * runs_per_point_);
    std::size_t end = first + 1;
    while (end < sorted.runs.size() && sorted.runs[end] < next_point) ++end;
    open_[point]->record({sorted.snapshot, sorted.runs.subspan(first, end - first),
                          sorted.values + first, sorted.stride});
    first = end;
  }
}

Readings PackedTallies::sorted_by_point(const Readings& readings) {
  const std::size_t count = readings.runs.size();
  const std::size_t channels = experiment_.outputs.channel_count();
  places_.assign(open_.size(), 0);
  for (const std::int32_t run : readings.runs) ++places_[point_of(run)];
  for (std::size_t first = 0; std::size_t & place : places_) {
    const std::size_t own = std::exchange(place, first);
    first += own;
  }

  sorted_runs_.resize(count);
  sorted_values_.resize(channels * count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = places_[point_of(readings.runs[i])]++;
    sorted_runs_[place] = readings.runs[i];
    for (std::size_t channel = 0; channel < channels; ++channel) {
      sorted_values_[channel * count + place] = readings.values[channel * readings.stride + i];
    }
  }
  return {readings.snapshot, sorted_runs_, sorted_values_.data(), count};
}

}  // namespace fadeout
