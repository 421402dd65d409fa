// The plain individual kernel simulates every person, one day at a time. It supports every trait
// and intervention, and can be copied in mid-run. It is the reference for the tuned kernels in
// compartments/windowed and compartments/events. Its draws must not change, since it finishes
// studies that were begun under results revision 1.
#pragma once

#include <utility>

#include "compartments/observables.hpp"
#include "compartments/people/initialiser.hpp"
#include "compartments/plain/interventions.hpp"
#include "compartments/plain/transitions.hpp"
#include "random/counts.hpp"
#include "random/simd.hpp"
#include "simulation/reading_buffer.hpp"

namespace fadeout {

template <CompartmentModel M>
class PlainKernel {
 public:
  /// `ages` are the groups that read() can be asked for.
  void start(const Plan<M>& plan, const PopulationInitialiser<M>& initialiser,
             ThresholdCache<M>& table, const StreamKey& key, std::span<const AgeGroup> ages = {}) {
    plan_ = &plan;
    ages_ = ages;
    table_ = &table;
    per_person_ = 1.0 / plan.population;
    initialiser.populate(people_, key);
    interventions_.start(plan, people_.size());
    history_.start(plan);
    people_.clear_origins(plan.has_case_classes);
    if (plan.has_case_classes) imported_parts_.start_empty(history_length(plan));
    drift_ = 1;
    reseed(key);
    day_ = 0;
    new_cases_ = introduced_ = 0;
    last_infectious_day_ = plan.last_infectious_day();
    intervene();
  }

  void reseed(const StreamKey& key) {
    trials_.seed(key, Purpose::transitions);
    interventions_.seed(key);
    if (plan_->has_case_classes) class_stream_ = Stream(key, Purpose::case_classes);
  }

  void scale_transmission(const double* factor) { drift_ = *factor; }

  void next_day() {
    if (is_step_day<M>(day_)) step();
    ++day_;
    intervene();
  }

  [[nodiscard]] int day() const { return day_; }
  [[nodiscard]] const PerState<M, std::int32_t>& counts() const { return people_.counts; }
  [[nodiscard]] std::int32_t suppressed() const { return interventions_.suppressed(); }
  [[nodiscard]] double infectious_share(int day) const { return history_(day); }

  [[nodiscard]] bool is_clear() const {
    return day_ - last_infectious_day_ > plan_->lag && infected_people<M>(counts()) == 0 &&
           suppressed() == 0;
  }

  [[nodiscard]] double read(const Probe& probe) const {
    if (probe.of == Probe::Of::freedom) return is_clear() ? 1 : 0;
    if (probe.of == Probe::Of::cases) {
      return probe.classes.sum_of(by_class(static_cast<double>(new_cases_),
                                           interventions_.imported(),
                                           static_cast<double>(introduced_)));
    }
    if (probe.ages == Probe::all)
      return found_positive<M>(plan_->detection, counts()) / plan_->population;
    const PerState<M, std::int32_t> members =
        people_.aged(ages_[static_cast<std::size_t>(probe.ages)], day_);
    return found_positive<M>(plan_->detection, members) /
           std::max(std::accumulate(members.begin(), members.end(), 0), 1);
  }

  /// Runs to the end after start(), adds the readings to `buffer` and returns the run's summary.
  RunSummary run(const OutputSpec& outputs, ReadingBuffer& buffer, std::int32_t id,
                 const Batch& batch) {
    const Plan<M>& plan = *plan_;
    RunTotals totals;
    std::int64_t reported = 0;
    std::int64_t early_indigenous = 0;
    double peak_found = 0;
    const Ledger ledger = plan.open_ledger(batch.row(static_cast<std::size_t>(id)));
    std::int64_t entered = 0;
    Helm helm = batch.helm(static_cast<std::size_t>(id), 1, plan.days);
    for (std::size_t snapshot = 0;; helm.steer(day_, *this), next_day(), batch.poll()) {
      const double found = found_positive<M>(plan.detection, counts());
      peak_found = std::max(peak_found, found);
      ledger.enter_day(day_, static_cast<double>(new_cases_ - std::exchange(entered, new_cases_)),
                       found);
      const bool clear = is_clear();
      if (clear && totals.fadeout_day == never) totals.fadeout_day = day_;
      if (day_ <= plan.elimination_start) early_indigenous = new_cases_ - introduced_;
      if (clear && day_ >= plan.campaign.last_import) {
        totals.is_free = true;
        if (new_cases_ > reported) {
          buffer.add_last(snapshot, id,
                          static_cast<double>(new_cases_ - reported) /
                              (1.0 * plan.population * outputs.interval(snapshot)));
        }
        break;
      }
      if (day_ < outputs.days[snapshot]) continue;
      double* out = buffer.add(snapshot, id);
      read_run(
          plan, outputs, snapshot++, counts(), plan.population,
          static_cast<double>(new_cases_ - std::exchange(reported, new_cases_)),
          under_drift(history_, plan, helm), [&] { return unprotected_people(); }, out,
          buffer.stride());
      add_suppressed_to_covert(outputs, suppressed(), out, buffer.stride());
      read_ages(outputs, out, buffer.stride());
      if (day_ == plan.days) break;
    }
    totals.new_cases = static_cast<double>(new_cases_);
    totals.imported = interventions_.imported();
    totals.introduced = static_cast<double>(introduced_);
    totals.recent_indigenous = static_cast<double>(new_cases_ - introduced_ - early_indigenous);
    totals.unplanned = interventions_.spending();
    return summarise(plan, counts(), plan.population, peak_found, totals);
  }

 private:
  void intervene() {
    interventions_.work(people_, day_);
    history_.set(day_, people_.infectious_share(per_person_));
    if (plan_->has_case_classes) imported_parts_.set(day_, people_.imported_part());
    if (counts()[infectious_state<M>] > 0) last_infectious_day_ = day_;
  }

  void step() {
    const auto& rates = plan_->on(day_);
    const double x = history_(day_ - plan_->lag);
    const std::int64_t earlier_cases = new_cases_;
    const auto count_case = [this](Person) { ++new_cases_; };
    const PersonTransitions<M, decltype(count_case)> today{people_, rates, day_, plan_->incubation,
                                                           count_case};
    if (people_.exposure.empty() && drift_ == 1) {
      today.step(trials_, table_->find(rates, x, plan_->population));
    } else {
      today.step(trials_,
                 TransitionThresholds<M>::of(rates, scaled_inoculation<M>(rates, x, drift_),
                                             people_.max_exposure, people_.exposure.empty()));
    }
    if (plan_->has_case_classes) {
      introduced_ +=
          draw_binomial(class_stream_, static_cast<std::int32_t>(new_cases_ - earlier_cases),
                        imported_parts_(day_ - plan_->incubation - plan_->lag));
    }
    if (suppressed() > 0) interventions_.step_suppressed(people_, rates, trials_);
  }

  [[nodiscard]] PerState<M, double> unprotected_people() const {
    PerState<M, double> people = as_doubles<M>(counts());
    for (Person person = 0; person < people_.protected_until.size(); ++person) {
      if (people_.is_protected(person, day_)) people[people_.state[person]] -= 1;
    }
    return people;
  }

  void read_ages(const OutputSpec& outputs, double* out, std::size_t stride) const {
    for (std::size_t g = 0; g < outputs.ages.size(); ++g) {
      const PerState<M, std::int32_t> members = people_.aged(outputs.ages[g], day_);
      const int size = std::accumulate(members.begin(), members.end(), 0);
      double* channel = out + outputs.age_channel(g) * stride;
      channel[0] = size > 0 ? found_positive<M>(plan_->detection, members) / size : 0;
      channel[stride] = size > 0 ? 0 : 1;
    }
  }

  TrialStream trials_;
  const Plan<M>* plan_ = nullptr;
  ThresholdCache<M>* table_ = nullptr;
  std::span<const AgeGroup> ages_;
  double per_person_ = 0;
  double drift_ = 1;
  Community<M> people_;
  InterventionApplier<M> interventions_;
  History history_;
  int day_ = 0;
  int last_infectious_day_ = 0;
  std::int64_t new_cases_ = 0;
  std::int64_t introduced_ = 0;
  History imported_parts_;  // the imported cases' part of each day's infectious share
  Stream class_stream_;
};

}  // namespace fadeout
