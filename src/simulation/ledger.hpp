// What a run writes down for [burden], in simulated people.
//
// The run is cut into periods, at the ends of the years and of the window. A ledger has a line for
// each kind of case and of cost in each period, once as it is and once discounted. A model fills it
// in, and knows nothing of real people, deaths or DALYs.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scenario/burden.hpp"

namespace fadeout {

struct LedgerPeriod {
  int first_day;
  int last_day;
  std::size_t year;  ///< counted from the run's first
  bool is_in_window;

  [[nodiscard]] int days() const { return last_day - first_day + 1; }
};

/// What a cost is for: the routine treatment of cases, or one of the scenario's interventions.
using CostItem = std::size_t;
inline constexpr CostItem routine_treatment = 0;
constexpr CostItem item_of(std::size_t intervention) { return intervention + 1; }

struct Payment {
  int day;
  CostItem item;
  double amount;

  bool operator==(const Payment&) const = default;
};

/// The weight of each day in the discounted lines. Copies share their table.
class Discount {
 public:
  /// Takes a setting's rate. That costs nothing if it is the present one.
  void follow(const Scenario& scenario, Values values);

  [[nodiscard]] double daily_factor() const { return daily_factor_; }
  [[nodiscard]] double on(int day) const {
    return weights_ ? (*weights_)[static_cast<std::size_t>(day)] : 1;
  }

  /// Returns the weights by day, or null if they are all 1.
  [[nodiscard]] const double* weights() const { return weights_ ? weights_->data() : nullptr; }

  bool operator==(const Discount& other) const { return rate_ == other.rate_; }

 private:
  double rate_ = 0;
  double daily_factor_ = 1;
  std::shared_ptr<const std::vector<double>> weights_;
};

/// The periods and the lines that all ledgers of a study have.
class LedgerLayout {
 public:
  LedgerLayout() = default;
  explicit LedgerLayout(const Scenario& scenario);

  std::vector<LedgerPeriod> periods;  ///< It is empty if the study keeps no ledgers.
  int first_year = 0;
  std::size_t years = 0;
  std::size_t groups = 1;       ///< of age; a model without clinical cases has one
  std::vector<CostItem> items;  ///< those that have a price

  [[nodiscard]] bool exists() const { return !periods.empty(); }
  [[nodiscard]] bool has_ages() const { return groups > 1; }
  [[nodiscard]] bool has_severe_disease() const { return has_severe_disease_; }
  [[nodiscard]] std::size_t period_of(int day) const {
    return period_by_day_[static_cast<std::size_t>(day)];
  }

  // These lines add up what happens on each day.
  [[nodiscard]] static std::size_t cases(std::size_t group = 0) { return group; }
  [[nodiscard]] std::size_t severe(std::size_t group) const { return groups + group; }
  /// It has each severe case times that day's coverage of treatment.
  [[nodiscard]] std::size_t treated_severe(std::size_t group) const { return 2 * groups + group; }
  /// `priced` is a position in `items`.
  [[nodiscard]] std::size_t cost(std::size_t priced) const {
    return (has_ages() ? 3 * groups : 1) + priced;
  }
  [[nodiscard]] std::size_t discounted(std::size_t line) const { return flows() + line; }

  // These add up people over the days. The second is kept only if there are several groups.
  [[nodiscard]] std::size_t positive() const { return 2 * flows(); }
  [[nodiscard]] std::size_t people(std::size_t group) const { return positive() + 1 + group; }

  [[nodiscard]] std::size_t lines() const { return people(has_ages() ? groups : 0); }
  [[nodiscard]] std::size_t size() const { return periods.size() * lines(); }

 private:
  [[nodiscard]] std::size_t flows() const { return cost(items.size()); }

  bool has_severe_disease_ = false;
  std::vector<std::uint16_t> period_by_day_;
};

/// Writes into one run's ledger.
class Ledger {
 public:
  /// The arguments must outlive this. `entries` is empty if the study keeps no ledgers.
  Ledger(const LedgerLayout& own, const Discount& discount, std::span<double> entries)
      : layout(own), discount_(discount), entries_(entries) {}

  const LedgerLayout& layout;

  [[nodiscard]] bool is_kept() const { return !entries_.empty(); }

  [[nodiscard]] double* lines_of(std::size_t period) const {
    return &entries_[period * layout.lines()];
  }

  void enter(int day, std::size_t line, double amount) const {
    double* lines = lines_of(layout.period_of(day));
    lines[line] += amount;
    lines[layout.discounted(line)] += amount * discount_.on(day);
  }

  /// Enters payments, each multiplied by `factor`.
  void pay(std::span<const Payment> payments, double factor = 1) const;

  /// Enters a day's new cases and positive people, for a model without ages.
  void enter_day(int day, double cases, double positive) const {
    if (!is_kept()) return;
    enter(day, LedgerLayout::cases(), cases);
    lines_of(layout.period_of(day))[layout.positive()] += positive;
  }

  /// Adds a whole ledger.
  void add(std::span<const double> other) const {
    for (std::size_t i = 0; i < other.size(); ++i) entries_[i] += other[i];
  }

 private:
  const Discount& discount_;
  std::span<double> entries_;
};

}  // namespace fadeout
