// An allocation in words and in tables.
#pragma once

#include "analysis/allocation/allocation.hpp"
#include "analysis/burden.hpp"
#include "analysis/sentences.hpp"

namespace fadeout {

class PlanTables {
 public:
  /// The allocation must outlive this.
  explicit PlanTables(const Allocation& allocation);

  Sentences sentences;
  std::vector<std::string> notes;

  /// Writes all tables. The first is the curve if `leads_with_curve`, and otherwise the plan.
  /// People get the sentences before them, and programs after.
  void write(TableWriter& out, bool for_people, bool leads_with_curve) const;

  /// Returns the grouping that sums the plan's points.
  [[nodiscard]] Grouping grouping() const;

 private:
  void describe_plan();
  void write_plan(TableWriter& out) const;
  void write_totals(TableWriter& out) const;
  void write_next_steps(TableWriter& out) const;
  void write_curve(TableWriter& out) const;
  [[nodiscard]] std::string district_name(std::size_t district) const;
  [[nodiscard]] std::string gain_heading() const;

  const Allocation& allocation_;
  const StoredStudy& study_;
  std::optional<BurdenSums> sums_;  // of the plan
  Figure gain_;
};

}  // namespace fadeout
