// The imported cases of the event kernel, for as long as they are infectious. Like the counts,
// their changes are booked by day in any order, and added up once the run is over.
#pragma once

#include "compartments/outcomes.hpp"
#include "compartments/people/daily_counts.hpp"
#include "random/counts.hpp"

namespace fadeout {

template <CompartmentModel M>
class ImportedCases {
 public:
  void start(const Plan<M>& plan) {
    is_imported_.assign(plan.has_case_classes ? static_cast<std::size_t>(plan.population) : 0, 0);
    weight_.assign(plan.has_case_classes ? static_cast<std::size_t>(plan.days) + 1 : 0, 0);
    count_ = 0;
  }

  [[nodiscard]] bool is_used() const { return !is_imported_.empty(); }
  [[nodiscard]] const std::uint8_t* flags() const { return is_imported_.data(); }

  void begin(const Community<M>& people, Person person, int day) {
    if (!is_used()) return;
    is_imported_[person] = 1;
    weight_[static_cast<std::size_t>(day)] += people.weight(person);
    ++count_;
  }

  /// Notes that a person is not infectious from `day` on. It does nothing unless they are an
  /// imported case.
  void end(const Community<M>& people, Person person, int day) {
    if (std::exchange(is_imported_[person], 0) != 0)
      weight_[static_cast<std::size_t>(day)] -= people.weight(person);
  }

  /// Draws the class of each new case of a run that is over, and adds the classes to its totals.
  void classify(const Plan<M>& plan, DailyCounts<M>& counts, Stream stream, RunTotals& totals) {
    std::partial_sum(weight_.begin(), weight_.end(), weight_.begin());
    totals.imported = count_;
    const int delay = 1 + plan.incubation + plan.lag;
    const auto introduced_on = [&](int first, int last) {
      BinomialSum sum(stream);
      for (int day = std::max(first, delay); day <= std::min(last, counts.today()); ++day) {
        const std::int64_t imported = weight_[static_cast<std::size_t>(day - delay)];
        if (imported == 0) continue;
        const std::int64_t all = counts.has_exposure()
                                     ? counts.infectious_exposure(day - delay)
                                     : counts.on(day - delay).in(infectious_state<M>);
        sum.add(
            static_cast<std::int32_t>(counts.on(day).new_cases() - counts.on(day - 1).new_cases()),
            static_cast<double>(imported) / static_cast<double>(all));
      }
      return static_cast<double>(sum.total());
    };
    const double early = introduced_on(0, plan.elimination_start);
    const double recent = introduced_on(plan.elimination_start + 1, counts.today());
    totals.introduced += early + recent;
    totals.recent_indigenous -= recent;
  }

 private:
  std::vector<std::uint8_t> is_imported_;  // by person
  std::vector<std::int64_t> weight_;       // of the imported cases, by day
  double count_ = 0;
};

}  // namespace fadeout
