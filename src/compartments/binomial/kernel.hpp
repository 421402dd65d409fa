// Runs one batch of the binomial kernel from start to end, with a run in each SIMD lane. When a run
// fades out, the run in the last lane takes its place, so the vectors stay full and the finished
// run costs nothing further.
#pragma once

#include <cstring>
#include <numeric>
#include <utility>

#include "compartments/binomial/state.hpp"

namespace fadeout {

/// `Plans` is OnePlan or PackedPlans.
template <CompartmentModel M, class Plans = OnePlan<M>>
class BinomialKernel {
 public:
  /// `settings` are the arguments of Plans::assign(), with at most `max_lanes` runs in all. They
  /// carry their own keys, so the key of `batch` serves only a course, which needs one setting.
  template <class... Settings>
  void run(const OutputSpec& outputs, const Batch& batch, const Settings&... settings) {
    state_.start(settings...);
    labels_.reset(3, state_.lanes());
    sums_.reset(outputs.ledger.exists() ? 8 : 4, state_.lanes());
    ledger_ = outputs.ledger.exists() ? &outputs.ledger : nullptr;
    delayed_.reset(2, state_.lanes());
    readings_.reset(outputs.channel_count(), state_.lanes());
    state_.plans().for_each_setting(
        [&](const Plan<M>& plan, const Replicates& own, std::size_t first) {
          std::iota(labels_[id] + first, labels_[id] + first + own.count,
                    static_cast<std::int32_t>(own.first_run));
          std::fill_n(labels_[fadeout_day] + first, own.count, never);
          if (ledger_ != nullptr)
            std::fill_n(sums_[interest] + first, own.count, 1 / plan.discount.daily_factor());
        });

    const int last_day = state_.plans().common().days;
    first_run_ = labels_[id][0];
    helm_ = batch.helm(static_cast<std::size_t>(first_run_), state_.lanes(), last_day);
    for (std::size_t snapshot = 0;; steer(), state_.next_day(), batch.poll()) {
      ledger_ == nullptr ? observe<false>() : observe_for_ledgers(batch);
      if (state_.day() == state_.plans().common().elimination_start) note_early_cases();
      note_fadeouts(outputs, snapshot, batch);
      if (state_.lanes() == 0) return;
      if (state_.day() == outputs.days[snapshot]) record(outputs, snapshot++, batch.recorder);
      if (state_.day() == last_day) break;
    }
    for (std::size_t lane = 0; lane < state_.lanes(); ++lane) finish(lane, false, batch);
  }

 private:
  // Rows of labels_.
  static constexpr std::size_t id = 0;
  static constexpr std::size_t clear = 1;
  static constexpr std::size_t fadeout_day = 2;
  // Rows of sums_.
  static constexpr std::size_t new_cases = 0;
  static constexpr std::size_t reported = 1;
  static constexpr std::size_t peak = 2;
  static constexpr std::size_t early_indigenous = 3;  // those up to Plan::elimination_start
  // The remaining rows are for ledgers. The first three start afresh with each period.
  static constexpr std::size_t entered = 4;     // the new cases before the period
  static constexpr std::size_t compounded = 5;  // the period's cases, at today's value
  static constexpr std::size_t positive = 6;
  static constexpr std::size_t interest = 7;  // by which that value grows in a day

  [[nodiscard]] std::size_t run_in(std::size_t lane) const {
    return static_cast<std::size_t>(labels_[id][lane] - first_run_);
  }

  /// While runs take new keys they are all alike, so no lane has been given to another.
  void steer() {
    helm_.steer(
        state_.day(), [&](const StreamKey& key) { state_.reseed(key); },
        [&](const double* factors) {
          state_.scale_transmission([&](std::size_t lane) { return factors[run_in(lane)]; });
        });
  }

  /// Returns the infectious shares that cause a day's inoculations, as under_drift() does.
  const double* felt_shares(int day, double* spare) {
    const double* shares = state_.plans().delayed(state_.history(), day, state_.lanes(), spare);
    if (!helm_.drifts()) return shares;
    for (std::size_t lane = 0; lane < state_.lanes(); ++lane)
      spare[lane] = shares[lane] * helm_.factor_on(day, run_in(lane));
    return spare;
  }

  /// Adds the day to each lane's sums, and labels the lanes that are clear of infection.
  template <bool KeepsLedgers, bool Discounts = false>
  void observe() {
    const auto if_kept = [&](std::size_t row) { return KeepsLedgers ? sums_[row] : nullptr; };
    for_lanes(state_.lanes(),
              [people = state_.people().people_by_lane(), is_clear = state_.clearance(),
               detection = state_.plans().detection(), today = state_.people().new_cases(),
               cases = sums_[new_cases], most = sums_[peak], label = labels_[clear],
               all_found = if_kept(positive), value = if_kept(compounded),
               growth = if_kept(interest)](std::size_t lane) {
                const double found = found_positive<M>(detection(lane), people(lane));
                most[lane] = found > most[lane] ? found : most[lane];
                cases[lane] += today[lane];
                label[lane] = is_clear(lane);
                if constexpr (KeepsLedgers) all_found[lane] += found;
                if constexpr (Discounts) value[lane] = value[lane] * growth[lane] + today[lane];
              });
  }

  void observe_for_ledgers(const Batch& batch) {
    const LedgerPeriod& period = ledger_->periods[ledger_->period_of(state_.day())];
    period.is_in_window ? observe<true, true>() : observe<true>();
    if (state_.day() < period.last_day) return;
    for (std::size_t lane = 0; lane < state_.lanes(); ++lane) close_period(lane, batch);
  }

  void close_period(std::size_t lane, const Batch& batch) {
    const std::size_t run = batch.first_row + static_cast<std::size_t>(labels_[id][lane]);
    double* lines =
        &batch.outcomes.entries(run)[ledger_->period_of(state_.day()) * ledger_->lines()];
    const double cases = sums_[new_cases][lane];
    lines[LedgerLayout::cases()] += cases - std::exchange(sums_[entered][lane], cases);
    lines[ledger_->discounted(LedgerLayout::cases())] +=
        std::exchange(sums_[compounded][lane], 0) *
        state_.plans().of(lane).discount.on(state_.day());
    lines[ledger_->positive()] += std::exchange(sums_[positive][lane], 0);
  }

  /// Returns the first lane from `lane` on that is labelled clear, or the number of lanes if none
  /// is. It uses memchr because that is a vector search.
  [[nodiscard]] std::size_t next_clear(std::size_t lane) const {
    const auto* bytes = reinterpret_cast<const char*>(labels_[clear]);
    constexpr std::size_t width = sizeof(std::int32_t);
    const auto* found = static_cast<const char*>(
        std::memchr(bytes + lane * width, 1, (state_.lanes() - lane) * width));
    return found == nullptr ? state_.lanes() : static_cast<std::size_t>(found - bytes) / width;
  }

  void note_fadeouts(const OutputSpec& outputs, std::size_t snapshot, const Batch& batch) {
    for (std::size_t lane = next_clear(0); lane < state_.lanes(); lane = next_clear(lane)) {
      labels_[clear][lane] = 0;
      const Plan<M>& plan = state_.plans().of(lane);
      if (labels_[fadeout_day][lane] == never) labels_[fadeout_day][lane] = state_.day();
      if (state_.day() < plan.campaign.last_import) continue;
      finish(lane, true, batch);
      if (const double cases = sums_[new_cases][lane] - sums_[reported][lane]; cases > 0) {
        last_values_.resize(outputs.channel_count());
        last_values_[OutputSpec::incidence] =
            cases / (1.0 * plan.population * outputs.interval(snapshot));
        batch.recorder.record({snapshot, {labels_[id] + lane, 1}, last_values_.data(), 1});
      }
      state_.retire(lane);
      labels_.move(state_.lanes(), lane);
      sums_.move(state_.lanes(), lane);
    }
  }

  [[nodiscard]] double indigenous(std::size_t lane) const {
    return sums_[new_cases][lane] - state_.people().classes.introduced(lane);
  }

  void note_early_cases() {
    for (std::size_t lane = 0; lane < state_.lanes(); ++lane)
      sums_[early_indigenous][lane] = indigenous(lane);
  }

  void finish(std::size_t lane, bool is_free, const Batch& batch) {
    const Plan<M>& plan = state_.plans().of(lane);
    const LaneClasses<M>& classes = state_.people().classes;
    const RunTotals totals{
        .fadeout_day = labels_[fadeout_day][lane],
        .is_free = is_free,
        .new_cases = sums_[new_cases][lane],
        .imported = classes.imported(lane),
        .introduced = classes.introduced(lane),
        .recent_indigenous = state_.day() > plan.elimination_start
                                 ? indigenous(lane) - sums_[early_indigenous][lane]
                                 : 0,
        .unplanned = state_.spending(lane)};
    const OutcomeRow row = batch.row(static_cast<std::size_t>(labels_[id][lane]));
    if (plan.open_ledger(row).is_kept()) close_period(lane, batch);
    write_outcomes(summarise(plan, state_.people().people_by_lane()(lane), plan.population,
                             sums_[peak][lane], totals),
                   row);
  }

  void record(const OutputSpec& outputs, std::size_t snapshot, Recorder& recorder) {
    Plans& plans = state_.plans();
    const LaneHistory& history = state_.history();
    const int day = state_.day();
    const std::size_t lanes = state_.lanes();
    const std::size_t stride = readings_.stride();
    const auto total = plans.population();
    const auto people = state_.people().people_by_lane();
    for_lanes(lanes, [=, detection = plans.detection(), interval = outputs.interval(snapshot),
                      out = readings_[0], cases = sums_[new_cases],
                      before = sums_[reported]](std::size_t lane) {
      read_basics<M>(detection(lane), people(lane), total(lane),
                     cases[lane] - std::exchange(before[lane], cases[lane]), interval, out + lane,
                     stride);
    });
    if constexpr (has_own_series<M>) {
      for_lanes(lanes, [=, day_rates = plans.day_rates(day, lanes),
                        x = felt_shares(day, delayed_[0]),
                        earlier = felt_shares(day - plans.common().incubation, delayed_[1]),
                        out = readings_[first_own_channel<M>(outputs)]](std::size_t lane) {
        read_own_series(day_rates(lane).state(people(lane), total(lane), x[lane], earlier[lane]),
                        out + lane, stride);
      });
    }
    const std::optional<std::size_t> covert = outputs.channel_of(quantities::covert);
    for (std::size_t lane = 0; covert && lane < lanes; ++lane) {
      readings_[*covert][lane] =
          expected_covert(plans.of(lane), day, state_.people().unprotected_people(lane),
                          total(lane), [&](int then) { return history.on(then)[lane]; }) +
          state_.people().suppressed(lane);
    }
    recorder.record({snapshot, {labels_[id], lanes}, readings_[0], stride});
  }

  BinomialState<M, Plans> state_;
  Helm helm_;
  std::int32_t first_run_ = 0;
  const LedgerLayout* ledger_ = nullptr;  // It is null unless the runs keep ledgers.
  LaneRows<std::int32_t> labels_;
  LaneRows<double> sums_;
  LaneRows<double> delayed_;  // the delayed infectious shares that the model's own series need
  LaneRows<double> readings_;
  std::vector<double> last_values_;  // a faded-out run's last reading: zero except for incidence
};

}  // namespace fadeout
