// Builds a model's Simulator, with all three kernels, from its law and its reader.
#pragma once

#include <memory>

#include "model/binomial/packer.hpp"
#include "model/events/event_path.hpp"
#include "model/kernel/deterministic.hpp"
#include "model/kernel/path.hpp"
#include "model/kernel/people.hpp"
#include "model/plan/law_rules.hpp"
#include "model/plan/planner.hpp"
#include "model/sweep/sweep.hpp"

namespace fadeout {

template <Reader R>
class Engine final : public Simulator {
  using L = typename R::Law;
  static_assert(rules::are_kept<L>());

 public:
  Engine(const Scenario& scenario, const Readout& readout)
      : scenario_(scenario), readout_(readout), planner_(scenario, readout) {}

  static std::unique_ptr<Simulator> make(const Scenario& scenario, const Readout& readout) {
    return std::make_unique<Engine>(scenario, readout);
  }

  Assessment assess(Values values) override {
    values_.clear();
    const double busiest = planner_.check(values, plan_);
    const double people = plan_.population;
    const double days = plan_.days + 1.0;
    const auto actions = static_cast<double>(plan_.campaign.actions.size());
    const auto slots = static_cast<double>(readout_.days.size());
    const auto ages = static_cast<double>(readout_.ages.size());
    const auto compartments = static_cast<double>(plan_.compartments().size());
    const auto draws = static_cast<double>(L::exits.size() * plan_.compartments().groups());
    double time = slots * (2 + (readout_.covert ? 4.0 * plan_.lag : 0));
    double bytes = days * sizeof(typename L::Rates);
    if (scenario_.kernel == Kernel::deterministic) {
      time += 40 * (days * (draws + 100 * ages) + slots);
    } else if (scenario_.kernel == Kernel::binomial) {
      time += (days + actions) * (draws + compartments / 4);
      bytes += most_lanes * (8.0 * static_cast<double>(history_length(plan_)) + 4 * compartments);
    } else if (uses_events()) {
      time += event_nanoseconds(plan_, readout_, busiest);
      bytes += EventRun<L>::bytes(plan_, readout_);
    } else if (Sweep<L>::suits(plan_, readout_)) {
      time += days * (draws + 3 * people * busiest) + (actions + 1) * people / 8 + 300;
      bytes += Sweep<L>::bytes(plan_);
    } else {
      const double unequal = plan_.exposure_cv > 0 ? 20 * (1 + plan_.exposure_cv) : 1;
      time += (days * (10 + 3 * people * busiest) + people) * unequal +
              (actions + slots * ages) * people + 300;
      bytes += people * (incubates<L> || actions > 0 || unequal > 1 ? 24 : 1);
    }
    const double run_in = (incubates<L> ? 1e6 : 3e4) * (plan_.exposure_cv > 0 ? 50 : 1);
    const double setup = 5000 + 5 * days + (scenario_.equilibrium ? run_in : 0);
    return {time, setup, bytes, std::move(plan_.campaign.warnings), suits_events() ? 2 : 1};
  }

  void prepare(Values values) override {
    const auto same = [](double a, double b) { return a == b || (!is_set(a) && !is_set(b)); };
    if (std::ranges::equal(values, values_, same)) return;
    values_.clear();
    planner_.make(values, plan_);
    if (scenario_.kernel == Kernel::individual) {
      runs_events_ = uses_events();
      founder_.prepare(plan_, readout_);
      if constexpr (is_daily) {
        if (runs_events_) {
          transitions_.prepare(plan_);
          events_.prepare(plan_, readout_);
        } else if (Sweep<L>::suits(plan_, readout_)) {
          sweep_.prepare(plan_);
        }
      }
    }
    values_.assign(values.begin(), values.end());
  }

  void run(const Batch& batch) override {
    const std::size_t runs = batch.outcomes.size();
    if (scenario_.kernel == Kernel::deterministic) {
      batch.outcomes[0] = Deterministic<L>(plan_, readout_).run(batch);
    } else if (scenario_.kernel == Kernel::binomial) {
      for (std::size_t first = 0; first < runs; first += most_lanes) {
        binomial_.run(readout_, batch, plan_,
                      Replicates{batch.key(first), first, std::min(most_lanes, runs - first)});
      }
    } else {
      sheet_.shape(readout_, runs);
      for (std::size_t run = 0; run < runs; ++run) {
        batch.outcomes[run] = run_individual(batch, run);
        if ((run + 1) % sheet_.stride() == 0 || run + 1 == runs) sheet_.flush(batch.recorder);
      }
    }
  }

  [[nodiscard]] std::unique_ptr<Packer> packer() const override {
    if (scenario_.kernel != Kernel::binomial) return nullptr;
    return std::make_unique<BinomialPacker<R>>(scenario_, readout_);
  }

  std::unique_ptr<Path> start_path(const StreamKey& key) override {
    if (scenario_.kernel == Kernel::binomial) {
      BinomialState<L> state;
      state.start(plan_, Replicates{key, 0, 1});
      return std::make_unique<PathOf<L, BinomialState<L>>>(plan_, std::move(state));
    }
    if constexpr (is_daily) {
      if (runs_events_) {
        // A path is scored about twenty times in the course of one infection.
        const double days = std::clamp(0.05 / std::max(clearance_rate(), 1e-9), 1.0, 16.0);
        return std::make_unique<EventPath<L>>(plan_, founder_, transitions_, static_cast<int>(days),
                                              key);
      }
    }
    people_.start(plan_, founder_, odds_, key);
    return std::make_unique<PathOf<L, People<L>>>(plan_, people_);
  }

  std::vector<double> expected_cases(std::span<const CaseCount> counts) override {
    Deterministic<L> run(plan_, readout_);
    std::vector<double> expected;
    for (const CaseCount& count : counts) expected.push_back(run.assimilate(count));
    return expected;
  }

  [[nodiscard]] std::vector<Fact> facts() const override {
    return R::facts({scenario_, scenario_.parameters, values_}, plan_);
  }

  [[nodiscard]] double starting_prevalence() const override {
    const Compartments<L> layout = plan_.untreated();
    double prevalence = 0;
    for (std::size_t k = 0; k < plan_.exposure.size(); ++k) {
      const auto shares =
          std::span(plan_.start.shares).subspan(k * layout.stride(), layout.stride());
      prevalence += (plan_.exposure.size() == 1 ? 1 : plan_.exposure[k].share) *
                    found_positive<L>(plan_.detection, state_shares(shares, layout));
    }
    return prevalence;
  }

  [[nodiscard]] int incubation_interval() const override {
    return plan_.lag + plan_.incubation + L::step_days - 1;
  }

  [[nodiscard]] double clearance_rate() const override { return R::clearance_rate(plan_.on(0)); }

 private:
  static constexpr bool is_daily = L::step_days == 1;

  [[nodiscard]] bool suits_events() const {
    return is_daily && scenario_.kernel == Kernel::individual &&
           !is_plain_kernel_faster(plan_, readout_) &&
           (scenario_.estimator.splitting || !Sweep<L>::suits(plan_, readout_));
  }

  /// Results revision 1 has the plain kernel in place of the event kernel.
  [[nodiscard]] bool uses_events() const { return scenario_.revision > 1 && suits_events(); }

  Outcome run_individual(const Batch& batch, std::size_t run) {
    const auto id = static_cast<std::int32_t>(run);
    if constexpr (is_daily) {
      if (runs_events_) {
        events_.start(founder_, transitions_, batch.key(run), &batch.stop);
        return events_.run(transitions_, readout_, sheet_, id, batch);
      }
      if (Sweep<L>::suits(plan_, readout_)) {
        return sweep_.run(founder_, batch.key(run), readout_, sheet_, id, batch);
      }
    }
    people_.start(plan_, founder_, odds_, batch.key(run));
    return people_.run(readout_, sheet_, id, batch);
  }

  People<L> people_;
  Sweep<L> sweep_;
  Transitions<L> transitions_;
  EventRun<L> events_;
  const Scenario& scenario_;
  const Readout& readout_;
  Planner<R> planner_;
  std::vector<double> values_;  // of the plan, if there is one
  Plan<L> plan_;
  bool runs_events_ = false;
  Founder<L> founder_;
  OddsTable<L> odds_;
  Sheet sheet_;
  BinomialKernel<L> binomial_;
};

}  // namespace fadeout
