#include "methods/inference/forecast.hpp"

#include <deque>

#include "methods/inference/past.hpp"
#include "scenario/tables/row_times.hpp"
#include "simulation/counting.hpp"

namespace fadeout {
namespace {

class ForecastSystem final : public System {
 public:
  ForecastSystem(std::unique_ptr<System> model, const Scenario& scenario)
      : model_(std::move(model)), scenario_(scenario) {}

  SettingPreflight preflight(Values values) override {
    compare_pasts(values);
    SettingPreflight findings = model_->preflight(values);
    // Whatever shifts the draws of a past does so for nearly all pasts.
    constexpr std::size_t tried = 4;
    if (draw_in(scenario_, values).draw < tried) repeat_past(values);
    return findings;
  }

  std::vector<std::string> prepare(Values values) override {
    course_ = course_of(scenario_, values);
    return model_->prepare(values);
  }

  void run(const Batch& batch) override { model_->run(on_course(batch, course_)); }
  void defer(const Batch& batch) override {
    model_->defer(on_course(batch, deferred_.emplace_back(course_)));
  }
  void run_deferred() override {
    model_->run_deferred();
    deferred_.clear();
  }

  bool simulates_alike(Values one, Values other) override {
    const std::size_t slot = scenario_.uncertainty.draw_slot;
    return one[slot] == other[slot] && model_->simulates_alike(one, other);
  }

  std::unique_ptr<Runs> make_runs(const std::atomic<bool>& /*stop*/) override {
    throw std::logic_error("runs that pause follow a course by a Helm of their own");
  }
  std::unique_ptr<Particle> start_particle(const StreamKey& /*key*/) override {
    throw std::logic_error("a forecast has no splitting");
  }

  [[nodiscard]] double clearance_rate() const override { return model_->clearance_rate(); }
  [[nodiscard]] double starting_prevalence() const override {
    return model_->starting_prevalence();
  }
  [[nodiscard]] double baseline_prevalence() const override {
    return model_->baseline_prevalence();
  }
  [[nodiscard]] std::vector<Fact> facts() const override { return model_->facts(); }
  [[nodiscard]] std::vector<double> reproduction_by_place() const override {
    return model_->reproduction_by_place();
  }

 private:
  static Batch on_course(Batch batch, const Course& course) {
    batch.course = &course;
    return batch;
  }

  [[nodiscard]] const DistrictPosterior& district_of(Values values) const {
    return scenario_.uncertainty.posterior->districts[draw_in(scenario_, values).district];
  }

  [[noreturn]] void refuse(Values values, const std::string& why) const {
    reject(scenario_.uncertainty.where,
           "the posterior was fitted to another past than this scenario has up to {}: {}",
           TimeFrame{scenario_.start_date}.day_text(district_of(values).days.back()), why);
  }

  void compare_pasts(Values values) const {
    const DistrictPosterior& district = district_of(values);
    std::vector<double> first(values.begin(), values.end());
    const std::vector<std::optional<std::size_t>>& slots = scenario_.uncertainty.fitted_slots;
    for (std::size_t key = 0; key < slots.size(); ++key) {
      if (const auto slot = slots[key]) first[*slot] = district.values[key][0];
    }
    const std::string difference =
        difference_between(past_of(scenario_, first, district.days.back()), district.past);
    if (difference.empty()) return;
    refuse(
        values,
        difference + ". Fit again, or make the change an intervention that starts after that day");
  }

  void repeat_past(Values values) {
    prepare(values);
    const std::atomic<bool> never_stop = false;
    const std::unique_ptr<Runs> runs = model_->make_runs(never_stop);
    const int last = course_.days.back();
    Helm helm(&course_, {}, 1, last);
    runs->start(course_.keys[0], 1);
    for (int day = helm.next_turn(); day < last; day = helm.next_turn()) {
      runs->advance_to(day);
      helm.steer(day, *runs);
    }
    runs->advance_to(last);
    const double fitted = district_of(values).checks[draw_in(scenario_, values).draw];
    if (std::abs(read_checks(*runs, 1)[0] - fitted) <= 1e-6 * fitted) return;
    refuse(values,
           "something that comes later changes how the earlier days are simulated, as the first "
           "reactive intervention of a classical model does, or a second share that is "
           "never_treated. Put it into the scenario that you fit, and fit again");
  }

  std::unique_ptr<System> model_;
  const Scenario& scenario_;
  Course course_;
  std::deque<Course> deferred_;
};

}  // namespace

Course course_of(const DistrictPosterior& district, std::size_t draw, double drift) {
  Course course{district.days, {}, drift};
  for (const std::uint32_t position : district.lineages[draw]) {
    const StreamKey first = filter_key(district.seed, district.filters[draw], course.keys.size());
    course.keys.emplace_back(first.of_run(position)).is_shared = true;
  }
  return course;
}

Course course_of(const Scenario& scenario, Values values) {
  const double drift = counting_of(scenario, values).drift;
  if (!scenario.uncertainty.posterior) return {.drift = drift};
  const auto [district, draw] = draw_in(scenario, values);
  return course_of(scenario.uncertainty.posterior->districts[district], draw, drift);
}

std::vector<double> read_checks(Runs& runs, std::size_t count) {
  std::vector<double> checks(count);
  std::vector<double> prevalence(count);
  runs.read({Probe::Of::cases}, checks);
  runs.read({Probe::Of::prevalence}, prevalence);
  std::ranges::transform(checks, prevalence, checks.begin(), std::plus{});
  return checks;
}

std::unique_ptr<System> forecasting(std::unique_ptr<System> system, const Scenario& scenario) {
  return std::make_unique<ForecastSystem>(std::move(system), scenario);
}

}  // namespace fadeout
