// The System of a model of individuals, with any parasite and any kernel for its people.
#pragma once

#include <deque>
#include <memory>

#include "individuals/observed_run.hpp"
#include "individuals/paused_run.hpp"
#include "individuals/planning/branches.hpp"
#include "individuals/planning/cost_estimate.hpp"
#include "individuals/planning/facts.hpp"
#include "individuals/planning/plan_review.hpp"
#include "individuals/planning/planner.hpp"
#include "individuals/quantities.hpp"
#include "individuals/start.hpp"
#include "simulation/daily_particle.hpp"
#include "simulation/grouped_runs.hpp"

namespace fadeout::individuals {

/// A run as splitting sees it.
template <Village V>
class FadingRun {
 public:
  FadingRun(std::shared_ptr<const Plan> plan, const StreamKey& key) : plan_(std::move(plan)) {
    simulation_.start(*plan_, key, nullptr);
  }

  /// Day 0 waits for this, so that settings which part on that day can share the burn-in.
  void begin() {
    if (!std::exchange(has_begun_, true)) simulation_.hold_first_rounds();
  }

  void follow(std::shared_ptr<const Plan> plan) {
    simulation_.follow(*plan);
    plan_ = std::move(plan);
  }

  void reseed(const StreamKey& key) { simulation_.reseed(key); }

  void next_day() {
    simulation_.next_day();
    if (simulation_.day() == simulation_.plan().last_day) simulation_.await_mosquitoes();
  }

  /// Mosquitoes that may still infect someone count as half a case.
  [[nodiscard]] double infections() const {
    return simulation_.fadeout_day() != never ? 0 : std::max(simulation_.infections(), 0.5);
  }

 private:
  std::shared_ptr<const Plan> plan_;
  Simulation<V> simulation_;
  bool has_begun_ = false;
};

template <Village V, ParasiteReader ReadParasite>
class IndividualSystem final : public System {
 public:
  IndividualSystem(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario), outputs_(outputs), planner_(scenario, outputs, ReadParasite) {}

  static std::unique_ptr<System> make(const Scenario& scenario, const OutputSpec& outputs) {
    return std::make_unique<IndividualSystem>(scenario, outputs);
  }

  SettingPreflight preflight(Values values) override {
    const Plan plan = planner_.make(values);
    SettingPreflight findings = estimate_cost(scenario_, plan);
    findings.warnings = review_plan(scenario_, values, plan);
    return findings;
  }

  std::vector<std::string> prepare(Values values) override {
    if (plan_ && are_same(values, values_)) return warnings_;
    Plan plan = planner_.make(values);
    add_starts(plan, plan_.get());
    plan_ = std::make_shared<const Plan>(std::move(plan));
    values_.assign(values.begin(), values.end());
    return warnings_ = review_starts(scenario_, *plan_);
  }

  void run(const Batch& batch) override {
    defer(batch);
    run_deferred();
  }

  void defer(const Batch& batch) override { deferred_.push_back({plan_, batch}); }

  void run_deferred() override {
    const std::vector<Deferred> settings = std::exchange(deferred_, {});
    std::vector<const Plan*> plans(settings.size());
    std::ranges::transform(settings, plans.begin(),
                           [](const Deferred& one) { return one.plan.get(); });
    for (const Branch& trunk : branches_of(plans)) {
      const auto& [plan, batch] = settings[trunk.plans[0]];
      const int elimination_days = scenario_.output.days_for_elimination();
      // The runs on one course have the same past, which is simulated once.
      std::optional<ObservedRun<V>> past;
      if (batch.course != nullptr) {
        past.emplace().start(*plan, outputs_, elimination_days, batch, 0);
        past->run_before(std::min(batch.course->days.back() + 1, trunk.end), batch);
      }
      const std::size_t most = runs_abreast(*plan);
      for (std::size_t first = 0; first < batch.runs; first += most) {
        runs_[0].resize(std::min(most, batch.runs - first));
        for (std::size_t run = first; ObservedRun<V> & own : runs_[0]) {
          past ? (own = *past).take_course(batch, run)
               : own.start(*plan, outputs_, elimination_days, batch, run);
          ++run;
        }
        run_branch(settings, trunk, first, 0);
      }
    }
  }

  std::unique_ptr<Runs> make_runs(const std::atomic<bool>& stop) override {
    return runs_of(SingleRun<PausedRun<V>, IndividualSystem>(*this), stop);
  }

  /// It serves SingleRun.
  void start(std::optional<PausedRun<V>>& run, const StreamKey& key,
             const std::atomic<bool>& stop) const {
    (run ? *run : run.emplace()).start(*plan_, key, &stop);
  }

  std::unique_ptr<Particle> start_particle(const StreamKey& key) override {
    return std::make_unique<OwnParticle>(FadingRun<V>(plan_, key));
  }

  std::optional<SharedPast> shared_past(Values one, Values other) override {
    const Plan plan = planner_.make(one);
    const int end = std::min(first_difference(plan, planner_.make(other)), plan.last_day);
    if (end < 0) return std::nullopt;
    return SharedPast{end, (end - plan.first_day) / (plan.last_day - plan.first_day + 1.0)};
  }

  std::unique_ptr<Particle> take_over(const Particle& past) override {
    auto copy = std::make_unique<OwnParticle>(static_cast<const OwnParticle&>(past));
    copy->run().follow(plan_);
    return copy;
  }

  [[nodiscard]] double clearance_rate() const override {
    return plan_->places[0].conditions.parasite->clearance_rate();
  }

  [[nodiscard]] double starting_prevalence() const override {
    return individuals::starting_prevalence(*plan_);
  }

  /// After a burn-in, only the runs can tell.
  [[nodiscard]] double baseline_prevalence() const override {
    return plan_->first_day < 0 ? unset : starting_prevalence();
  }

  bool simulates_alike(Values one, Values other) override {
    return first_difference(planner_.make(one), planner_.make(other)) == no_day;
  }

  double rough_level(Values values, double prevalence, AgeGroup ages) override {
    return eir_for(planner_.make(values).places[0].conditions, prevalence, ages);
  }

  [[nodiscard]] std::vector<Fact> facts() const override { return facts_of(*plan_); }

  [[nodiscard]] std::vector<double> reproduction_by_place() const override {
    std::vector<double> rates(plan_->places.size());
    std::ranges::transform(plan_->places, rates.begin(), reproduction_rate);
    return rates;
  }

 private:
  using OwnParticle = DailyParticle<FadingRun<V>>;

  struct Deferred {
    std::shared_ptr<const Plan> plan;
    Batch batch;
  };

  /// Returns how many runs take turns. More fill the lanes of their larvae, but all their people
  /// should stay in the processor's cache.
  static std::size_t runs_abreast(const Plan& plan) {
    constexpr double most_people = 4000;
    const double people = std::reduce(plan.links.residents.begin(), plan.links.residents.end());
    const std::size_t populations = plan.places.size() * plan.places[0].conditions.species.size();
    return std::max<std::size_t>(
        std::min(breeding_lanes / populations, static_cast<std::size_t>(most_people / people)), 1);
  }

  /// Takes runs_[depth] to the end of a branch, and then copies of them down each of the next.
  void run_branch(std::span<const Deferred> settings, const Branch& branch, std::size_t first_run,
                  std::size_t depth) {
    const auto& [plan, batch] = settings[branch.plans[0]];
    for (ObservedRun<V>& own : runs_[depth]) own.follow(*plan);
    ObservedRun<V>::run_before(runs_[depth], branch.end, batch);
    if (branch.next.empty()) {
      std::vector<const Batch*> batches(branch.plans.size());
      std::ranges::transform(branch.plans, batches.begin(),
                             [&](std::size_t one) { return &settings[one].batch; });
      for (std::size_t run = first_run; ObservedRun<V> & own : runs_[depth])
        own.finish(batches, run++);
      return;
    }
    runs_.resize(std::max(runs_.size(), depth + 2));
    for (const Branch& next : branch.next) {
      const bool is_last = &next == &branch.next.back();
      if (!is_last) runs_[depth + 1] = runs_[depth];
      run_branch(settings, next, first_run, is_last ? depth : depth + 1);
    }
  }

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  Planner planner_;
  std::vector<double> values_;  // those that plan_ was made from
  std::shared_ptr<const Plan> plan_;
  std::vector<std::string> warnings_;
  std::vector<Deferred> deferred_;
  std::deque<std::vector<ObservedRun<V>>> runs_{1};
};

}  // namespace fadeout::individuals
