// From the daily counts of a finished run to its readings and its outcome.
#pragma once

#include "model/kernel/gauge.hpp"
#include "model/kernel/sheet.hpp"
#include "model/window/daily_counts.hpp"
#include "model/window/window_chances.hpp"

namespace fadeout {

template <Law L>
class RunReport {
 public:
  RunReport(const Plan<L>& plan, const DailyCounts<L>& counts)
      : plan_(plan),
        counts_(counts),
        countable_days_(std::numeric_limits<std::int32_t>::max() / plan.population) {}

  /// Adds the output days before `end` to the sheet; from `end` on, the run counts as zero.
  /// exposed(day) gives the people by state without the protected. more(slot, out) is called for
  /// each day in turn, to fill in the channels of the age groups.
  template <class Exposed, class More>
  void write(const Readout& readout, int end, Sheet& sheet, std::int32_t id, const Exposed& exposed,
             const More& more) const {
    const double total = plan_.population;
    const PerState<L, double> detection = plan_.detection;
    const std::size_t stride = sheet.stride();
    int reported = 0;
    std::size_t slot = 0;
    for (; slot < readout.days.size() && readout.days[slot] < end; ++slot) {
      const int day = readout.days[slot];
      const PerState<L, std::int32_t> people = counts_.on(day).people(0);
      double* out = sheet.add(slot, id);
      read_basics<L>(detection, people, total, new_cases(std::exchange(reported, day), day),
                     readout.interval(slot), out, stride);
      if (readout.covert) {
        out[Readout::covert_channel * stride] = expected_covert(
            plan_, day, exposed(day), total, [&](int then) { return counts_.share(then); });
      }
      if (readout.detailed) {
        double* details = out + readout.first_detail() * stride;
        details[0] = overt_cases<L>(people) / total;
        details[stride] = people[infectious_state<L>] / total;
        details[2 * stride] = inoculation(day);
        details[3 * stride] = inoculation(day - plan_.incubation);
      }
      more(slot, out);
    }
    if (const double cases = new_cases(reported, counts_.today()); cases > 0) {
      sheet.add_last(slot, id, cases / (total * readout.interval(slot)));
    }
  }

  [[nodiscard]] Outcome outcome(int fadeout_day) const {
    const double total = plan_.population;
    return {fadeout_day, new_cases(0, counts_.today()),
            found_positive<L>(plan_.detection, counts_.people_on(counts_.today())) / total,
            most_found() / total};
  }

 private:
  [[nodiscard]] double inoculation(int day) const {
    if (day < 0) return plan_.earlier_inoculation(day);
    if (day < counts_.today()) return counts_.inoculation(day);
    return L::inoculation(plan_.on(day), counts_.share(day - plan_.lag));
  }

  /// The cases after day `from` up to day `to`. They are counted modulo 2^32, so a long span is
  /// taken in parts.
  [[nodiscard]] double new_cases(int from, int to) const {
    const auto by = [&](int day) { return counts_.on(day).new_cases(); };
    double cases = 0;
    for (; to - from > countable_days_; from += countable_days_) {
      cases += by(from + countable_days_) - by(from);
    }
    return cases + (by(to) - by(from));
  }

  [[nodiscard]] double most_found() const {
    Ordered most = 0;
    const PerState<L, double> detection = plan_.detection;
    for (const PackedCounts<L>& counts :
         std::span(&counts_.on(0), static_cast<std::size_t>(counts_.today()) + 1)) {
      most = std::max(most, std::bit_cast<Ordered>(found_positive<L>(detection, counts.people(0))));
    }
    return std::bit_cast<double>(most);
  }

  const Plan<L>& plan_;
  const DailyCounts<L>& counts_;
  int countable_days_;
};

}  // namespace fadeout
