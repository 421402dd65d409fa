// Builds a System from a class that simulates one run day by day. The run's state can be anything,
// and the model gets ensembles, shards, sensitivity indices, splitting, fits and forecasts.
#pragma once

#include <concepts>
#include <utility>

#include "simulation/daily_particle.hpp"
#include "simulation/grouped_runs.hpp"
#include "simulation/inputs.hpp"
#include "simulation/reading_buffer.hpp"
#include "simulation/reading_row.hpp"

namespace fadeout {

/// What SteppedSystem needs of a run. A run may also have `observe(ReadingRow)` for the model's own
/// series, and `conclude(OutcomeRow)` for its own outcomes. It ends on the last day, or as soon as
/// it has no infections.
template <class Run>
concept SteppedRun = std::copyable<Run> &&
    requires(Run run, const typename Run::Setting& setting, StreamKey key) {
  // A setting is what all its runs share. Its constructor reads [parameters] through Inputs, and
  // the other tables through Inputs::of(). It must throw InputError for whatever the model would
  // ignore.
  requires std::constructible_from<typename Run::Setting, const Inputs&>;
  { setting.starting_prevalence() } -> std::same_as<double>;
  { setting.clearance_rate() } -> std::same_as<double>;
  { setting.nanoseconds_per_day() } -> std::same_as<double>;

  Run(setting, key);  // This is day 0. Every random number must come from streams of the key.
  run.reseed(key);
  { run.next_day() } -> std::same_as<double>;  // It returns the day's new cases.
  { run.prevalence() } -> std::same_as<double>;
  { run.infections() } -> std::same_as<double>;
};

/// What SteppedSystem gives a model whose runs start from [initial].
inline constexpr Capabilities stepped_capabilities{
    Capability::individual_kernel, Capability::fit,    Capability::splitting,
    Capability::given_start,       Capability::burden, Capability::bayesian_fit};

/// Adds to a run what SingleRun and Helm need. All its cases count as indigenous.
template <SteppedRun Run>
class CountedRun {
 public:
  explicit CountedRun(Run own) : run(std::move(own)) {}

  Run run;

  [[nodiscard]] int day() const { return day_; }
  void reseed(const StreamKey& key) { run.reseed(key); }
  static void scale_transmission(const double* /*factor*/) {
    throw std::logic_error("this model has no drift");
  }

  void next_day() {
    ++day_;
    if (run.infections() > 0) cases_ += run.next_day();
  }

  double read(const Probe& probe) {
    if (probe.of == Probe::Of::freedom) return run.infections() == 0 ? 1 : 0;
    return probe.of == Probe::Of::cases ? probe.classes.sum_of({0, 0, cases_}) : run.prevalence();
  }

 private:
  int day_ = 0;
  double cases_ = 0;
};

template <SteppedRun Run>
class SteppedSystem final : public System {
  using Setting = typename Run::Setting;

 public:
  SteppedSystem(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario), outputs_(outputs) {}

  static std::unique_ptr<System> make(const Scenario& scenario, const OutputSpec& outputs) {
    return std::make_unique<SteppedSystem>(scenario, outputs);
  }

  SettingPreflight preflight(Values values) override {
    prepare(values);
    return {.nanoseconds = setting_->nanoseconds_per_day() * scenario_.days,
            .setup_nanoseconds = 1000,
            .bytes = sizeof(Run)};
  }

  std::vector<std::string> prepare(Values values) override {
    population_ = scenario_.top.get(values, keys::population);
    discount_.follow(scenario_, values);
    setting_.emplace(Inputs(scenario_, scenario_.parameters, values));
    return {};
  }

  void run(const Batch& batch) override {
    buffer_.fill(outputs_, batch, [&](std::size_t run) { simulate(batch, run); });
  }

  std::unique_ptr<Runs> make_runs(const std::atomic<bool>& stop) override {
    return runs_of(SingleRun<CountedRun<Run>, SteppedSystem>(*this), stop);
  }

  void start(std::optional<CountedRun<Run>>& run, const StreamKey& key,
             const std::atomic<bool>& /*stop*/) const {
    run.emplace(Run(*setting_, key));
  }

  std::unique_ptr<Particle> start_particle(const StreamKey& key) override {
    return std::make_unique<DailyParticle<Run>>(Run(*setting_, key));
  }

  [[nodiscard]] double clearance_rate() const override { return setting_->clearance_rate(); }
  [[nodiscard]] double starting_prevalence() const override {
    return setting_->starting_prevalence();
  }

 private:
  void simulate(const Batch& batch, std::size_t index) {
    const auto id = static_cast<std::int32_t>(index);
    CountedRun<Run> steered(Run(*setting_, batch.first_key(index)));
    Run& run = steered.run;
    Helm helm = batch.helm(index, 1, scenario_.days);
    double peak = 0;
    double new_cases = 0;
    double unreported = 0;
    int last_case = run.infections() > 0 ? 0 : std::numeric_limits<int>::min();
    const auto incidence = [&](std::size_t snapshot) {
      return std::exchange(unreported, 0) / (population_ * outputs_.interval(snapshot));
    };
    const Ledger ledger = batch.row(index).ledger(discount_);
    ledger.enter_day(0, 0, population_ * run.prevalence());
    int day = 0;
    for (std::size_t snapshot = 0;; ++day, batch.poll()) {
      peak = std::max(peak, run.prevalence());
      if (run.infections() == 0) {
        if (unreported > 0) buffer_.add_last(snapshot, id, incidence(snapshot));
        break;
      }
      if (day == outputs_.days[snapshot]) {
        observe(run, buffer_.add(snapshot, id), incidence(snapshot));
        ++snapshot;
      }
      if (day == scenario_.days) break;
      helm.steer(day, steered);
      const double cases = run.next_day();
      ledger.enter_day(day + 1, cases, population_ * run.prevalence());
      new_cases += cases;
      unreported += cases;
      if (cases > 0) last_case = day + 1;
    }

    const OutcomeRow row = batch.row(index);
    row.set_fadeout_day(run.infections() == 0 ? day : never);
    row.set(quantities::final_prevalence, run.prevalence());
    row.set(quantities::peak_prevalence, peak);
    row.set(quantities::new_cases, new_cases);
    const bool is_eliminated =
        last_case <= scenario_.days - scenario_.output.days_for_elimination() &&
        run.prevalence() < 1;
    row.set(
        {.is_free = run.infections() == 0 ? 1.0 : 0.0, .is_eliminated = is_eliminated ? 1.0 : 0.0});
    if constexpr (requires { run.conclude(row); }) run.conclude(row);
  }

  void observe(const Run& run, double* out, double incidence) {
    // No tally accepts NaN, so a model cannot forget a series unnoticed.
    for (std::size_t i = 0; i < outputs_.channel_count(); ++i) out[i * buffer_.stride()] = unset;
    const ReadingRow row(outputs_, out, buffer_.stride());
    row.set(quantities::prevalence, run.prevalence());
    row.set(quantities::incidence, incidence);
    if constexpr (requires { run.observe(row); }) run.observe(row);
  }

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  std::optional<Setting> setting_;
  double population_ = 0;
  Discount discount_;
  ReadingBuffer buffer_;
};

}  // namespace fadeout
