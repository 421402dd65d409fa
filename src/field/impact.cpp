#include "field/impact.hpp"

#include <algorithm>

#include "design/design.hpp"
#include "models/registry.hpp"
#include "simulation/timeline.hpp"
#include "stats/histogram.hpp"

namespace fadeout {
namespace {

/// Returns the spread of a figure over `runs`, which come in independent clusters of equal size.
template <class Figure>
Spread spread_of(std::span<const double> runs, std::size_t cluster, const Figure& figure) {
  std::vector<double> values(runs.size());
  std::ranges::transform(runs, values.begin(), figure);
  RunningMean clusters;
  for (std::size_t first = 0; first < values.size(); first += cluster) {
    clusters.add(mean_of(std::span(values).subspan(first, cluster)).mean());
  }
  const auto at = [&](std::uint64_t position) {
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(position));
    return values[position];
  };
  return {clusters.interval(), interpolated_quantile(values.size(), 0.025, at),
          interpolated_quantile(values.size(), 0.975, at)};
}

Success with_cut(Success success, double cut, const AgeBand& band) {
  success.fever_cut = success.infection_cut = std::max(cut, min_cut(band));
  return success;
}

template <class Rate>
double by_population(std::span<const AgeBand> bands, const Rate& rate) {
  double deaths = 0;
  double people = 0;
  for (const AgeBand& band : bands) {
    deaths += band.population * rate(band);
    people += band.population;
  }
  return deaths / people;
}

}  // namespace

double crude_death_rate(std::span<const AgeBand> bands, const Success& success) {
  return by_population(bands, [&](const AgeBand& band) { return death_rate(band, success); });
}

ImpactReader::ImpactReader(const StoredStudy& study, std::span<const AgeBand> bands,
                           const Success& cures, double baseline)
    : study_(study),
      file_(study.file),
      scenario_(study.scenario),
      bands_(bands),
      cures_(cures),
      baseline_(baseline) {
  if (!file_.has("final_prevalence")) {
    reject({file_.path()},
           "mortality needs each replicate's final prevalence; run the scenario with "
           "output.replicates = true, and without splitting");
  }
  for (const UncertainKey& uncertain : scenario_.uncertainty.keys) {
    draws_.push_back(file_.numbers(scenario_.slots[uncertain.slot].key, 0, study.samples));
  }
}

std::vector<double> ImpactReader::successes(std::size_t point) const {
  const std::unique_ptr<System> system = model_of(scenario_).make_system(scenario_, study_.outputs);
  std::vector<double> values = study_.values_at(point);
  const std::size_t samples = file_.length("sample");
  const std::size_t length = file_.length("replicate");
  const auto replicates = static_cast<std::size_t>(
      std::clamp(file_.numbers("replicates_run", point, 1)[0], 1.0, static_cast<double>(length)));
  const bool is_by_place = scenario_.calibrates_each_place();
  std::vector<double> all;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    for (std::size_t key = 0; key < draws_.size(); ++key) {
      values[scenario_.uncertainty.keys[key].slot] = draws_[key][sample];
    }
    if (scenario_.calibrates())
      values[scenario_.transmission.first_slot] =
          file_.numbers("transmission_factor", point * samples + sample, 1)[0];
    for (std::size_t place = 0, places = scenario_.places.size(); is_by_place && place < places;
         ++place) {
      values[scenario_.places[place].slot_for(scenario_.transmission.first_slot)] = file_.numbers(
          "transmission_factor_by_place", (point * samples + sample) * places + place, 1)[0];
    }
    const auto of_runs = [&](std::string_view outcome) {
      return file_.numbers(std::string(outcome), (point * samples + sample) * length, replicates);
    };
    double before = baseline_;
    if (!is_set(before)) {
      system->prepare(values);
      // After a burn-in the start is long past, and only the runs know their day 0.
      before = is_set(system->baseline_prevalence())
                   ? system->starting_prevalence()
                   : mean_of(of_runs(quantities::starting_prevalence.name)).mean();
    }
    if (before < 1e-9) {
      reject({file_.path()},
             "point {}, sample {} starts without infection, so 1 - P'/P is not defined; "
             "give P with --baseline",
             point, sample);
    }
    for (const double after : of_runs("final_prevalence")) all.push_back(1 - after / before);
  }
  return all;
}

bool ImpactReader::mixes_seasons(Values values) const {
  const int cycle = Timeline(scenario_).cycle_days(values, 1);
  const int offset = scenario_.days % cycle;
  // A difference of half a month in a year is tolerated, which also allows for leap days.
  return !is_set(baseline_) && 24 * std::min(offset, cycle - offset) > cycle;
}

Impact ImpactReader::at(std::size_t point) const {
  const std::vector<double> runs = successes(point);
  const std::size_t cluster =
      draws_.empty() ? 1 : runs.size() / draws_[0].size() * cluster_size(scenario_);
  const auto rate = [&](const AgeBand& band, double cut) {
    return death_rate(band, with_cut(cures_, cut, band));
  };
  Impact impact{spread_of(runs, cluster, std::identity{})};
  for (const AgeBand& band : bands_) {
    impact.death_rates.push_back(
        spread_of(runs, cluster, [&](double cut) { return rate(band, cut); }));
  }
  if (is_set(crude_death_rate(bands_, {}))) {
    impact.death_rates.push_back(spread_of(runs, cluster, [&](double cut) {
      return by_population(bands_, [&](const AgeBand& band) { return rate(band, cut); });
    }));
  }
  return impact;
}

}  // namespace fadeout
