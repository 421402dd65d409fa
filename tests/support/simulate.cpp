#include "support/simulate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/registry.hpp"
#include "scenario/load.hpp"
#include "stats/interval.hpp"

namespace fadeout::test {
namespace {

class Adder final : public Recorder {
 public:
  explicit Adder(SimulatedRuns& ensemble) : ensemble_(ensemble) {}

  void record(const Readings& readings) override {
    const std::size_t channels = ensemble_.outputs.channel_count();
    for (std::size_t channel = 0; channel < channels; ++channel) {
      double sum = 0;
      double squares = 0;
      for (const double value :
           std::span(readings.values + channel * readings.stride, readings.runs.size())) {
        sum += value;
        squares += value * value;
      }
      ensemble_.sums[readings.snapshot * channels + channel] += sum;
      ensemble_.squares[readings.snapshot * channels + channel] += squares;
    }
    for (const double prevalence : std::span(readings.values, readings.runs.size())) {
      const auto bin = static_cast<std::size_t>(std::lround(prevalence * SimulatedRuns::last_bin));
      ++ensemble_.bins[readings.snapshot * (SimulatedRuns::last_bin + 1) + bin];
    }
  }

  [[nodiscard]] bool wants_places() const override { return true; }
  void record_places(std::size_t snapshot, std::span<const double> prevalence) override {
    add(prevalence, ensemble_.place_prevalence[snapshot]);
  }
  void conclude_places(std::size_t outcome, std::span<const double> values) override {
    add(values, ensemble_.place_outcomes[outcome]);
  }

 private:
  static void add(std::span<const double> values, std::vector<double>& sums) {
    sums.resize(values.size());
    std::ranges::transform(values, sums, sums.begin(), std::plus{});
  }

  SimulatedRuns& ensemble_;
};

SimulatedRuns simulate_from(std::uint64_t first_replicate, int revision, const std::string& text,
                            Overrides overrides) {
  overrides.emplace_back("output.every=1");
  Scenario scenario = scenario_of(text, overrides);
  SimulatedRuns ensemble{OutputSpec(model_of(scenario), scenario)};
  scenario.revision = revision;  // It chooses the kernel, and leaves all outcomes in.
  OutcomeTable table(ensemble.outputs);
  table.reset(scenario.kernel == Kernel::deterministic ? 1 : scenario.replicates);
  ensemble.sums.resize(ensemble.outputs.days.size() * ensemble.outputs.channel_count());
  ensemble.squares = ensemble.sums;
  ensemble.bins.resize(ensemble.outputs.days.size() * (SimulatedRuns::last_bin + 1));
  const std::unique_ptr<System> system = model_of(scenario).make_system(scenario, ensemble.outputs);
  system->preflight(scenario.values);
  system->prepare(scenario.values);
  ensemble.facts = system->facts();
  Adder adder(ensemble);
  const std::atomic<bool> stop = false;
  system->run({{scenario.seed, 0, first_replicate}, table.runs(), table, adder, stop});
  for (std::size_t run = 0; run < table.runs(); ++run) {
    ensemble.outcomes.push_back({table.fadeout_days()[run], table.column(2)[run],
                                 table.column(3)[run], table.column(4)[run]});
    for (std::size_t i = ensemble.outputs.first_programme_outcome();
         const auto member : ensemble.outputs.programme_members) {
      ensemble.outcomes.back().programme.*member = table.column(i++)[run];
    }
  }
  return ensemble;
}

}  // namespace

Scenario scenario_of(const std::string& text, const Overrides& overrides) {
  return parse_scenario(text, "test.toml", model_schemas(), overrides);
}

double SimulatedRuns::mean(int day, std::size_t channel) const {
  return sums.at(static_cast<std::size_t>(day) * outputs.channel_count() + channel) / runs();
}

double SimulatedRuns::error(int day, std::size_t channel) const {
  const double square =
      squares.at(static_cast<std::size_t>(day) * outputs.channel_count() + channel) / runs();
  return std::sqrt(std::max(square - std::pow(mean(day, channel), 2), 0.0) / runs());
}

std::pair<double, double> SimulatedRuns::mean_and_error(double ProgrammeOutcomes::*outcome) const {
  RunningMean all;
  for (const Outcome& run : outcomes) all.add(run.programme.*outcome);
  return {all.mean(), std::sqrt(all.variance() / runs())};
}

double SimulatedRuns::prevalence_in(std::size_t place, int day) const {
  const auto sums_of_day = place_prevalence.find(static_cast<std::size_t>(day));
  return sums_of_day == place_prevalence.end() ? 0 : sums_of_day->second.at(place) / runs();
}

double SimulatedRuns::mean_in(std::size_t place, const Quantity& outcome) const {
  const auto* found = std::ranges::find(fadeout::place_outcomes, &outcome, &PlaceOutcome::quantity);
  return place_outcomes.at(static_cast<std::size_t>(found - fadeout::place_outcomes.begin()))
             .at(place) /
         runs();
}

double SimulatedRuns::faded_by(int day) const {
  const auto faded = [&](const Outcome& one) {
    return one.fadeout_day != never && one.fadeout_day <= day;
  };
  return static_cast<double>(std::ranges::count_if(outcomes, faded)) / runs();
}

double SimulatedRuns::share_in_bin(int day, std::size_t bin) const {
  const auto own =
      std::span(bins).subspan(static_cast<std::size_t>(day) * (last_bin + 1), last_bin + 1);
  return bin > 0 ? own[bin] / runs()
                 : 1 - std::accumulate(own.begin() + 1, own.end(), 0.0) / runs();
}

std::pair<double, double> SimulatedRuns::range(int first, int last, std::size_t channel) const {
  std::pair ends(unbounded, -unbounded);
  for (int day = first; day <= last; ++day) {
    ends = {std::min(ends.first, mean(day, channel)), std::max(ends.second, mean(day, channel))};
  }
  return ends;
}

SimulatedRuns simulate(const std::string& text, Overrides overrides) {
  return simulate_from(0, latest_revision, text, std::move(overrides));
}

SimulatedRuns simulate_plainly(const std::string& text, Overrides overrides) {
  return simulate_from(0, 1, text, std::move(overrides));
}

Outcome simulate_one(const std::string& text, std::uint64_t replicate) {
  return simulate_from(replicate, latest_revision, text, {"replicates=1"}).outcomes[0];
}

}  // namespace fadeout::test
