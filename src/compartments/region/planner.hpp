// Turns the values of a setting into a region's plan.
#pragma once

#include <numeric>
#include <string>
#include <vector>

#include "compartments/planner.hpp"
#include "compartments/region/plan.hpp"
#include "scenario/places.hpp"
#include "simulation/place_groups.hpp"

namespace fadeout {

template <ParameterReader Reader>
class RegionPlanner {
  using M = typename Reader::Dynamics;

 public:
  RegionPlanner(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario),
        outputs_(outputs),
        planner_(scenario, outputs),
        timeline_(scenario),
        link_maker_(scenario) {}

  /// Makes the plan, without any place's start. Returns the campaigns' warnings.
  std::vector<std::string> make(Values values, RegionPlan<M>& region) {
    check_populations(values);
    link_maker_.make(values, region.links);
    const std::vector<double>& people = region.links.residents;
    const PlaceGroups groups = group_places(scenario_, values);
    region.kinds.resize(groups.members.size());
    region.places.resize(people.size());
    region.population = std::accumulate(people.begin(), people.end(), 0.0);
    region.by_kind.clear();
    region.last_import = -1;
    region.has_reactive_control = false;
    region.counts_travel_cases = scenario_.revision >= region_elimination_revision &&
                                 scenario_.has_movement() && !scenario_.estimator.splitting &&
                                 scenario_.kernel != Kernel::deterministic;
    std::vector<std::string> warnings;
    PlaceValues by_place(scenario_, values);
    for (std::uint32_t kind = 0; kind < groups.members.size(); ++kind) {
      make_kind(by_place, groups, kind, region);
      std::vector<std::string>& own = region.kinds[kind].plan.campaign.warnings;
      if (kind == 0 || warnings.empty()) warnings = std::move(own);
    }
    set_scales(values, region);
    check_ceilings(region);
    return warnings;
  }

  /// Starts each place for which initial.prevalence or initial.cases is given. Returns whether that
  /// is all of them.
  bool set_given_starts(Values values, RegionPlan<M>& region) {
    bool are_all_given = true;
    PlaceValues by_place(scenario_, values);
    for (std::size_t place = 0; place < region.places.size(); ++place) {
      const Inputs initial(scenario_, scenario_.initial, by_place.of(place));
      Plan<M>& plan = region.places[place].plan;
      naming(place, [&] {
        check_initial_cases(initial, plan.population);
        if (start_as_given(initial, plan)) return;
        are_all_given = false;
        if (!scenario_.equilibrium) static_cast<void>(initial.need(keys::prevalence));
      });
    }
    return are_all_given;
  }

 private:
  /// Calls f(), and adds the place to any InputError.
  template <class F>
  void naming(std::size_t place, const F& f) const {
    try {
      f();
    } catch (const InputError& error) {
      throw InputError(error.what() + in_place(scenario_, place));
    }
  }

  void check_populations(Values values) const {
    const double total = total_population(scenario_, values);
    constexpr double max_people = 1e10;
    const bool is_individual = scenario_.kernel == Kernel::individual;
    if (total <= (is_individual ? max_individuals : max_people)) return;
    reject({scenario_.source}, "the region has {} people, and the {} kernel holds at most {}{}",
           number_text(total), kernel_names[static_cast<std::size_t>(scenario_.kernel)],
           number_text(is_individual ? max_individuals : max_people),
           is_individual ? "; use kernel = \"binomial\"" : "");
  }

  void make_kind(PlaceValues& by_place, const PlaceGroups& groups, std::uint32_t number,
                 RegionPlan<M>& region) {
    const std::vector<std::uint32_t>& members = groups.members[number];
    const std::vector<double>& people = region.links.residents;
    // These two have the highest chances of infection and of importation, so they are checked.
    const std::uint32_t highest =
        std::ranges::max(members, {}, [&](std::uint32_t place) { return groups.levels[place]; });
    const std::uint32_t smallest =
        std::ranges::min(members, {}, [&](std::uint32_t place) { return people[place]; });
    own_ = by_place.of(highest);
    by_place.set(scenario_.top.first_slot, people[smallest]);
    by_place.set(scenario_.initial.slot(keys::cases).value(), unset);
    for (const std::size_t index : groups.interventions[number]) {
      const Intervention& one = scenario_.interventions[index];
      if (one.get(own_, keys::import_rate) > people[smallest]) {
        naming(smallest, [&] {
          Inputs(scenario_, one, own_).fail(keys::import_rate, "this is more than the population");
        });
      }
    }
    PlaceKind<M>& kind = region.kinds[number];
    naming(highest, [&] {
      plan_rates({highest, false, &groups.interventions[number]}, kind);
      check_constants(region.common(), kind.plan);
    });
    region.last_import = std::max(region.last_import, kind.plan.campaign.last_import);
    region.has_reactive_control = region.has_reactive_control || !kind.under_response.empty();

    const Plan<M> brief = without_actions(kind.plan);
    for (const std::uint32_t place : members) {
      PlacePlan<M>& own = region.places[place];
      own.plan = brief;
      own.plan.population = static_cast<std::int32_t>(people[place]);
      own.kind = number;
      own.level = groups.levels[highest] > 0 ? groups.levels[place] / groups.levels[highest] : 1;
      own.size = people[place] / people[smallest];
      own.stream = scenario_.places.empty() ? 0 : place_key(scenario_.places[place].name);
      region.by_kind.push_back(place);
    }
  }

  void plan_rates(Scope scope, PlaceKind<M>& kind) {
    planner_.choose(scope);
    planner_.make_without_start(own_, whole_);
    kind.rates = {whole_.rates, whole_.rate_changes};
    kind.cycle = {whole_.cycle, whole_.cycle_changes};
    cycle_days_ = static_cast<int>(whole_.cycle.size());
    const bool has_ages = !outputs_.ages.empty() ||
                          std::ranges::any_of(whole_.campaign.regimens, &Regimen::selects_by_age);
    // The daily figures stay behind, where the next kind can use their memory.
    auto rates = std::exchange(whole_.rates, {});
    auto cycle = is_mortal<M> && has_ages ? whole_.cycle : std::exchange(whole_.cycle, {});
    whole_.rate_changes = {};
    whole_.campaign.control.of_all = {};
    whole_.campaign.control.by_species = {};
    kind.plan = whole_;
    kind.plan.has_case_classes = true;
    whole_.rates = std::move(rates);
    whole_.cycle = std::move(cycle);

    kind.under_response = {};
    if (std::ranges::none_of(kind.plan.campaign.reactions, &Reaction::controls_vectors)) return;
    scope.is_responding = true;
    planner_.choose(scope);
    planner_.make_without_start(own_, whole_);
    kind.under_response = {whole_.rates, whole_.rate_changes};
  }

  static Plan<M> without_actions(Plan<M>& plan) {
    auto actions = std::exchange(plan.campaign.actions, {});
    auto follow_up_cost = std::exchange(plan.campaign.follow_up_cost, {});
    Plan<M> copy = plan;
    copy.campaign.warnings = {};
    plan.campaign.actions = std::move(actions);
    plan.campaign.follow_up_cost = std::move(follow_up_cost);
    return copy;
  }

  void check_constants(const Plan<M>& first, const Plan<M>& other) const {
    if (std::tie(first.lag, first.incubation, first.detection) ==
        std::tie(other.lag, other.incubation, other.detection))
      return;
    reject(
        {scenario_.source},
        "the days of delay and incubation, and the chances of detection, must be the same in every "
        "place; give them under [parameters] alone");
  }

  /// Unequal exposure moves a person's rate towards the ceiling of their own place, which must
  /// therefore hold wherever they go.
  void check_ceilings(const RegionPlan<M>& region) const {
    const auto is_unequal = [](const PlaceKind<M>& kind) { return kind.plan.exposure_cv > 0; };
    if (!scenario_.has_movement() || std::ranges::none_of(region.kinds, is_unequal)) return;
    for (const PlaceKind<M>& kind : region.kinds) {
      for (int day = 0; day <= kind.plan.days;
           day = std::min(kind.rates.next_change(day), region.kinds[0].rates.next_change(day))) {
        if (M::ceiling(kind.rates.on(day)) == M::ceiling(region.kinds[0].rates.on(day))) continue;
        reject(
            {scenario_.source},
            "with exposure_cv, linked places need the same susceptibility and contact_window_days");
      }
    }
  }

  void set_scales(Values values, RegionPlan<M>& region) {
    const Values shared = values.first(scenario_.shared_slots);
    const auto into = [&](std::vector<double>& scales, int days) {
      scales.resize(static_cast<std::size_t>(days));
      return [&](const Inputs& in, const Control&, int first, int last) {
        std::fill(scales.begin() + first, scales.begin() + last,
                  in.of(scenario_.movement)[keys::movement_scale]);
      };
    };
    timeline_.walk_cycle(shared, cycle_days_, into(region.cycle_scale, cycle_days_));
    timeline_.walk_run(shared, {}, scenario_.days + 1, into(region.scale, scenario_.days + 1));
    check_time_away(scenario_, region.links,
                    std::max(std::ranges::max(region.scale), std::ranges::max(region.cycle_scale)));
  }

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  Planner<Reader> planner_;
  Timeline timeline_;
  LinkMaker link_maker_;
  Plan<M> whole_;  // the latest kind's plan, with its rates by day
  int cycle_days_ = 0;
  Values own_;  // those of the kind that is being made
};

}  // namespace fadeout
