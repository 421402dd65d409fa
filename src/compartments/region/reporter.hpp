// Runs a batch of a region to its end, and turns what the kernel counts into readings and outcomes.
#pragma once

#include <numeric>
#include <vector>

#include "compartments/region/run.hpp"

namespace fadeout {

template <LinkableModel M, RegionKernel<M> Kernel>
class RegionReporter {
 public:
  /// Runs `count` runs of `batch` side by side, from its run number `first`.
  RegionReporter(const RegionPlan<M>& region, const OutputSpec& outputs, RegionRun<M, Kernel>& run,
                 const Batch& batch, std::size_t first, std::size_t count)
      : region_(region),
        plan_(region.common()),
        outputs_(outputs),
        run_(run),
        batch_(batch),
        first_(first),
        runs_(count) {}

  void report() {
    run_.start(region_, &outputs_, batch_.first_key(first_), runs_.size(),
               batch_.recorder.wants_places());
    inoculation_.assign(
        has_own_series<M> ? (static_cast<std::size_t>(plan_.days) + 1) * runs_.size() : 0, 0);
    Helm helm = batch_.helm(first_, runs_.size(), plan_.days);
    for (read_days(); !run_.is_over(); read_days()) {
      batch_.poll();
      const int today = run_.day();
      helm.steer(today, run_);
      run_.next_window(&batch_.stop, helm.next_turn());
      note_inoculation(today, run_.day());
      record_readings(run_.day() - 1);
    }
    helm.steer(run_.day(), run_);
    if (has_own_series<M>) run_.transmission.open(run_.day(), 1);
    note_inoculation(run_.day(), run_.day() + 1);
    record_readings(plan_.days);
    if (outputs_.ledger.exists()) enter_planned_costs();
    for (std::size_t run = 0; run < runs_.size(); ++run) conclude(run);
  }

 private:
  using Days = RegionDays<M>;

  struct Progress {
    double peak_found = 0;
    double unreported = 0;  // the new cases since the last output day
    double recent = 0;      // those since Plan::elimination_start
    PerState<M, double> people{};
  };

  /// A run's state on an output day. It waits here until that day's inoculation rate is known.
  struct Reading {
    std::size_t run;
    PerState<M, double> people;
    double new_cases;
  };

  struct OutputDay {
    std::size_t snapshot;
    std::vector<Reading> readings;
    std::vector<double> ages;  // by reading, with two channels for each group
  };

  [[nodiscard]] Ledger ledger_of(std::size_t run) const {
    return batch_.row(first_ + run).ledger(plan_.discount);
  }

  /// Enters the cost of the planned rounds, which is the same in every run.
  void enter_planned_costs() const {
    std::vector<double> sizes(region_.kinds.size());
    for (const PlacePlan<M>& place : region_.places) sizes[place.kind] += place.size;
    std::vector<double> planned(outputs_.ledger.size());
    for (std::size_t kind = 0; kind < sizes.size(); ++kind) {
      Ledger(outputs_.ledger, plan_.discount, planned)
          .pay(region_.kinds[kind].plan.campaign.payments, sizes[kind]);
    }
    for (std::size_t run = 0; run < runs_.size(); ++run) ledger_of(run).add(planned);
  }

  void read_days() {
    Days& days = run_.days;
    for (int day = days.first_day(); day <= days.last_day(); ++day) {
      if (const auto snapshot = days.snapshot_of(day)) waiting_.push_back({*snapshot});
      for (std::size_t run = 0; run < runs_.size(); ++run) {
        Progress& own = runs_[run];
        own.people = days.people(day, run);
        const double found = found_positive<M>(plan_.detection, own.people);
        own.peak_found = std::max(own.peak_found, found);
        if (outputs_.ledger.exists())
          ledger_of(run).enter_day(day, days.sums(day, Days::new_cases)[run], found);
        own.unreported += days.sums(day, Days::new_cases)[run];
        if (day > plan_.elimination_start) own.recent += days.sums(day, Days::new_cases)[run];
        const std::int32_t end = run_.fates()[run].end;
        if (days.snapshot_of(day) && (end == never || day < end))
          read_run(day, run, waiting_.back());
      }
    }
  }

  void read_run(int day, std::size_t run, OutputDay& output) {
    Days& days = run_.days;
    output.readings.push_back({run, runs_[run].people, std::exchange(runs_[run].unreported, 0)});
    for (std::size_t group = 0; group < outputs_.ages.size(); ++group) {
      const double people = days.sums(day, Days::first_age + 2 * group)[run];
      const double found = days.sums(day, Days::first_age + 2 * group + 1)[run];
      output.ages.insert(output.ages.end(),
                         {people > 0 ? found / people : 0, people > 0 ? 0.0 : 1.0});
    }
    if (const std::span by_place = days.prevalence(day, run); !by_place.empty()) {
      batch_.recorder.record_places(output.snapshot, by_place);
    }
  }

  /// Notes the mean inoculation rate on those days of the open window that a reading needs.
  void note_inoculation(int first_day, int end_day) {
    for (int day = first_day; has_own_series<M> && day < end_day; ++day) {
      if (!std::ranges::binary_search(outputs_.days, day) &&
          !std::ranges::binary_search(outputs_.days, day + plan_.incubation))
        continue;
      for (std::size_t run = 0; run < runs_.size(); ++run) {
        inoculation_[static_cast<std::size_t>(day) * runs_.size() + run] =
            run_.transmission.mean_inoculation(day, run);
      }
    }
  }

  [[nodiscard]] double inoculation_on(int day, std::size_t run) const {
    if (day >= 0) return inoculation_[static_cast<std::size_t>(day) * runs_.size() + run];
    return region_.mean_of([day](const Plan<M>& place) { return place.earlier_inoculation(day); });
  }

  void record_readings(int last_day) {
    for (; !waiting_.empty() && outputs_.days[waiting_[0].snapshot] <= last_day;
         waiting_.erase(waiting_.begin())) {
      const auto& [snapshot, readings, ages] = waiting_[0];
      const std::size_t count = readings.size();
      values_.resize(outputs_.channel_count() * count);
      numbers_.clear();
      for (std::size_t i = 0; i < count; ++i) {
        const auto& [run, people, new_cases] = readings[i];
        numbers_.push_back(static_cast<std::int32_t>(first_ + run));
        read_basics<M>(plan_.detection, people, region_.population, new_cases,
                       outputs_.interval(snapshot), &values_[i], count);
        if constexpr (has_own_series<M>) {
          const int day = outputs_.days[snapshot];
          read_own_series(DayState<M, double>{people, region_.population, inoculation_on(day, run),
                                              inoculation_on(day - plan_.incubation, run)},
                          &values_[first_own_channel<M>(outputs_) * count + i], count);
        }
        for (std::size_t k = 0; k < ages.size() / count; ++k) {
          values_[(outputs_.age_channel(0) + k) * count + i] = ages[i * (ages.size() / count) + k];
        }
      }
      if (count > 0) batch_.recorder.record({snapshot, numbers_, values_.data(), count});
    }
  }

  /// Records the cases that came between a run's last output day and its end.
  void record_last_cases(std::size_t run) {
    if (runs_[run].unreported == 0) return;
    const auto snapshot = static_cast<std::size_t>(
        std::ranges::lower_bound(outputs_.days, run_.fates()[run].end) - outputs_.days.begin());
    values_.assign(outputs_.channel_count(), 0);
    values_[OutputSpec::incidence] =
        runs_[run].unreported / (region_.population * outputs_.interval(snapshot));
    const auto number = static_cast<std::int32_t>(first_ + run);
    batch_.recorder.record({snapshot, {&number, 1}, values_.data(), 1});
  }

  [[nodiscard]] ProgrammeOutcomes outcomes_of(std::size_t place, std::size_t run,
                                              const PlaceTotals& own) const {
    const PlacePlan<M>& details = region_.places[place];
    const double people = details.plan.population;
    const bool has_recent_case =
        (run_.day() > plan_.elimination_start && own.indigenous() > own.early_indigenous) ||
        (plan_.elimination_start < 0 && details.plan.start.has_cases);
    const bool is_free =
        own.infected + own.suppressed == 0 && !run_.transmission.was_infectious(place, run);
    Spending spending = region_.kind_of(place).plan.campaign.planned;
    spending += own.responses;
    spending.cost += own.searches.cost;
    // Where everyone is infected, no case is new although transmission goes on.
    const bool is_eliminated = !has_recent_case && own.infected < people;
    return {.is_free = Kernel::can_fade_out && is_free ? 1.0 : 0.0,
            .is_eliminated = Kernel::can_fade_out && is_eliminated ? 1.0 : 0.0,
            .imported = own.brought_in + own.caught_away,
            .introduced = own.introduced,
            .indigenous = own.indigenous(),
            .doses = spending.doses * details.size +
                     std::min(own.searches.doses, people * (plan_.days + 1.0)),
            .cost = spending.cost * details.size,
            .new_cases = own.new_cases};
  }

  /// Returns whether cases from outside the region caused all of its recent cases, given that none
  /// of those is indigenous to its place.
  [[nodiscard]] bool are_all_from_outside(std::size_t run,
                                          std::span<const PlaceTotals> totals) const {
    if (runs_[run].recent == 0) return true;
    double chance = region_.traces_outside() ? 1 : 0;
    for (const PlaceTotals& own : totals) chance *= own.all_from_outside;
    return Stream(batch_.key(first_ + run), Purpose::region_elimination).uniform() < chance;
  }

  void conclude(std::size_t run) {
    record_last_cases(run);
    std::vector<PlaceTotals> totals(region_.places.size());
    run_.kernel.read_totals(run, totals);
    std::vector<ProgrammeOutcomes> by_place;
    by_place.reserve(totals.size());
    RunSummary summary{
        {.fadeout_day = run_.fates()[run].fadeout_day, .is_free = run_.fates()[run].is_clear}};
    summary.is_eliminated = true;
    for (const PlaceTotals& own : totals) {
      if (outputs_.ledger.exists())
        ledger_of(run).pay(own.payments, region_.places[by_place.size()].size);
      const ProgrammeOutcomes& place =
          by_place.emplace_back(outcomes_of(by_place.size(), run, own));
      summary.new_cases += own.new_cases;
      summary.caught_away += own.caught_away;
      summary.imported += place.imported;
      summary.introduced += own.introduced;
      summary.is_eliminated = summary.is_eliminated && place.is_eliminated > 0;
      summary.spending += {place.doses, place.cost};
    }
    if (summary.is_eliminated && region_.counts_travel_cases)
      summary.is_eliminated = are_all_from_outside(run, totals);
    summary.describe_people<M>(plan_.detection, runs_[run].people, region_.population,
                               runs_[run].peak_found);
    write_outcomes(summary, batch_.row(first_ + run));

    values_.resize(totals.size());
    for (std::size_t i = 0; batch_.recorder.wants_places() && i < place_outcomes.size(); ++i) {
      std::ranges::transform(by_place, values_.begin(), place_outcomes[i].member);
      batch_.recorder.conclude_places(i, values_);
    }
  }

  const RegionPlan<M>& region_;
  const Plan<M>& plan_;
  const OutputSpec& outputs_;
  RegionRun<M, Kernel>& run_;
  const Batch& batch_;
  std::size_t first_;
  std::vector<Progress> runs_;
  std::vector<OutputDay> waiting_;
  std::vector<double> inoculation_;  // by day and run, on the days that readings need
  std::vector<double> values_;
  std::vector<std::int32_t> numbers_;
};

}  // namespace fadeout
