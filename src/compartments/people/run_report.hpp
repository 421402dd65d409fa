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

  /// Fills in the run's ledger, if it has one.
  void enter(const OutcomeRow& row) const {
    const Ledger ledger = plan_.open_ledger(row);
    for (std::size_t index = 0; const LedgerPeriod& period : ledger.layout.periods) {
      const int first = period.first_day;
      const int last = std::min(period.last_day, counts_.today());
      if (first > last) break;
      double* lines = ledger.lines_of(index++);
      const int before = std::max(first - 1, 0);
      lines[LedgerLayout::cases()] = new_cases(before, last);
      lines[ledger.layout.discounted(LedgerLayout::cases())] =
          period.is_in_window ? discounted_cases(before, last) : 0;
      lines[ledger.layout.positive()] = found_over(first, last);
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

  /// Four sums take the days in turn, so every vector width adds in the same order.
  [[nodiscard]] double discounted_cases(int from, int to) const {
    const double* weights = plan_.discount.weights();
    if (weights == nullptr) return new_cases(from, to);
    const auto term = [weights, by_day = &counts_.on(0)](int day) {
      return weights[day] *
             static_cast<std::int32_t>(by_day[day].new_cases() - by_day[day - 1].new_cases());
    };
    std::array<double, 4> sums{};
    int day = from + 1;
    for (; day + 3 <= to; day += 4)
      unrolled<4>([&](auto i) { sums[i] += term(day + static_cast<int>(i)); });
    for (; day <= to; ++day) sums[0] += term(day);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  /// Returns the sum over some days of the people whom a survey would find.
  [[nodiscard]] double found_over(int first, int last) const {
    PerState<M, std::int64_t> sums{};
    for (const PackedCounts<M>& counts :
         std::span(&counts_.on(first), static_cast<std::size_t>(last - first + 1))) {
      unrolled<M::states.size() - 1>([&](auto i) { sums[i + 1] += counts.in(i + 1); });
    }
    PerState<M, double> people{};
    std::ranges::copy(sums, people.begin());
    return found_positive<M>(plan_.detection, people);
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
