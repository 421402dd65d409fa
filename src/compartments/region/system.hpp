// The System of a compartment model in a region of linked places, or in one community with a
// reactive intervention.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "compartments/equilibrium.hpp"
#include "compartments/region/binomial_kernel.hpp"
#include "compartments/region/deterministic_kernel.hpp"
#include "compartments/region/equilibrium.hpp"
#include "compartments/region/estimate.hpp"
#include "compartments/region/individual_kernel.hpp"
#include "compartments/region/particle.hpp"
#include "compartments/region/paused_region.hpp"
#include "compartments/region/planner.hpp"
#include "compartments/region/reporter.hpp"

namespace fadeout {

template <ParameterReader Reader>
class RegionSystem final : public System, public EquilibriumFinder {
  using M = typename Reader::Dynamics;

 public:
  RegionSystem(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario), outputs_(outputs), planner_(scenario, outputs) {}

  SettingPreflight preflight(Values values) override {
    values_.clear();
    std::vector<std::string> warnings = planner_.make(values, region_);
    const bool needs_equilibrium = !planner_.set_given_starts(values, region_);
    SettingPreflight estimate =
        estimate_region(region_, scenario_.kernel, outputs_, needs_equilibrium);
    estimate.warnings = std::move(warnings);
    return estimate;
  }

  std::vector<std::string> prepare(Values values) override {
    if (are_same(values, values_)) return warnings_;
    values_.clear();
    planner_.make(values, region_);
    Start findings;
    if (scenario_.equilibrium) {
      const double largest = std::ranges::max(region_.links.residents);
      findings.has_converged =
          equilibrium_.settle(region_, {is_stochastic() ? std::min(1e-5, 0.01 / largest) : 1e-11});
    }
    planner_.set_given_starts(values, region_);
    warnings_ = findings.warnings();
    if (is_stochastic()) round_starts();
    with_run([&](auto& run) { run.kernel.prepare(region_, outputs_); });
    values_.assign(values.begin(), values.end());
    return warnings_;
  }

  void run(const Batch& batch) override {
    with_run([&](auto& run) {
      const std::size_t together = run.kernel.best_runs();
      for (std::size_t first = 0; first < batch.runs; first += together) {
        RegionReporter(region_, outputs_, run, batch, first, std::min(together, batch.runs - first))
            .report();
      }
    });
  }

  std::unique_ptr<Runs> make_runs(const std::atomic<bool>& stop) override {
    std::unique_ptr<Runs> runs;
    with_run([&]<class K>(const RegionRun<M, K>& own) {
      runs = runs_of(PausedRegion<M, K>(region_, outputs_, own.kernel), stop);
    });
    return runs;
  }

  std::unique_ptr<Particle> start_particle(const StreamKey& key) override {
    if (scenario_.kernel == Kernel::binomial) {
      return std::make_unique<RegionParticle<M, BinomialPlaces<M>>>(region_, binomial_.kernel, key,
                                                                    clearance_rate());
    }
    return std::make_unique<RegionParticle<M, IndividualPlaces<M>>>(region_, individual_.kernel,
                                                                    key, clearance_rate());
  }

  [[nodiscard]] double clearance_rate() const override {
    return Reader::clearance_rate(region_.kinds[0].rates.on(0));
  }

  [[nodiscard]] double starting_prevalence() const override {
    return region_.mean_of([](const Plan<M>& place) { return place.starting_prevalence(); });
  }

  [[nodiscard]] double baseline_prevalence() const override {
    return region_.mean_of([](const Plan<M>& place) { return place.baseline_prevalence(); });
  }

  bool simulates_alike(Values one, Values other) override {
    std::array<RegionPlan<M>, 2> regions;
    for (std::size_t i = 0; const Values values : {one, other}) {
      planner_.make(values, regions[i]);
      planner_.set_given_starts(values, regions[i++]);
    }
    return are_alike(regions[0], regions[1]);
  }

  [[nodiscard]] std::vector<Fact> facts() const override {
    const auto [lowest, highest] = std::ranges::minmax(reproduction_by_place());
    if (scenario_.places.empty()) return {{"mean reproduction rate before interventions", lowest}};
    const Links& links = region_.links;
    return {{"places", static_cast<double>(region_.places.size())},
            {"people", region_.population},
            {"links", static_cast<double>(links.visits.place.size())},
            {"share of time away on day 0",
             region_.scale[0] *
                 std::accumulate(links.visitors.sum.begin(), links.visitors.sum.end(), 0.0) /
                 region_.population},
            {"prevalence on day 0", baseline_prevalence()},
            {"lowest reproduction rate of a place", lowest},
            {"highest reproduction rate of a place", highest}};
  }

  double equilibrium_prevalence(Values values) override {
    const std::vector<double> by_place = equilibrium_by_place(values, {});
    return std::inner_product(by_place.begin(), by_place.end(), region_.links.residents.begin(),
                              0.0) /
           region_.population;
  }

  std::vector<double> equilibrium_by_place(Values values,
                                           const EquilibriumSearch& search) override {
    values_.clear();
    planner_.make(values, region_);
    if (!search.is_near_last) all_ages_ratios_.assign(region_.places.size(), 1);
    std::vector<double> at_all_ages(search.assumed.size());
    std::ranges::transform(search.assumed, all_ages_ratios_, at_all_ages.begin(),
                           std::multiplies{});
    equilibrium_.settle(region_, {search.tolerance, at_all_ages, search.is_near_last});
    std::vector<double> prevalence = equilibrium_.mean_prevalence();
    for (std::size_t place = 0; !outputs_.ages.empty() && place < prevalence.size(); ++place) {
      const double of_all = std::exchange(
          prevalence[place], mean_at_equilibrium(region_.places[place].plan, outputs_.ages));
      if (prevalence[place] > 0) all_ages_ratios_[place] = of_all / prevalence[place];
    }
    return prevalence;
  }

  [[nodiscard]] std::vector<double> reproduction_by_place() const override {
    std::vector<double> rates(region_.places.size());
    for (std::size_t place = 0; place < rates.size(); ++place)
      rates[place] = own_reproduction_rate(region_, place);
    return rates;
  }

 private:
  [[nodiscard]] bool is_stochastic() const { return scenario_.kernel != Kernel::deterministic; }

  template <class F>
  void with_run(const F& f) {
    switch (scenario_.kernel) {
      case Kernel::individual: return f(individual_);
      case Kernel::binomial: return f(binomial_);
      case Kernel::deterministic: return f(deterministic_);
    }
  }

  /// Rounds each place's start to whole people, and warns if that changes the region's by much.
  void round_starts() {
    double exact = 0;
    double rounded = 0;
    for (PlacePlan<M>& place : region_.places) {
      const double cases = round_to_people(place.plan);
      exact += cases;
      // With unequal exposure, people's states are drawn and not rounded.
      rounded += place.plan.exposure.size() > 1
                     ? cases
                     : place.plan.population - place.plan.start.counts[0];
    }
    if (rounded == 0 && region_.last_import < 0 && warns_of_empty_equilibrium(scenario_, exact) &&
        warnings_.empty()) {
      warnings_ = Start{.is_empty_equilibrium = true}.warnings();
    } else if (!scenario_.places.empty() && std::abs(rounded - exact) > 0.1 * exact &&
               (std::abs(rounded - exact) > 1 || (rounded == 0 && !scenario_.equilibrium)) &&
               !scenario_.remarks.is_confirmed("initial")) {
      warnings_.push_back(
          "each place starts with a whole number of cases, and that rounding changes the region's "
          "cases on day 0 by more than a tenth; give each place its initial.cases. " +
          scenario_.remarks.how_to_confirm("initial"));
    }
  }

  RegionRun<M, IndividualPlaces<M>> individual_;
  RegionRun<M, BinomialPlaces<M>> binomial_;
  RegionRun<M, DeterministicPlaces<M>> deterministic_;
  const Scenario& scenario_;
  const OutputSpec& outputs_;
  RegionPlanner<Reader> planner_;
  RegionEquilibrium<M> equilibrium_;
  RegionPlan<M> region_;
  std::vector<double> values_;  // those that region_ was prepared for, or empty
  std::vector<std::string> warnings_;
  // By place, at the last equilibrium: prevalence at all ages over that in the reported age group.
  std::vector<double> all_ages_ratios_;
};

}  // namespace fadeout
