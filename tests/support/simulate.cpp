#include "support/simulate.hpp"

#include <algorithm>
#include <cmath>

#include "model/registry.hpp"
#include "scenario/load.hpp"

namespace fadeout::test {
namespace {

class Adder final : public Recorder {
 public:
  explicit Adder(Ensemble& ensemble) : ensemble_(ensemble) {}

  void record(const Readings& readings) override {
    const std::size_t channels = ensemble_.readout.channel_count();
    for (std::size_t channel = 0; channel < channels; ++channel) {
      double sum = 0;
      double squares = 0;
      for (const double value :
           std::span(readings.values + channel * readings.stride, readings.runs.size())) {
        sum += value;
        squares += value * value;
      }
      ensemble_.sums[readings.slot * channels + channel] += sum;
      ensemble_.squares[readings.slot * channels + channel] += squares;
    }
  }

 private:
  Ensemble& ensemble_;
};

}  // namespace

Scenario scenario_of(const std::string& text, const Overrides& overrides) {
  return parse_scenario(text, "test.toml", model_schemas(), overrides);
}

double Ensemble::mean(int day, std::size_t channel) const {
  return sums.at(static_cast<std::size_t>(day) * readout.channel_count() + channel) / runs();
}

double Ensemble::error(int day, std::size_t channel) const {
  const double square =
      squares.at(static_cast<std::size_t>(day) * readout.channel_count() + channel) / runs();
  return std::sqrt(std::max(square - std::pow(mean(day, channel), 2), 0.0) / runs());
}

double Ensemble::faded_by(int day) const {
  const auto faded = [&](const Outcome& one) {
    return one.fadeout_day != never && one.fadeout_day <= day;
  };
  return static_cast<double>(std::ranges::count_if(outcomes, faded)) / runs();
}

std::pair<double, double> Ensemble::range(int first, int last, std::size_t channel) const {
  std::pair ends(unbounded, -unbounded);
  for (int day = first; day <= last; ++day) {
    ends = {std::min(ends.first, mean(day, channel)), std::max(ends.second, mean(day, channel))};
  }
  return ends;
}

Ensemble simulate(const std::string& text, Overrides overrides) {
  overrides.emplace_back("output.every=1");
  const Scenario scenario = scenario_of(text, overrides);
  Ensemble ensemble{readout_of(scenario)};
  ensemble.outcomes.resize(scenario.kernel == Kernel::deterministic ? 1 : scenario.replicates);
  ensemble.sums.resize(ensemble.readout.days.size() * ensemble.readout.channel_count());
  ensemble.squares = ensemble.sums;
  const std::unique_ptr<Simulator> simulator =
      model_of(scenario).simulator(scenario, ensemble.readout);
  simulator->assess(scenario.values);
  simulator->prepare(scenario.values);
  ensemble.facts = simulator->facts();
  Adder adder(ensemble);
  const std::atomic<bool> stop = false;
  simulator->run({{scenario.seed}, ensemble.outcomes, adder, stop});
  return ensemble;
}

}  // namespace fadeout::test
