// Turns the daily counts of a finished run into its readings and its summary.
#pragma once

#include <utility>

#include "compartments/observables.hpp"
#include "compartments/people/daily_counts.hpp"
#include "compartments/people/window_thresholds.hpp"
#include "simulation/reading_buffer.hpp"

namespace fadeout {

template <CompartmentModel M>
class RunReport {
 public:
  RunReport(const Plan<M>& plan, const DailyCounts<M>& counts)
      : plan_(plan),
        counts_(counts),
        countable_days_(std::numeric_limits<std::int32_t>::max() / plan.population) {}

  /// Adds the output days before `end` to the buffer; from `end` on, the run counts as zero.
  /// unprotected_people(day) gives the people by state without the protected. more(snapshot, out)
  /// is called for each day in turn, to fill in the channels of the age groups.
  template <class Unprotected, class More>
  void write(const OutputSpec& outputs, int end, ReadingBuffer& buffer, std::int32_t id,
             const Unprotected& unprotected_people, const More& more) const {
    const double total = plan_.population;
    const PerState<M, double> detection = plan_.detection;
    const std::size_t stride = buffer.stride();
    const std::optional<std::size_t> covert = outputs.channel_of(quantities::covert);
    [[maybe_unused]] const std::size_t first_own = first_own_channel<M>(outputs);
    int reported = 0;
    std::size_t snapshot = 0;
    for (; snapshot < outputs.days.size() && outputs.days[snapshot] < end; ++snapshot) {
      const int day = outputs.days[snapshot];
      const PerState<M, std::int32_t> people = counts_.people_on(day);
      double* out = buffer.add(snapshot, id);
      read_basics<M>(detection, people, total, new_cases(std::exchange(reported, day), day),
                     outputs.interval(snapshot), out, stride);
      if (covert) {
        out[*covert * stride] = expected_covert(plan_, day, unprotected_people(day), total,
                                                [&](int then) { return counts_.share(then); });
      }
      if constexpr (has_own_series<M>) {
        read_own_series(DayState<M, std::int32_t>{people, total, inoculation(day),
                                                  inoculation(day - plan_.incubation)},
                        out + first_own * stride, stride);
      }
      more(snapshot, out);
    }
    if (const double cases = new_cases(reported, counts_.today()); cases > 0) {
      buffer.add_last(snapshot, id, cases / (total * outputs.interval(snapshot)));
    }
  }

  /// Returns the totals that the counts give, with every new case taken as indigenous.
  [[nodiscard]] RunTotals totals(int fadeout_day, bool is_free, const Spending& unplanned) const {
    const int today = counts_.today();
    return {.fadeout_day = fadeout_day,
            .is_free = is_free,
            .new_cases = new_cases(0, today),
            .recent_indigenous = new_cases(std::clamp(plan_.elimination_start, 0, today), today),
            .unplanned = unplanned};
  }

  [[nodiscard]] RunSummary summary(const RunTotals& totals) const {
    return summarise(plan_, counts_.people_on(counts_.today()), plan_.population, max_found(),
                     totals);
  }

 private:
  [[nodiscard]] double inoculation(int day) const {
    if (day < 0) return plan_.earlier_inoculation(day);
    if (day < counts_.today()) return counts_.inoculation(day);
    return M::inoculation(plan_.on(day), counts_.share(day - plan_.lag));
  }

  /// Returns the new cases after day `from`, up to and including day `to`. They are counted modulo
  /// 2^32, so a long span is taken in parts.
  [[nodiscard]] double new_cases(int from, int to) const {
    const auto by = [&](int day) { return counts_.on(day).new_cases(); };
    double cases = 0;
    for (; to - from > countable_days_; from += countable_days_) {
      cases += by(from + countable_days_) - by(from);
    }
    return cases + (by(to) - by(from));
  }

  [[nodiscard]] double max_found() const {
    Ordered most = 0;
    const PerState<M, double> detection = plan_.detection;
    for (const PackedCounts<M>& counts :
         std::span(&counts_.on(0), static_cast<std::size_t>(counts_.today()) + 1)) {
      most = std::max(most, std::bit_cast<Ordered>(found_positive<M>(detection, counts.people(0))));
    }
    return std::bit_cast<double>(most);
  }

  const Plan<M>& plan_;
  const DailyCounts<M>& counts_;
  int countable_days_;
};

}  // namespace fadeout
