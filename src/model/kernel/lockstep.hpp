// Runs the binomial kernel's lanes from start to end. A replicate that fades out gives its lane to
// the last one, so the vectors stay full and it costs nothing further.
#pragma once

#include <cstring>
#include <numeric>

#include "model/kernel/counts.hpp"

namespace fadeout {

template <Law L>
class Lockstep {
 public:
  /// Runs `count` of the batch's replicates, from `first`; at most `most_lanes`.
  void run(const Plan<L>& plan, const Readout& readout, const Batch& batch, std::size_t first,
           std::size_t count) {
    counts_.start(plan, batch.key(first), count);
    labels_.reset(2, count);
    std::iota(labels_[id], labels_[id] + count, static_cast<std::int32_t>(first));
    sums_.reset(3, count);
    readings_.reset(readout.channel_count(), count);
    std::ranges::fill(batch.outcomes.subspan(first, count), Outcome{});

    for (std::size_t slot = 0;; counts_.next_day(), batch.poll()) {
      observe(plan);
      note_fadeouts(plan, readout, slot, batch);
      if (counts_.lanes() == 0) return;
      if (counts_.day() == readout.days[slot]) record(plan, readout, slot++, batch.recorder);
      if (counts_.day() == plan.days) break;
    }
    for (std::size_t lane = 0; lane < counts_.lanes(); ++lane) finish(plan, lane, batch);
  }

 private:
  // Rows of labels_.
  static constexpr std::size_t id = 0;
  static constexpr std::size_t clear = 1;
  // Rows of sums_.
  static constexpr std::size_t new_cases = 0;
  static constexpr std::size_t reported = 1;
  static constexpr std::size_t peak = 2;

  /// Adds the day to each lane's sums, and labels the lanes that are clear of infection.
  void observe(const Plan<L>& plan) {
    for_lanes(counts_.lanes(),
              [people = counts_.census(), is_clear = counts_.clearance(),
               detection = plan.detection, today = counts_.new_cases(), cases = sums_[new_cases],
               most = sums_[peak], label = labels_[clear]](std::size_t lane) {
                const double found = found_positive<L>(detection, people(lane));
                most[lane] = found > most[lane] ? found : most[lane];
                cases[lane] += today[lane];
                label[lane] = is_clear(lane);
              });
  }

  /// The first lane from `lane` on that is labelled clear, or the end. memchr is a vector search.
  [[nodiscard]] std::size_t next_clear(std::size_t lane) const {
    const auto* bytes = reinterpret_cast<const char*>(labels_[clear]);
    constexpr std::size_t width = sizeof(std::int32_t);
    const auto* found = static_cast<const char*>(
        std::memchr(bytes + lane * width, 1, (counts_.lanes() - lane) * width));
    return found == nullptr ? counts_.lanes() : static_cast<std::size_t>(found - bytes) / width;
  }

  void note_fadeouts(const Plan<L>& plan, const Readout& readout, std::size_t slot,
                     const Batch& batch) {
    for (std::size_t lane = next_clear(0); lane < counts_.lanes(); lane = next_clear(lane)) {
      labels_[clear][lane] = 0;
      Outcome& outcome = outcome_of(lane, batch);
      if (outcome.fadeout_day == never) outcome.fadeout_day = counts_.day();
      if (counts_.day() < plan.campaign.last_import) continue;
      finish(plan, lane, batch);
      if (const double cases = sums_[new_cases][lane] - sums_[reported][lane]; cases > 0) {
        last_values_.resize(readout.channel_count());
        last_values_[Readout::incidence] = cases / (1.0 * plan.population * readout.interval(slot));
        batch.recorder.record({slot, {labels_[id] + lane, 1}, last_values_.data(), 1});
      }
      counts_.retire(lane);
      labels_.move(counts_.lanes(), lane);
      sums_.move(counts_.lanes(), lane);
    }
  }

  Outcome& outcome_of(std::size_t lane, const Batch& batch) {
    return batch.outcomes[static_cast<std::size_t>(labels_[id][lane])];
  }

  void finish(const Plan<L>& plan, std::size_t lane, const Batch& batch) {
    Outcome& outcome = outcome_of(lane, batch);
    outcome.new_cases = sums_[new_cases][lane];
    outcome.final_prevalence =
        found_positive<L>(plan.detection, counts_.census()(lane)) / plan.population;
    outcome.peak_prevalence = sums_[peak][lane] / plan.population;
  }

  void record(const Plan<L>& plan, const Readout& readout, std::size_t slot, Recorder& recorder) {
    const int day = counts_.day();
    const std::size_t stride = readings_.stride();
    const double total = plan.population;
    const auto people = counts_.census();
    for_lanes(counts_.lanes(),
              [=, detection = plan.detection, interval = readout.interval(slot), out = readings_[0],
               cases = sums_[new_cases], before = sums_[reported]](std::size_t lane) {
                read_basics<L>(detection, people(lane), total,
                               cases[lane] - std::exchange(before[lane], cases[lane]), interval,
                               out + lane, stride);
              });
    if (readout.detailed) {
      for_lanes(counts_.lanes(),
                [=, details = Details<L>(plan, day), x = counts_.infectious_shares(day - plan.lag),
                 earlier = counts_.infectious_shares(day - plan.lag - plan.incubation),
                 out = readings_[readout.first_detail()]](std::size_t lane) {
                  details.read(people(lane), total, x[lane], earlier[lane], out + lane, stride);
                });
    }
    for (std::size_t lane = 0; readout.covert && lane < counts_.lanes(); ++lane) {
      readings_[Readout::covert_channel][lane] =
          expected_covert(plan, day, counts_.exposed(lane), total,
                          [&](int then) { return counts_.infectious_shares(then)[lane]; });
    }
    recorder.record({slot, {labels_[id], counts_.lanes()}, readings_[0], stride});
  }

  Counts<L> counts_;
  LaneRows<std::int32_t> labels_;
  LaneRows<double> sums_;
  LaneRows<double> readings_;
  std::vector<double> last_values_;  // of a run that has faded out: all zero but its incidence
};

}  // namespace fadeout
