// What the runs of a study report: which outcomes, which series, and on which days.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "scenario/scenario.hpp"
#include "simulation/burden_outcomes.hpp"
#include "simulation/ledger.hpp"
#include "simulation/programme_outcomes.hpp"

namespace fadeout {

struct Model;

/// A run's reading on one day is a list of numbers, called channels. This says which of them belong
/// to one series.
struct SeriesChannels {
  const Quantity* quantity;
  std::size_t first;
  /// A series by age has two channels for each group: its value, and 1 if the group is empty.
  std::size_t count;
  /// This is false for a series that is newer than the study's revision. Kernels may write it
  /// anyway.
  bool is_stored;
};

class OutputSpec {
 public:
  /// Every model has these outcomes and series, at these positions. Its own come after them.
  static constexpr std::size_t fadeout_outcomes = 2;
  static constexpr std::size_t new_cases = 4;
  static constexpr std::size_t standard_outcomes = 5;
  static constexpr std::size_t prevalence = 0;
  static constexpr std::size_t incidence = 1;

  OutputSpec() = default;

  /// Follows the scenario's [output]. Throws InputError if it asks for what the model lacks.
  OutputSpec(const Model& model, const Scenario& scenario);

  /// Reports the given days and age groups instead, without covert infections or a programme's
  /// outcomes.
  OutputSpec(const Model& model, const Scenario& scenario, std::vector<int> output_days,
             std::vector<AgeGroup> age_groups);

  std::vector<int>
      days;  ///< They rise, and end on the last day. A position here is called a snapshot.
  std::vector<AgeGroup> ages;
  /// Whether a place's prevalence is that of the first age group. Only calibration asks for it.
  bool has_places_by_age = false;
  Calendar calendar{{}};
  Quantities outcomes;
  std::vector<SeriesChannels> series;
  /// The outcomes of a programme follow the model's. This says where each is in ProgrammeOutcomes.
  std::vector<double ProgrammeOutcomes::*> programme_members;
  /// The outcomes of each place of a region.
  std::vector<PlaceOutcome> by_place{place_outcomes.begin(), place_outcomes.end()};

  /// With [burden], the last outcomes are its totals, which are worked out from these ledgers.
  LedgerLayout ledger;
  std::size_t totals = 0;
  /// In a result these follow the outcomes.
  std::vector<Gain> gains;

  /// Returns the declaration of an outcome or a gain, or null if the study has no such.
  [[nodiscard]] const Quantity* find(std::string_view name) const;

  [[nodiscard]] std::size_t first_total() const { return outcomes.size() - totals; }

  /// Returns the position of an outcome, or nothing if it is not reported.
  [[nodiscard]] std::optional<std::size_t> outcome_named(std::string_view name) const {
    const auto found = std::ranges::find(outcomes, name, &Quantity::name);
    if (found == outcomes.end()) return std::nullopt;
    return found - outcomes.begin();
  }

  /// Returns the position of the outcome that `cases_averted` counts.
  [[nodiscard]] std::size_t averted_outcome() const {
    return outcome_named(quantities::clinical_cases.name).value_or(new_cases);
  }

  /// Returns whether an outcome is about fade-out, which a deterministic run never reaches.
  [[nodiscard]] bool needs_chance(std::size_t outcome) const {
    return outcome < fadeout_outcomes || outcomes[outcome]->scale == Scale::probability;
  }

  [[nodiscard]] std::size_t first_programme_outcome() const {
    return first_total() - programme_members.size();
  }

  [[nodiscard]] std::size_t channel_count() const {
    return series.empty() ? 0 : series.back().first + series.back().count;
  }

  /// Returns the first channel of a series, or nothing if it is not reported.
  [[nodiscard]] std::optional<std::size_t> channel_of(const Quantity& quantity) const {
    const auto found = std::ranges::find(series, &quantity, &SeriesChannels::quantity);
    return found == series.end() ? std::nullopt : std::optional(found->first);
  }

  [[nodiscard]] bool reports(const Quantity& quantity) const {
    return channel_of(quantity).has_value();
  }

  /// Returns the channel of an age group's prevalence.
  [[nodiscard]] std::size_t age_channel(std::size_t group) const {
    return *channel_of(quantities::prevalence_by_age) + 2 * group;
  }

  /// Returns the number of days since the previous output day, over which incidence is averaged.
  [[nodiscard]] int interval(std::size_t snapshot) const {
    return snapshot == 0 ? std::max(days[0], 1) : days[snapshot] - days[snapshot - 1];
  }

  /// Returns whether an outcome has a data set with a value for each run. The two of fade-out have
  /// none, since `fadeout_day` gives both, and a programme's have one only where it tells
  /// something.
  [[nodiscard]] bool is_kept_by_run(std::size_t outcome) const {
    return outcome >= fadeout_outcomes && std::ranges::count(means_only_, outcome) == 0;
  }

  /// Returns the positions of those outcomes, in the order of their data sets.
  [[nodiscard]] std::vector<std::size_t> outcomes_by_run() const;

  /// Returns the latest results revision that added one of these quantities.
  [[nodiscard]] int last_change() const;

 private:
  void add_programme_outcomes(const Model& model, const Scenario& scenario);
  void add_burden(const Scenario& scenario);
  void choose_quantities(const Model& model, const Scenario& scenario, bool covert);

  std::vector<std::size_t> means_only_;
};

}  // namespace fadeout
