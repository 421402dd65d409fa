#include "methods/inference/observer.hpp"

#include "models/registry.hpp"
#include "scenario/burden.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

Scenario able_to_pause(Scenario scenario) {
  scenario.pauses = true;
  scenario.estimator = {};
  return scenario;
}

OutputSpec outputs_for(const Scenario& scenario,
                       std::span<const std::vector<Observation>> districts) {
  std::set<int> days{scenario.days};
  std::vector<AgeGroup> ages;
  for (const std::vector<Observation>& district : districts) {
    for (const Observation& one : district) {
      days.insert(one.evening());
      if (one.has_ages() && std::ranges::count(ages, one.ages) == 0) ages.push_back(one.ages);
    }
  }
  return {model_of(scenario), scenario, {days.begin(), days.end()}, ages};
}

}  // namespace

Observer::Observer(Scenario scenario, std::span<const std::vector<Observation>> districts,
                   const std::atomic<bool>& stop)
    : scenario_(able_to_pause(std::move(scenario))),
      outputs_(outputs_for(scenario_, districts)),
      system_(model_of(scenario_).make_system(scenario_, outputs_)),
      runs_(system_->make_runs(stop)),
      districts_(districts) {}

void Observer::choose_district(std::size_t district) {
  observations_ = districts_[district];
  readings_.clear();
  counts_.clear();
  std::vector<Probe> series;
  for (const Observation& one : observations_) {
    const auto ages = std::ranges::find(outputs_.ages, one.ages) - outputs_.ages.begin();
    Reading& own = readings_.emplace_back(
        Reading{{one.is_survey() ? Probe::Of::prevalence : Probe::Of::cases, one.place,
                 one.has_ages() ? static_cast<std::int32_t>(ages) : Probe::all, one.classes}});
    if (one.is_survey()) continue;
    own.series = static_cast<std::size_t>(std::ranges::find(series, own.probe) - series.begin());
    if (own.series == series.size()) series.push_back(own.probe);
    counts_.push_back(readings_.size() - 1);
  }
  series_ = series.size();
  std::ranges::stable_sort(counts_, {}, [&](std::size_t i) { return observations_[i].after; });
}

void Observer::prepare(std::size_t district, Values values) {
  if (observations_.data() != districts_[district].data()) choose_district(district);
  system_->prepare(values);
  counting_ = counting_of(scenario_, values);
  const double simulated = has_real_people(scenario_) ? total_population(scenario_, values) : 0;
  for (const std::size_t i : counts_) {
    readings_[i].factor = counting_.reporting;
    if (simulated == 0) continue;
    const int year = burden_year_of(scenario_, observations_[i].day);
    if (const auto real = real_people_in(scenario_, values, year))
      readings_[i].factor *= real->all / simulated;
  }
}

void Observer::start(const StreamKey& key, std::size_t count) {
  runs_->start(key, count);
  count_ = count;
  today_ = counted_until_ = 0;
  begun_ = 0;
  earlier_cases_.resize(series_ * count);
}

int Observer::begin_counts() {
  for (; begun_ < counts_.size(); ++begun_) {
    const Observation& count = observations_[counts_[begun_]];
    if (count.after > today_) return count.after;
    const Reading& own = readings_[counts_[begun_]];
    runs_->read(own.probe, earlier_cases(own.series));
    counted_until_ = std::max(counted_until_, count.day);
  }
  return Helm::no_turn;
}

void Observer::expect(std::size_t observation, std::span<double> values) {
  const Reading& own = readings_[observation];
  runs_->read(own.probe, values);
  if (own.probe.of != Probe::Of::cases) return;
  std::ranges::transform(values, earlier_cases(own.series), values.begin(),
                         [factor = own.factor](double all, double earlier) {
                           return factor * std::max(all - earlier, 0.0);
                         });
}

void Observer::reorder(std::span<const std::uint32_t> parents) {
  runs_->reorder(parents);
  for (std::size_t series = 0; counted_until_ > today_ && series < series_; ++series) {
    const std::span<double> cases = earlier_cases(series);
    for (std::size_t run = 0; run < count_; ++run) cases[run] = cases[parents[run]];
  }
}

}  // namespace fadeout
