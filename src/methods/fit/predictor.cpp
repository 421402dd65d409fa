#include "methods/fit/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "methods/mean_observer.hpp"
#include "models/registry.hpp"
#include "random/binomial.hpp"
#include "scenario/names.hpp"
#include "simulation/deterministic.hpp"

namespace fadeout {
namespace {

template <class T>
std::size_t position_of(const std::vector<T>& list, const T& value) {
  return static_cast<std::size_t>(std::ranges::find(list, value) - list.begin());
}

/// Returns the site whose series apply to a survey.
std::string site_of(const Survey& survey, const Scenario& scenario) {
  const std::vector<std::string> known = scenario.sites();
  if (known.empty() || (survey.site.empty() && known.size() == 1)) return scenario.site;
  for (const std::string& site : known) {
    if (plain_name(site) == plain_name(survey.site)) return site;
  }
  reject(survey.where, "no [[series]] is for the site '{}'; {}", survey.site,
         suggest(survey.site, known));
}

/// Returns the day whose evening a survey is compared with. It is -1 for the start, before day 0's
/// rounds.
int evening_of(const Survey& survey) { return survey.day - (survey.is_before_rounds ? 1 : 0); }

/// Draws how many of the true cases are counted.
double draw_count(double cases, const Counting& counting, Stream& stream) {
  double share = counting.reporting;
  if (const double spread = counting.overdispersion; spread > 0)
    share *= spread * stream.gamma(1 / spread);
  const double whole = std::floor(share);
  if (share == whole) return whole * cases;
  return whole * cases + binomial_quantile(static_cast<std::int32_t>(std::min(cases, 2e9)),
                                           share - whole, stream.next());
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
  bool is_untreated;  // whether its interventions are left out, for surveys of the start
  OutputSpec outputs;
  std::vector<std::size_t> surveys;
  std::unique_ptr<System> system;
  ReadingsByDay readings;

  [[nodiscard]] CasePredictor& cases() const { return dynamic_cast<CasePredictor&>(*system); }
};

void Predictor::prepare(Site& site, Values values) {
  throw_if_stopped(&stop_);
  if (&site == sites_[0].get()) warnings_.clear();
  std::ranges::move(site.system->prepare(values), std::back_inserter(warnings_));
}

Predictor::Predictor(const Scenario& scenario, const Observations& observations,
                     const std::atomic<bool>& stop)
    : observations_(observations), stop_(stop) {
  const auto site_named = [&](const std::string& name, bool is_untreated = false) -> Site& {
    for (const std::unique_ptr<Site>& site : sites_) {
      if (site->scenario.site == name && site->is_untreated == is_untreated) return *site;
    }
    Site& site = *sites_.emplace_back(std::make_unique<Site>(Site{scenario, is_untreated}));
    if (is_untreated) site.scenario.interventions.clear();
    site.outputs.days = {scenario.days};
    site.scenario.site = name;
    return site;
  };
  for (std::size_t i = 0; i < observations.surveys.size(); ++i) {
    const Survey& survey = observations.surveys[i];
    Site& site = site_named(site_of(survey, scenario), evening_of(survey) < 0);
    site.surveys.push_back(i);
    site.outputs.days.push_back(std::max(evening_of(survey), 0));
    std::vector<AgeGroup>& ages = site.outputs.ages;
    if (survey.age && position_of(ages, *survey.age) == ages.size()) ages.push_back(*survey.age);
  }
  for (const CaseCount& count : observations.counts) {
    std::vector<int>& days = site_named(scenario.site).outputs.days;
    if (count.after > 0) days.push_back(count.after);
    days.push_back(count.last);
  }
  for (const std::unique_ptr<Site>& site : sites_) {
    std::vector<int>& days = site->outputs.days;
    std::ranges::sort(days);
    days.erase(std::ranges::unique(days).begin(), days.end());
    const Model& model = model_of(scenario);
    site->outputs = OutputSpec(model, site->scenario, days, site->outputs.ages);
    site->system = model.make_system(site->scenario, site->outputs);
    const OutputSpec& outputs = site->outputs;
    site->readings.resize(outputs.days.size());
    for (const std::size_t i : site->surveys) {
      const Survey& survey = observations.surveys[i];
      site->readings[position_of(outputs.days, std::max(evening_of(survey), 0))].push_back(
          {i, survey.age ? std::optional(position_of(outputs.ages, *survey.age)) : std::nullopt});
    }
  }
}

Predictor::Predictor(Predictor&&) noexcept = default;
Predictor::~Predictor() = default;

std::vector<double> Predictor::conversions(Values values) {
  std::vector<double> predicted(observations_.surveys.size());
  for (const std::unique_ptr<Site>& site : sites_) {
    prepare(*site, values);
    const std::vector<double> chances = site->cases().conversion_chances();
    for (const std::size_t i : site->surveys) {
      const Survey& survey = observations_.surveys[i];
      double escaped = 1;
      for (int day = survey.day - survey.days_followed; day < survey.day; ++day)
        escaped *= 1 - chances[static_cast<std::size_t>(day)];
      predicted[i] = 1 - escaped;
    }
  }
  return predicted;
}

std::vector<double> Predictor::shares(Values values) {
  if (observations_.are_conversions()) return conversions(values);
  std::vector<double> predicted(observations_.surveys.size());
  for (const std::unique_ptr<Site>& site : sites_) {
    prepare(*site, values);
    const std::vector<double> means =
        mean_prevalences(*site->system, site->outputs, site->readings, predicted.size(),
                         {site->scenario.seed}, site->scenario.replicates, stop_);
    for (const std::size_t i : site->surveys) predicted[i] = std::fmax(means[i], 0);
  }
  return predicted;
}

std::vector<double> Predictor::expected_counts(Values values, std::span<const CaseCount> counts) {
  Site& site = *sites_[0];
  prepare(site, values);
  const Counting counting = counting_of(site.scenario, values);
  std::vector<double> expected = site.cases().expected_cases(counts, counting);
  for (double& cases : expected) cases *= counting.reporting;
  return expected;
}

std::vector<std::vector<CaseCount>> Predictor::outbreaks(Values values) {
  Site& site = *sites_[0];
  std::vector<CaseCount> none = observations_.counts;
  for (CaseCount& count : none) count.cases = 0;
  std::vector all(site.scenario.replicates, none);
  const double population = site.scenario.top.get(values, keys::population);
  prepare(site, values);
  Listener listener([&](const Readings& readings) {
    const int day = site.outputs.days[readings.snapshot];
    const auto count = std::ranges::lower_bound(none, day, {}, &CaseCount::last);
    for (std::size_t i = 0; count != none.end() && count->last == day && i < readings.runs.size();
         ++i) {
      const double incidence = readings.values[OutputSpec::incidence * readings.stride + i];
      all[static_cast<std::size_t>(readings.runs[i])].begin()[count - none.begin()].cases =
          std::round(incidence * population * site.outputs.interval(readings.snapshot));
    }
  });
  OutcomeTable outcomes(site.outputs);
  outcomes.resize(all.size());
  site.system->run({{site.scenario.seed}, all.size(), outcomes, listener, stop_});
  const Counting counting = counting_of(site.scenario, values);
  for (std::size_t run = 0; run < all.size(); ++run) {
    Stream stream({site.scenario.seed, 0, run}, Purpose::selection);
    for (CaseCount& count : all[run]) count.cases = draw_count(count.cases, counting, stream);
  }
  return all;
}

int Predictor::incubation_interval() const { return sites_[0]->cases().incubation_interval(); }

}  // namespace fadeout
