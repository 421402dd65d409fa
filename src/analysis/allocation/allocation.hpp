// Chooses a strategy for each district within a budget, and says how far the plan can be trusted.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/allocation/rules.hpp"
#include "analysis/outcome_reader.hpp"
#include "stats/knapsack.hpp"

namespace fadeout {

/// What a plan may have the most of. The first that a study has is the default.
struct Aim {
  std::string_view name;
  const Quantity* outcome;  ///< A plan lowers it, or raises it if it is a chance.
  const Quantity* gain;     ///< It is null for a chance.
  std::string_view unit;
};

inline constexpr std::array aims{
    Aim{"dalys", &quantities::total_dalys, &quantities::total_dalys_averted, "DALYs"},
    Aim{"deaths", &quantities::total_deaths, &quantities::total_deaths_averted, "deaths"},
    Aim{"cases", &quantities::total_cases, &quantities::total_cases_averted, "cases"},
    Aim{"elimination", &quantities::elimination_probability, nullptr, "districts"}};

inline constexpr std::size_t usual_curve_steps = 100;

struct AllocationRequest {
  std::optional<double> budget;  ///< By default it buys whatever has a net benefit.
  std::string outcome;           ///< the name of an Aim; it may be empty
  std::filesystem::path rules;   ///< It may be empty.
  TableChoices rule_choices;
  std::size_t curve_steps = 0;  ///< 0: no curve
};

/// Returns why a study's money cannot be allocated, or nothing if it can.
std::optional<std::string> objection_to_allocating(const StoredStudy& study);

/// A strategy for each district.
using DistrictChoices = std::vector<std::uint32_t>;

class Allocation {
 public:
  /// The study must outlive this. Throws InputError unless there is a plan or a curve to give.
  Allocation(const StoredStudy& study, const AllocationRequest& request, Remarks& remarks);

  /// One district's change of strategy.
  struct Step {
    std::size_t point;
    CostAndEffect change;
  };

  struct CurvePoint {
    double budget;
    CostAndEffect total;
  };

  const StoredStudy& study;
  const Aim& aim;
  const Rules rules;
  /// By point: the mean cost, and the mean gain over the first strategy, without any weight.
  const std::vector<CostAndEffect> options;

  std::optional<double> budget;  ///< It is empty if there is only a curve.
  bool has_own_budget = false;   ///< whether the user gave it
  DistrictChoices plan;
  std::vector<double> chosen_shares;  ///< by district; they are unset if nothing can be resampled
  /// The mean over plans that were chosen on half of the runs, and scored on the other half.
  std::optional<CostAndEffect> held_out;
  double samples_over_budget = 0;  ///< the share of samples in which the plan costs more
  std::vector<Step> to_add, to_drop;
  std::vector<CurvePoint> curve;
  double possible_gain = 0;  ///< as in Purchase, for the plan and the curve

  [[nodiscard]] std::size_t point_of(std::size_t district) const {
    return district * strategies() + plan[district];
  }
  [[nodiscard]] CostAndEffect total_of(const DistrictChoices& choices) const {
    return total_of(choices, options);
  }

 private:
  using Options = std::vector<CostAndEffect>;

  [[nodiscard]] std::size_t strategies() const { return study.layout.strategies(); }
  [[nodiscard]] CostAndEffect total_of(const DistrictChoices& choices, const Options& values) const;

  /// Applies the rules to some options.
  [[nodiscard]] Knapsack knapsack_of(Options values) const;

  [[nodiscard]] std::optional<double> budget_of_net_benefit() const;
  void draw_curve(const Knapsack& knapsack, std::size_t steps);
  void find_next_steps();
  void count_agreement(const DistrictChoices& other);
  void resample();
  void cross_validate();
};

}  // namespace fadeout
