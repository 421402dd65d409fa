#include "methods/ensemble/cover.hpp"

namespace fadeout {

bool Cover::overlaps(const Patch& patch) const {
  for (auto band = std::prev(by_sample_.upper_bound(patch.samples.first));
       band != by_sample_.end() && band->first < patch.samples.end(); ++band) {
    const auto next =
        std::ranges::upper_bound(band->second, patch.replicates.first, {}, &Range::end);
    if (next != band->second.end() && next->first < patch.replicates.end()) return true;
  }
  return false;
}

void Cover::add(const Patch& patch) {
  const auto split_at = [&](std::uint64_t sample) {
    return by_sample_.try_emplace(sample, std::prev(by_sample_.upper_bound(sample))->second).first;
  };
  const auto first = split_at(patch.samples.first);
  const auto last = split_at(patch.samples.end());
  for (auto band = first; band != last; ++band) {
    Replicates& held = band->second;
    auto own = held.insert(std::ranges::upper_bound(held, patch.replicates), patch.replicates);
    if (own != held.begin() && (own - 1)->end() == own->first) --own;
    while (own + 1 != held.end() && own->end() == (own + 1)->first) {
      own->count += (own + 1)->count;
      held.erase(own + 1);
    }
  }
  for (auto band = first, end = std::next(last); band != end;) {
    const bool is_same = band != by_sample_.begin() && std::prev(band)->second == band->second;
    band = is_same ? by_sample_.erase(band) : std::next(band);
  }
}

std::vector<Patch> Cover::gaps_in(const Patch& patch) const {
  std::vector<Patch> gaps;
  for (auto band = std::prev(by_sample_.upper_bound(patch.samples.first));
       band != by_sample_.end() && band->first < patch.samples.end(); ++band) {
    const auto next = std::next(band);
    const std::uint64_t end = next == by_sample_.end() ? patch.samples.end() : next->first;
    const Range samples = Range{band->first, end - band->first}.within(patch.samples);
    std::uint64_t from = 0;
    const auto gap_before = [&](std::uint64_t replicate) {
      const Range replicates =
          Range{from, std::max(replicate, from) - from}.within(patch.replicates);
      if (replicates.count > 0) gaps.push_back({samples, replicates});
    };
    for (const Range& held : band->second) {
      gap_before(held.first);
      from = held.end();
    }
    gap_before(patch.replicates.end());
  }
  return gaps;
}

}  // namespace fadeout
