#include "field/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "model/registry.hpp"
#include "scenario/csv.hpp"

namespace fadeout {
namespace {

template <class T>
std::size_t position_of(const std::vector<T>& list, const T& value) {
  return static_cast<std::size_t>(std::ranges::find(list, value) - list.begin());
}

/// The site whose series apply to a survey.
std::string site_of(const Survey& survey, const Scenario& scenario) {
  const std::vector<std::string> known = scenario.sites();
  if (known.empty() || (survey.site.empty() && known.size() == 1)) return scenario.site;
  for (const std::string& site : known) {
    if (plain_name(site) == plain_name(survey.site)) return site;
  }
  reject(survey.where, "no [[series]] is for the site '{}'; {}", survey.site,
         suggest(survey.site, known));
}

template <class Take>
class Listener final : public Recorder {
 public:
  explicit Listener(Take take) : take_(take) {}
  void record(const Readings& readings) override { take_(readings); }

 private:
  Take take_;
};

}  // namespace

struct Predictor::Site {
  Scenario scenario;
  Readout readout;
  std::vector<std::size_t> surveys;
  std::unique_ptr<Simulator> simulator;

  template <class Take>
  void run(Values values, Take take) const {
    const std::atomic<bool> never_stop = false;
    std::vector<Outcome> outcomes(scenario.replicates);
    Listener listener(take);
    simulator->prepare(values);
    simulator->run({{scenario.seed}, outcomes, listener, never_stop});
  }
};

Predictor::Predictor(const Scenario& scenario, const Observations& observations)
    : observations_(observations) {
  const auto site_named = [&](const std::string& name) -> Site& {
    for (const std::unique_ptr<Site>& site : sites_) {
      if (site->scenario.site == name) return *site;
    }
    Site& site = *sites_.emplace_back(std::make_unique<Site>(Site{
        scenario,
        {{scenario.days}, false, model_of(scenario).detailed, {}, Calendar(scenario.start_date)}}));
    site.scenario.site = name;
    return site;
  };
  for (std::size_t i = 0; i < observations.surveys.size(); ++i) {
    const Survey& survey = observations.surveys[i];
    Site& site = site_named(site_of(survey, scenario));
    site.surveys.push_back(i);
    site.readout.days.push_back(survey.day);
    std::vector<AgeGroup>& ages = site.readout.ages;
    if (survey.age && position_of(ages, *survey.age) == ages.size()) ages.push_back(*survey.age);
  }
  for (const CaseCount& count : observations.counts) {
    site_named(scenario.site).readout.days.push_back(count.last);
  }
  for (const std::unique_ptr<Site>& site : sites_) {
    std::vector<int>& days = site->readout.days;
    std::ranges::sort(days);
    days.erase(std::ranges::unique(days).begin(), days.end());
    site->simulator = model_of(scenario).simulator(site->scenario, site->readout);
  }
}

Predictor::Predictor(Predictor&&) noexcept = default;
Predictor::~Predictor() = default;

std::vector<double> Predictor::prevalences(Values values) {
  std::vector<double> predicted(observations_.surveys.size());
  for (const std::unique_ptr<Site>& site : sites_) {
    const Readout& readout = site->readout;
    const std::size_t channels = readout.channel_count();
    std::vector<double> sums(readout.days.size() * channels);
    site->run(values, [&](const Readings& readings) {
      for (std::size_t channel = 0; channel < channels; ++channel) {
        for (std::size_t i = 0; i < readings.runs.size(); ++i) {
          sums[readings.slot * channels + channel] +=
              readings.values[channel * readings.stride + i];
        }
      }
    });
    const auto runs = static_cast<double>(site->scenario.replicates);
    for (const std::size_t i : site->surveys) {
      const Survey& survey = observations_.surveys[i];
      const double* sum = &sums[position_of(readout.days, survey.day) * channels];
      if (survey.age) sum += readout.age_channel(position_of(readout.ages, *survey.age));
      predicted[i] = sum[0] / (survey.age ? std::max(runs - sum[1], 1.0) : runs);
    }
  }
  return predicted;
}

std::vector<double> Predictor::expected_cases(Values values, std::span<const CaseCount> counts) {
  sites_[0]->simulator->prepare(values);
  return sites_[0]->simulator->expected_cases(counts);
}

std::vector<std::vector<CaseCount>> Predictor::outbreaks(Values values) {
  const Site& site = *sites_[0];
  std::vector<CaseCount> none = observations_.counts;
  for (CaseCount& count : none) count.cases = 0;
  std::vector all(site.scenario.replicates, none);
  const double population = site.scenario.top.get(values, keys::population);
  site.run(values, [&](const Readings& readings) {
    for (std::size_t i = 0; readings.slot < none.size() && i < readings.runs.size(); ++i) {
      const double incidence = readings.values[Readout::incidence * readings.stride + i];
      all[static_cast<std::size_t>(readings.runs[i])][readings.slot].cases =
          std::round(incidence * population * site.readout.interval(readings.slot));
    }
  });
  return all;
}

int Predictor::incubation_interval() const { return sites_[0]->simulator->incubation_interval(); }

}  // namespace fadeout
