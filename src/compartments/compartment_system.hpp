// Builds a compartment model's System, with all its kernels, from its dynamics and the reader of
// its parameters.
#pragma once

#include <memory>

#include "compartments/binomial/packer.hpp"
#include "compartments/binomial/paused_lanes.hpp"
#include "compartments/deterministic_kernel.hpp"
#include "compartments/equilibrium.hpp"
#include "compartments/events/particle.hpp"
#include "compartments/model_rules.hpp"
#include "compartments/particle.hpp"
#include "compartments/plain/kernel.hpp"
#include "compartments/planner.hpp"
#include "compartments/region/system.hpp"
#include "compartments/windowed/kernel.hpp"
#include "simulation/deterministic.hpp"
#include "simulation/model.hpp"

namespace fadeout {

template <ParameterReader Reader>
class CompartmentSystem final : public System, public EquilibriumFinder, public CasePredictor {
  using M = typename Reader::Dynamics;
  static_assert(rules::are_kept<M>());

 public:
  CompartmentSystem(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario), outputs_(outputs), planner_(scenario, outputs) {}

  static std::unique_ptr<System> make(const Scenario& scenario, const OutputSpec& outputs) {
    if constexpr (LinkableModel<M>) {
      if (scenario.is_region()) return std::make_unique<RegionSystem<Reader>>(scenario, outputs);
    }
    return std::make_unique<CompartmentSystem>(scenario, outputs);
  }

  SettingPreflight preflight(Values values) override {
    values_.clear();
    const double busiest = planner_.check(values, plan_);
    const double people = plan_.population;
    const double days = plan_.days + 1.0;
    const auto actions = static_cast<double>(plan_.campaign.actions.size());
    const auto snapshots = static_cast<double>(outputs_.days.size());
    const auto ages = static_cast<double>(outputs_.ages.size());
    const auto compartments = static_cast<double>(plan_.compartments().size());
    const auto draws = static_cast<double>(M::transitions.size() * plan_.compartments().groups());
    double time = snapshots * (2 + (outputs_.reports(quantities::covert) ? 4.0 * plan_.lag : 0));
    double bytes = days * sizeof(typename M::Rates);
    if (scenario_.kernel == Kernel::deterministic) {
      time += 40 * (days * (draws + 100 * ages) + snapshots);
    } else if (scenario_.kernel == Kernel::binomial) {
      time += (days + actions) * (draws + compartments / 4);
      bytes += max_lanes * (8.0 * static_cast<double>(history_length(plan_)) + 4 * compartments);
    } else if (uses_events()) {
      time += event_nanoseconds(plan_, outputs_, busiest);
      bytes += EventKernel<M>::bytes(plan_, outputs_);
    } else if (uses_windows()) {
      time += days * (draws + 3 * people * busiest) + (actions + 1) * people / 8 + 300;
      bytes += WindowedKernel<M>::bytes(plan_);
    } else {
      const double unequal = plan_.exposure_cv > 0 ? 20 * (1 + plan_.exposure_cv) : 1;
      time += (days * (10 + 3 * people * busiest) + people) * unequal +
              (actions + snapshots * ages) * people + 300;
      bytes += people * (incubates<M> || actions > 0 || unequal > 1 ? 24 : 1);
      if (plan_.campaign.suppresses()) {
        time += days * people * (0.1 + 8 * std::ranges::max(plan_.campaign.suppression_loss));
        bytes += 16 * people;
      }
    }
    const double burn_in = (incubates<M> ? 1e6 : 3e4) * (plan_.exposure_cv > 0 ? 50 : 1);
    const double setup = 5000 + 5 * days + (scenario_.equilibrium ? burn_in : 0);
    return {time, setup, bytes, std::move(plan_.campaign.warnings), suits_events() ? 2 : 1};
  }

  std::vector<std::string> prepare(Values values) override {
    if (are_same(values, values_)) return plan_.start.warnings();
    values_.clear();
    planner_.make(values, plan_);
    if (scenario_.kernel == Kernel::individual) {
      runs_events_ = uses_events();
      initialiser_.prepare(plan_, outputs_);
      if constexpr (is_daily) {
        if (runs_events_) {
          window_.prepare(plan_);
          events_.prepare(plan_, outputs_);
        } else if (uses_windows()) {
          windowed_.prepare(plan_);
        }
      }
    }
    values_.assign(values.begin(), values.end());
    return plan_.start.warnings();
  }

  void run(const Batch& batch) override {
    const std::size_t runs = batch.runs;
    if (scenario_.kernel == Kernel::deterministic) {
      write_outcomes(DeterministicKernel<M>(plan_, outputs_).run(batch), batch.row(0));
    } else if (scenario_.kernel == Kernel::binomial) {
      for (std::size_t first = 0; first < runs; first += max_lanes) {
        binomial_.run(outputs_, batch, plan_,
                      Replicates{batch.first_key(first), first, std::min(max_lanes, runs - first)});
      }
    } else {
      buffer_.fill(outputs_, batch, [&](std::size_t run) {
        write_outcomes(run_individual(batch, run), batch.row(run));
      });
    }
  }

  [[nodiscard]] std::unique_ptr<Packer> packer() const override {
    if (scenario_.kernel != Kernel::binomial) return nullptr;
    return std::make_unique<BinomialPacker<Reader>>(scenario_, outputs_);
  }

  std::unique_ptr<Runs> make_runs(const std::atomic<bool>& stop) override {
    if (scenario_.kernel == Kernel::binomial) return runs_of(PausedLanes<M>(plan_), stop);
    if (scenario_.kernel == Kernel::individual)
      return runs_of(SingleRun<PlainKernel<M>, CompartmentSystem>(*this), stop);
    return runs_of(SingleRun<DeterministicKernel<M>, CompartmentSystem>(*this), stop);
  }

  // These two serve SingleRun.
  void start(std::optional<PlainKernel<M>>& run, const StreamKey& key,
             const std::atomic<bool>& /*stop*/) {
    (run ? *run : run.emplace()).start(plan_, initialiser_, threshold_cache_, key, outputs_.ages);
  }
  void start(std::optional<DeterministicKernel<M>>& run, const StreamKey& /*key*/,
             const std::atomic<bool>& /*stop*/) const {
    run.emplace(plan_, outputs_);
  }

  std::unique_ptr<Particle> start_particle(const StreamKey& key) override {
    if (scenario_.kernel == Kernel::binomial) {
      BinomialState<M> state;
      state.start(plan_, Replicates{key, 0, 1});
      return make_particle(plan_, std::move(state));
    }
    if constexpr (is_daily) {
      if (runs_events_) {
        // A particle is scored about twenty times in the course of one infection.
        const double days = std::clamp(0.05 / std::max(clearance_rate(), 1e-9), 1.0, 16.0);
        return std::make_unique<EventParticle<M>>(plan_, initialiser_, window_,
                                                  static_cast<int>(days), key);
      }
    }
    plain_.start(plan_, initialiser_, threshold_cache_, key);
    return make_particle(plan_, plain_);
  }

  std::vector<double> expected_cases(std::span<const CaseCount> counts,
                                     const Counting& counting) override {
    DeterministicKernel<M> run(plan_, outputs_);
    std::vector<double> expected;
    for (const CaseCount& count : counts) expected.push_back(run.assimilate(count, counting));
    return expected;
  }

  std::vector<double> conversion_chances() override {
    return DeterministicKernel<M>(plan_, outputs_).conversion_chances();
  }

  bool simulates_alike(Values one, Values other) override {
    std::array<Plan<M>, 2> plans;
    static_cast<void>(planner_.make_without_burn_in(one, plans[0]));
    static_cast<void>(planner_.make_without_burn_in(other, plans[1]));
    return are_alike(plans[0], plans[1], scenario_.equilibrium, !outputs_.ages.empty());
  }

  [[nodiscard]] std::vector<Fact> facts() const override {
    return Reader::facts({scenario_, scenario_.parameters, values_}, plan_);
  }

  [[nodiscard]] double starting_prevalence() const override { return plan_.starting_prevalence(); }
  [[nodiscard]] double baseline_prevalence() const override { return plan_.baseline_prevalence(); }

  double equilibrium_prevalence(Values values) override {
    values_.clear();
    planner_.make_in_shares(values, plan_);
    return mean_at_equilibrium(plan_, outputs_.ages);
  }

  [[nodiscard]] int incubation_interval() const override {
    return plan_.lag + plan_.incubation + M::step_days - 1;
  }

  [[nodiscard]] double clearance_rate() const override {
    return Reader::clearance_rate(plan_.on(0));
  }

 private:
  static constexpr bool is_daily = M::step_days == 1;

  // The draws of the tuned kernels depend on where their windows end, and on later rounds.
  [[nodiscard]] bool uses_windows() const {
    return !plan_.fixes_past && WindowedKernel<M>::suits(plan_, outputs_);
  }

  [[nodiscard]] bool suits_events() const {
    return is_daily && scenario_.kernel == Kernel::individual && !plan_.fixes_past &&
           !plan_.campaign.suppresses() && !is_plain_kernel_faster(plan_, outputs_) &&
           (scenario_.estimator.splitting || !WindowedKernel<M>::suits(plan_, outputs_));
  }

  /// Results revision 1 uses PlainKernel in place of the event kernel.
  [[nodiscard]] bool uses_events() const { return scenario_.revision > 1 && suits_events(); }

  RunSummary run_individual(const Batch& batch, std::size_t run) {
    const auto id = static_cast<std::int32_t>(run);
    if constexpr (is_daily) {
      if (runs_events_) {
        events_.start(initialiser_, window_, batch.key(run), &batch.stop);
        return events_.run(window_, outputs_, buffer_, id, batch);
      }
      if (uses_windows()) {
        return windowed_.run(initialiser_, batch.key(run), outputs_, buffer_, id, batch);
      }
    }
    plain_.start(plan_, initialiser_, threshold_cache_, batch.first_key(run));
    return plain_.run(outputs_, buffer_, id, batch);
  }

  PlainKernel<M> plain_;
  WindowedKernel<M> windowed_;
  WindowSimulator<M> window_;
  EventKernel<M> events_;
  const Scenario& scenario_;
  const OutputSpec& outputs_;
  Planner<Reader> planner_;
  std::vector<double> values_;  // those that plan_ was made from, or empty
  Plan<M> plan_;
  bool runs_events_ = false;
  PopulationInitialiser<M> initialiser_;
  ThresholdCache<M> threshold_cache_;
  ReadingBuffer buffer_;
  BinomialKernel<M> binomial_;
};

/// Returns what the kernels can do with a model's dynamics.
template <CompartmentModel M>
constexpr Capabilities compartment_capabilities() {
  using enum Capability;
  Capabilities all{individual_kernel, binomial_kernel, deterministic_kernel};
  all |= {burden, fit, calibration, splitting, given_start, unequal_exposure, covert_infections};
  all |= {correlation,        never_treated, long_rounds,
          overlapping_rounds, follow_up,     importation_by_cases};
  if (M::step_days == 1) all |= {treatment_by_age, protection, suppression, survival_cuts};
  all |= {bayesian_fit};
  if (ScalableModel<M>) all |= {drift};
  if (LinkableModel<M>) all |= {places, reactive_interventions};
  if (is_mortal<M>) all |= {age_groups, single_ages};
  return all;
}

/// Describes a compartment model for the registry. See Model for the meaning of `prevalence_steps`.
template <ParameterReader Reader>
Model compartment_model(Schema schema, int prevalence_steps = 1) {
  using M = typename Reader::Dynamics;
  Quantities series{&quantities::covert};
  if constexpr (has_own_series<M>) {
    for (const Quantity& own : M::series) series.push_back(&own);
  }
  if (is_mortal<M>) series.push_back(&quantities::prevalence_by_age);
  schema.capabilities = compartment_capabilities<M>();
  for (const Lack& lack : schema.lacks) schema.capabilities -= lack.lacked;
  return {schema, compartment_outcomes(), series, prevalence_steps,
          CompartmentSystem<Reader>::make};
}

}  // namespace fadeout
