// One setting of the model, checked and ready to run.
#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "individuals/daily.hpp"
#include "individuals/demography.hpp"
#include "individuals/parasite.hpp"
#include "individuals/rounds.hpp"
#include "scenario/series.hpp"
#include "simulation/ledger.hpp"
#include "simulation/links.hpp"

namespace fadeout::individuals {

/// A lower triangular matrix that turns independent standard normal variates into a person's
/// willingness for each Measure.
using WillingnessMatrix = std::array<std::array<double, measure_count>, measure_count>;

/// All that holds in a place apart from its rounds.
struct Conditions {
  std::int32_t population = 0;
  double present = 0;  ///< the mean number of people who are there, with visitors
  double eir = 0;
  Human human{};
  SharedParasite parasite;
  Demography demography;
  Entomology entomology{};
  std::vector<Species> species;
  Daily habitat;              ///< the factor on larval habitat, which is the rain over its mean
  Daily treated;              ///< the share of clinical cases that get the drug
  double treated_at_eir = 0;  ///< the share under which the mosquitoes give `eir`
  Drug drug{};
  double treatment_cost = 0;
  double reporting = 1;  ///< the chance that a treated case is reported
  WillingnessMatrix willingness{};

  bool operator==(const Conditions&) const = default;
};

struct DrugTables;
struct Start;

struct PlacePlan {
  Conditions conditions;
  std::vector<Round> rounds;  ///< by day, and within a day in file order
  /// Each of these has an entry for every ProductId, which is empty if that is of the other kind.
  std::vector<Drug> drugs;
  std::vector<Vaccine> vaccines;
  std::uint64_t stream = 0;  ///< the place's part of a StreamKey
  std::shared_ptr<const Start> start;
  /// It has an entry for each of `drugs`, and a last one for those who have had none.
  std::shared_ptr<const std::vector<DrugTables>> drug_tables;
  /// These say whether the latest results revision smooths its rain, and pools any of its rounds.
  bool smooths_rain = false;
  bool pools_rounds = false;
};

struct Plan {
  int first_day = 0;  ///< the day of the start, which a burn-in makes negative
  int last_day = 0;
  std::vector<PlacePlan> places;
  Links links;
  Daily movement_scale;
  bool can_import = false;   ///< whether any setting of the scenario can
  bool can_respond = false;  ///< whether any setting's rounds can follow from reported cases
  /// Whether a case that was caught from a traveller stands in the way of the region's elimination.
  bool counts_travel_cases = false;
  std::vector<AgeBand> ages;  ///< those that are reported
  std::optional<Date> start_date;
  Discount discount;
  std::size_t cost_items = 0;  ///< one more than the highest CostItem

  /// Returns 0 on 1 January. Without a `start_date`, it counts from day 0.
  [[nodiscard]] int day_of_year(int day) const;
};

/// After the last day, a run without cases goes on until its mosquitoes can cause none. That takes
/// about 200 days, and is cut off at this many.
inline constexpr int max_days_after_end = 10'000;

inline constexpr int no_day = std::numeric_limits<int>::max();

/// Returns the first day on which the runs of two plans of one scenario can differ, or `no_day`.
/// It is negative if they differ from the start.
int first_difference(const Plan& one, const Plan& other);

}  // namespace fadeout::individuals
