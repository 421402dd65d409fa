// The outcomes of some runs, with a column for each outcome and a row for each run.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "simulation/output_spec.hpp"

namespace fadeout {

/// The fade-out day of a run that does not fade out.
inline constexpr std::int32_t never = -1;

class OutcomeTable {
 public:
  /// `outputs` must outlive the table.
  explicit OutcomeTable(const OutputSpec& outputs) : outputs_(outputs) {}

  /// Sizes the table and makes every value NaN. No tally accepts NaN, so a model cannot forget an
  /// outcome unnoticed.
  void reset(std::size_t runs) {
    fadeout_days_.assign(runs, never);
    values_.assign(runs * outputs_.outcomes.size(), unset);
    ledgers_.assign(runs * outputs_.ledger.size(), 0);
  }

  /// Sizes the table without clearing it. The caller must overwrite every value that it later
  /// reads.
  void resize(std::size_t runs) {
    fadeout_days_.resize(runs);
    values_.resize(runs * outputs_.outcomes.size());
  }

  /// Records the day of fade-out, which may be `never`, and sets the outcomes fadeout_probability
  /// and fadeout_time from it.
  void set_fadeout_day(std::size_t run, std::int32_t day) {
    fadeout_days_[run] = day;
    column(0)[run] = day == never ? 0 : 1;
    column(1)[run] = day == never ? outputs_.days.back() : day;
  }

  /// Sets one run's value of an outcome. It does nothing if the study does not report that outcome.
  void set(const Quantity& outcome, std::size_t run, double value) {
    const auto found = std::ranges::find(outputs_.outcomes, &outcome);
    if (found == outputs_.outcomes.end()) return;
    column(static_cast<std::size_t>(found - outputs_.outcomes.begin()))[run] = value;
  }

  void set(std::size_t run, const ProgrammeOutcomes& values) {
    for (std::size_t outcome = outputs_.first_programme_outcome();
         const auto member : outputs_.programme_members) {
      column(outcome++)[run] = values.*member;
    }
  }

  /// Sets every outcome but those of fade-out and of a programme, without looking each up. `values`
  /// are in the order of OutputSpec::outcomes. Any that are newer than the study's revision come
  /// last, and are dropped.
  template <std::size_t N>
  void set_in_order(std::size_t run, const std::array<double, N>& values) {
    const std::size_t stride = runs();
    const std::size_t count = outputs_.first_programme_outcome() - OutputSpec::fadeout_outcomes;
    double* first = &values_[OutputSpec::fadeout_outcomes * stride + run];
    for (std::size_t i = 0; i < N && i < count; ++i) first[i * stride] = values[i];
  }

  /// Returns the entries of a run's ledger, which only reset() makes room for.
  [[nodiscard]] std::span<double> entries(std::size_t run) {
    const std::size_t size = outputs_.ledger.size();
    return std::span(ledgers_).subspan(run * size, size);
  }

  [[nodiscard]] Ledger ledger(std::size_t run, const Discount& discount) {
    return {outputs_.ledger, discount, entries(run)};
  }

  [[nodiscard]] std::size_t runs() const { return fadeout_days_.size(); }
  [[nodiscard]] std::span<std::int32_t> fadeout_days() { return fadeout_days_; }

  /// Returns all runs' values of the outcome at this position in OutputSpec::outcomes.
  [[nodiscard]] std::span<double> column(std::size_t outcome) {
    return std::span(values_).subspan(outcome * runs(), runs());
  }

 private:
  const OutputSpec& outputs_;
  std::vector<std::int32_t> fadeout_days_;
  std::vector<double> values_;
  std::vector<double> ledgers_;  // by run
};

/// One run's row of a table.
class OutcomeRow {
 public:
  OutcomeRow(OutcomeTable& table, std::size_t run) : table_(table), run_(run) {}

  void set_fadeout_day(std::int32_t day) const { table_.set_fadeout_day(run_, day); }
  void set(const Quantity& outcome, double value) const { table_.set(outcome, run_, value); }
  void set(const ProgrammeOutcomes& values) const { table_.set(run_, values); }
  template <std::size_t N>
  void set_in_order(const std::array<double, N>& values) const {
    table_.set_in_order(run_, values);
  }

  [[nodiscard]] Ledger ledger(const Discount& discount) const {
    return table_.ledger(run_, discount);
  }

 private:
  OutcomeTable& table_;
  std::size_t run_;
};

}  // namespace fadeout
