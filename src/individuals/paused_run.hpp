// A run that can pause, be read and be copied.
#pragma once

#include "individuals/simulation.hpp"
#include "simulation/runs.hpp"

namespace fadeout::individuals {

template <Village V>
class PausedRun {
 public:
  /// The plan must outlive the run, and `stop` may be null.
  void start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop) {
    simulation_.start(plan, key, stop);
    simulation_.hold_first_rounds();
    bands_.assign(plan.places.size() * plan.ages.size(), {});
    // This survey takes the cases of the burn-in out of the way.
    surveyed_on_ = no_day;
    survey();
    for (BandCounts& band : bands_) band.treated = {};
  }

  [[nodiscard]] int day() const { return simulation_.day(); }
  void next_day() { simulation_.next_day(); }
  void reseed(const StreamKey& key) { simulation_.reseed(key); }
  void scale_transmission(const double* factor) { simulation_.scale_transmission(factor); }

  double read(const Probe& probe) {
    if (probe.of == Probe::Of::freedom) return simulation_.has_had_last_infection() ? 1 : 0;
    const Plan& plan = simulation_.plan();
    if (probe.ages != Probe::all) survey();
    double people = 0;
    double sum = 0;
    for (std::size_t place = 0; place < plan.places.size(); ++place) {
      if (!probe.covers(place)) continue;
      V& village = simulation_.villages()[place];
      const BandCounts* band =
          probe.ages == Probe::all
              ? nullptr
              : &bands_[place * plan.ages.size() + static_cast<std::size_t>(probe.ages)];
      if (probe.of == Probe::Of::cases) {
        sum += plan.places[place].conditions.reporting *
               probe.classes.sum_of(band != nullptr ? band->treated : village.totals.treated);
        continue;
      }
      people += band != nullptr ? band->people : plan.links.residents[place];
      sum += band != nullptr ? band->positive : village.positive();
    }
    return sum / std::max(people, 1.0);
  }

 private:
  void survey() {
    if (bands_.empty() || std::exchange(surveyed_on_, day()) == day()) return;
    for (BandCounts& band : bands_) band = {.treated = band.treated};
    const std::size_t count = simulation_.plan().ages.size();
    for (std::size_t place = 0; V & village : simulation_.villages())
      village.survey(std::span(bands_).subspan(count * place++, count));
  }

  Simulation<V> simulation_;
  // By place and band: the people of the latest survey, and the treated cases up to it.
  std::vector<BandCounts> bands_;
  int surveyed_on_ = no_day;
};

}  // namespace fadeout::individuals
