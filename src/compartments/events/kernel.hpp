// Tuned code: the event kernel, an individual kernel for every trait and intervention. It simulates
// the same model as compartments/plain/kernel.hpp, at a cost that grows with the number of
// events.
//
// Today's chances depend on the cases of `lag` days ago, so they are known for lag + 1 days ahead.
// A run goes through such windows in turn. In each, the interventions act first, advancing the
// people whom they reach; then everyone is advanced to the window's end; then its days are counted.
#pragma once

#include "compartments/events/interventions.hpp"
#include "compartments/people/run_report.hpp"

namespace fadeout {

/// Estimates the time of one run. `busiest` is a typical daily chance that a person changes state.
template <CompartmentModel M>
double event_nanoseconds(const Plan<M>& plan, const OutputSpec& outputs, double busiest) {
  const double people = plan.population;
  const double windows = plan.days / std::min(plan.lag + 1.0, 1.0 * longest_window);
  const double weight = plan.exposure_cv > 0 || !outputs.ages.empty() ? 2 : 1;
  double time =
      1000 + weight * (people * (2 + 2 * busiest * plan.days) + windows * (50 + people / 32));
  for (const Action& action : plan.campaign.actions) time += 3 + 3 * people * action.chance;
  return time + 2.0 * static_cast<double>(outputs.ages.size() * outputs.days.size());
}

/// Returns whether PlainKernel is the faster choice. Windows of a day or two cost more than
/// they save, unless the plain kernel would often have to look at everyone.
template <CompartmentModel M>
bool is_plain_kernel_faster(const Plan<M>& plan, const OutputSpec& outputs) {
  const auto reaches_everyone = [](const Action& one) { return one.act != Act::import_daily; };
  const std::int64_t looks = std::ranges::count_if(plan.campaign.actions, reaches_everyone);
  return plan.lag <= 1 && plan.exposure_cv == 0 && outputs.ages.empty() &&
         looks * plan.population <= 2 * std::int64_t{plan.days};
}

/// Holds and simulates one run. It can be copied between windows.
template <CompartmentModel M>
class EventKernel {
 public:
  static double bytes(const Plan<M>& plan, const OutputSpec& outputs) {
    const Campaign& campaign = plan.campaign;
    const auto any = [&](auto holds) { return std::ranges::any_of(campaign.regimens, holds); };
    const bool has_habits = any([](const Regimen& one) { return one.correlation > 0; });
    const bool has_ages = !outputs.ages.empty() || any(&Regimen::selects_by_age);
    const double each = 2 +
                        (incubates<M>                       ? 8
                         : campaign.protection_loss.empty() ? 0
                                                            : 4) +
                        (plan.exposure_cv > 0 ? 10 : 0) + (campaign.strata.size() > 1 ? 8 : 0) +
                        (has_habits ? 8 : 0) + (has_ages ? 4 : 0) +
                        2 * max_rounds_at_once(campaign);
    const auto age_rows = static_cast<double>(outputs.ages.size() * outputs.days.size());
    return plan.population * each + plan.days * (24.0 + sizeof(PackedCounts<M>)) + 32 * age_rows;
  }

  /// Prepares for runs that go from start to end through run().
  void prepare(const Plan<M>& plan, const OutputSpec& outputs) {
    prepare(plan, outputs, static_cast<int>(longest_window), plan.days);
  }

  /// Prepares for runs that go through next_window() in steps of at most `step_days`, and report
  /// nothing.
  void prepare_for_steps(const Plan<M>& plan, int step_days) {
    prepare(plan, OutputSpec{}, step_days, 2 * static_cast<int>(longest_window));
  }

  void start(const PopulationInitialiser<M>& initialiser, WindowSimulator<M>& window,
             const StreamKey& key, const std::atomic<bool>* stop) {
    population_.start(initialiser, key, stop);
    interventions_.start(*plan_);
    reseed(key);
    last_infectious_day_ = plan_->last_infectious_day();
    fadeout_day_ = end_ = never;
    window.selector().watch(stop);
    window.open(population_, stream_, 0);
    interventions_.act_through(0, population_, window, stream_);
    population_.counts.note_todays_share();
    look_for_fadeout(0);
  }

  void reseed(const StreamKey& key) {
    stream_.seed(key, Purpose::transitions);
    interventions_.reseed(key);
  }

  void next_window(WindowSimulator<M>& window) {
    DailyCounts<M>& counts = population_.counts;
    const int first = day();
    const int days = std::min(window_days_, plan_->days - first);
    counts.forget_past(days);
    if (population_.ages.is_used()) {
      population_.ages.book_birthdays(
          first + days, population_.people.born, window.selector(),
          [&](Person person, int then) { return population_.state_on(person, then); });
    }
    window.open(population_, stream_, days);
    interventions_.act_through(first + days, population_, window, stream_);
    window.advance_everyone(first + days);
    counts.close_window(days, [](std::size_t) { return PackedCounts<M>{}; });
    look_for_fadeout(first + 1);
  }

  /// Runs to the end after start(), adds the readings to `buffer` and returns the run's summary.
  RunSummary run(WindowSimulator<M>& window, const OutputSpec& outputs, ReadingBuffer& buffer,
                 std::int32_t id, const Batch& batch) {
    for (; end_ == never && day() < plan_->days; batch.poll()) next_window(window);
    population_.close_protection();
    RunSummary summary;
    vectorised([&] {
      const RunReport<M> report(*plan_, population_.counts);
      report.write(
          outputs, end_ == never ? plan_->days + 1 : end_, buffer, id,
          [&](int day) { return population_.unprotected_people(day); },
          [&](std::size_t snapshot, double* out) {
            if (!is_mortal<M> || !population_.ages.is_used()) return;
            population_.ages.read(*plan_, outputs, snapshot, out, buffer.stride());
          });
      RunTotals totals = report.totals(fadeout_day_, end_ != never, interventions_.spending());
      if (population_.imports.is_used()) {
        population_.imports.classify(
            *plan_, population_.counts,
            Stream(batch.key(static_cast<std::size_t>(id)), Purpose::case_classes), totals);
      }
      report.enter(batch.row(static_cast<std::size_t>(id)));
      summary = report.summary(totals);
    });
    return summary;
  }

  [[nodiscard]] int day() const { return population_.counts.today(); }
  [[nodiscard]] bool has_faded_out() const { return fadeout_day_ != never; }
  [[nodiscard]] const DailyCounts<M>& counts() const { return population_.counts; }

 private:
  void prepare(const Plan<M>& plan, const OutputSpec& outputs, int max_window_days, int days_held) {
    plan_ = &plan;
    // An intervention that visits people one by one does not check the stop flag, so a large
    // population gets shorter windows.
    const int between_polls = std::max((1 << 27) / plan.population, 1);
    window_days_ = std::min({plan.lag + 1, max_window_days, between_polls});
    population_.prepare(plan, outputs, days_held);
  }

  /// Checks the days from `first` to today for a fade-out, and for the end of the run.
  void look_for_fadeout(int first) {
    const DailyCounts<M>& counts = population_.counts;
    // Fade-out needs lag + 1 days in a row without an infectious person. A window is no longer than
    // that, so if someone is infectious on its first and last day, there was no fade-out in
    // between.
    if (counts.share(first) > 0 && counts.share(day()) > 0) {
      last_infectious_day_ = day();
      return;
    }
    for (int then = first; then <= day() && end_ == never; ++then) {
      if (counts.share(then) > 0) last_infectious_day_ = then;
      if (then - last_infectious_day_ <= plan_->lag) continue;
      if (infected_people<M>(counts.people_on(then)) > 0) continue;
      if (fadeout_day_ == never) fadeout_day_ = then;
      if (then >= plan_->campaign.last_import) end_ = then;
    }
  }

  BulkStream stream_;
  Population<M> population_;
  EventInterventions<M> interventions_;
  const Plan<M>* plan_ = nullptr;
  int window_days_ = 1;
  int last_infectious_day_ = 0;
  int fadeout_day_ = never;
  int end_ = never;  // the day from which the run counts as zero
};

}  // namespace fadeout
