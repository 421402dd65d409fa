#include "methods/fit/fit.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>

#include "design/design.hpp"
#include "methods/fit/likelihood.hpp"

namespace fadeout {
namespace {

constexpr double rise_95 = normal_975 * normal_975;

/// Keys that only the grid or the uncertainty gives a value take their first.
std::vector<double> base_values(const Scenario& scenario, std::vector<std::string>& notes) {
  std::vector<double> first;
  Design(scenario).fill(0, 0, first);
  std::vector<double> base = scenario.values;
  for (std::size_t slot = 0; slot < base.size(); ++slot) {
    if (is_set(base[slot]) || !is_set(first[slot])) continue;
    base[slot] = first[slot];
    notes.push_back(
        fmt::format("The fit takes {} = {}, the first value that the scenario gives it.",
                    scenario.slots[slot].key, number_text(base[slot])));
  }
  return base;
}

void check_observations(const Scenario& scenario, const FitRequest& request,
                        const Observations& observations) {
  const int last = observations.counts.empty() ? observations.surveys.back().day
                                               : observations.counts.back().last;
  if (last > scenario.days) {
    reject(observations.counts.empty() ? observations.surveys.back().where
                                       : Where{request.observations.string()},
           "day {} is after the scenario's last day, {}; raise `days`", last, scenario.days);
  }
  if (request.chi_square && !observations.counts.empty()) {
    reject(request.where,
           "objective = \"chi_square\" is for surveys, and this table has case counts");
  }
}

class Fitter {
 public:
  Fitter(const Scenario& scenario, const FitRequest& request, int threads, Fit& fit)
      : scenario_(scenario),
        fit_(fit),
        threads_(threads),
        likelihood_(scenario, request, base_values(scenario, fit.notes), fit.observations, threads),
        scales_(likelihood_.scales()) {}

  void run(std::size_t draws, const Notify& notify) {
    if (likelihood_.is_simulated()) {
      notify(
          fmt::format("each trial of this fit takes {} stochastic runs, so it may need minutes; "
                      "fewer `replicates` or --samples 0 shorten it",
                      likelihood_.replicates()));
    }
    find_best();
    if (!fit_.observations.counts.empty()) calibrate();
    // A profile can come upon a lower minimum than the search did.
    for (int attempt = 0; attempt < 4; ++attempt) {
      const Trial lowest = walk_profiles();
      if (lowest.deviance > best_.deviance - 0.01 || attempt == 3) break;
      best_ = descend(deviance_, lowest);
    }
    settle();
    fit_.deviance = std::max(settled_.deviance, 0.0);
    fit_.predicted = likelihood_.predict(settled_.at);
    for (std::size_t key = 0; key < scales_.size(); ++key) estimate(key);
    if (fit_.observations.counts.empty()) {
      judge_surveys();
    } else {
      judge_outbreak();
    }
    sample(draws);
  }

 private:
  [[nodiscard]] const std::string& name(std::size_t key) const {
    return scenario_.slots[scales_[key].key.slot].key;
  }

  void find_best() {
    Point guess;
    for (const KeyScale& scale : scales_) {
      const double given = scenario_.values[scale.key.slot];
      const double value =
          is_set(given) ? given : scenario_.slots[scale.key.slot].parameter->fallback;
      guess.push_back(is_set(value) ? scale.unit(value) : 0.5);
    }
    best_ = minimise(deviance_, guess, scenario_.seed, threads_);
    try {
      static_cast<void>(likelihood_.predict(best_.at));
    } catch (const InputError& error) {
      throw InputError(error.what() +
                       std::string("\n  the fit, which runs the deterministic kernel, "
                                   "found no values within the bounds that the model takes"));
    }
  }

  [[nodiscard]] Point rounded(Point at) const {
    for (std::size_t key = 0; key < at.size(); ++key) {
      if (scales_[key].whole) at[key] = scales_[key].unit(std::round(scales_[key].value(at[key])));
    }
    return at;
  }

  /// Rounds the whole keys, and fits the others to those.
  void settle() {
    std::vector<std::size_t> whole;
    for (std::size_t key = 0; key < scales_.size(); ++key) {
      if (scales_[key].whole) whole.push_back(key);
    }
    const Point start = rounded(best_.at);
    settled_ = whole.empty() ? best_ : descend(deviance_, {start, deviance_(start)}, whole);
  }

  /// The counts hide some chance: who recovers when, and generations within one count. So outbreaks
  /// are simulated at the estimate and fitted again, and the deviance is scaled until 95% of their
  /// likelihood ratios pass.
  void calibrate() {
    const std::vector<std::vector<CaseCount>> outbreaks = likelihood_.outbreaks(best_.at, 400);
    if (outbreaks.size() < 20) return;
    std::vector<double> ratios(outbreaks.size());
    in_parallel(outbreaks.size(), threads_, [&](std::size_t i) {
      const Deviance own = [&](const Point& at) { return likelihood_.deviance(at, outbreaks[i]); };
      const Trial truth{best_.at, own(best_.at)};
      ratios[i] = truth.deviance - descend(own, truth, {}, 1e-3).deviance;
    });
    std::ranges::sort(ratios);
    const boost::math::chi_squared usual(static_cast<double>(scales_.size()));
    dispersion_ = std::max(ratios[ratios.size() * 95 / 100] / quantile(usual, 0.95), 1.0);
  }

  Trial walk_profiles() {
    paths_.resize(2 * scales_.size());
    in_parallel(paths_.size(), threads_, [&](std::size_t i) {
      paths_[i] = profile(deviance_, best_, i / 2, i % 2 == 1, rise_95 * dispersion_);
    });
    Trial lowest = best_;
    for (const std::vector<Trial>& path : paths_) {
      lowest = std::ranges::min(lowest, std::ranges::min(path, {}, &Trial::deviance), {},
                                &Trial::deviance);
    }
    return lowest;
  }

  [[nodiscard]] double end(std::size_t key, bool upper) const {
    return paths_[2 * key + (upper ? 1 : 0)].back().at[key];
  }

  void estimate(std::size_t key) {
    constexpr double edge = 1e-6;
    const KeyScale& scale = scales_[key];
    const double value = likelihood_.values(settled_.at)[scale.key.slot];
    Interval interval{value, scale.value(end(key, false)), scale.value(end(key, true))};
    if (scale.whole)
      interval = {value, std::ceil(interval.low - edge), std::floor(interval.high + edge)};
    interval = {value, std::min(interval.low, value), std::max(interval.high, value)};
    const bool on_bound = settled_.at[key] < edge || settled_.at[key] > 1 - edge;
    fit_.estimates.push_back({name(key), interval, on_bound});
    fit_.scenario.values[scale.key.slot] = value;

    const bool open_low = end(key, false) < edge;
    const bool open_high = end(key, true) > 1 - edge;
    if (open_low && open_high) {
      note("The data do not narrow {} down: its interval runs from bound to bound.", name(key));
    } else if (on_bound) {
      note("The estimate of {} sits on its {} bound; the best value may lie beyond.", name(key),
           settled_.at[key] < edge ? "lower" : "upper");
    } else if (open_low || open_high) {
      note("The interval of {} is cut off by its {} bound.", name(key),
           open_low ? "lower" : "upper");
    }
    look_for_ridge(key, false);
    look_for_ridge(key, true);
  }

  /// If the other keys make up for all but a fiftieth of what a move costs, two are confounded.
  void look_for_ridge(std::size_t key, bool upper) {
    const Trial& far = paths_[2 * key + (upper ? 1 : 0)].back();
    Point alone = best_.at;
    alone[key] = far.at[key];
    const double cost = deviance_(alone);
    const double rise = std::max(far.deviance - best_.deviance, rise_95 * dispersion_ / 50);
    if (cost >= impossible || cost - best_.deviance < 50 * rise) return;
    std::size_t partner = key;
    double most = 0;
    for (std::size_t other = 0; other < scales_.size(); ++other) {
      Point without = far.at;
      without[other] = best_.at[other];
      const double loss = other == key ? 0 : deviance_(without);
      if (loss > most) partner = other;
      most = std::max(most, loss);
    }
    if (partner == key) return;
    note(
        "The data cannot tell {} and {} apart: a change in one is made up by the other. Fix one, "
        "or add other kinds of observation.",
        name(std::min(key, partner)), name(std::max(key, partner)));
  }

  void judge_surveys() {
    const std::vector<Survey>& surveys = fit_.observations.surveys;
    fit_.chi_square = chapter_chi_square(surveys, fit_.predicted);
    fit_.degrees_of_freedom =
        std::max(static_cast<double>(surveys.size()) - static_cast<double>(scales_.size()), 0.0);
    if (!is_set(surveys[0].examined)) {
      note(
          "The table does not say how many were examined, so the intervals assume {} in each "
          "survey.",
          nominal_examined);
    }
    if (likelihood_.is_simulated()) {
      note(
          "The deterministic kernel cannot represent this scenario, so the fit is to the mean of "
          "{} "
          "stochastic runs, and is approximate.",
          likelihood_.replicates());
    }
    if (chance_of(fit_.deviance) < 0.001) {
      note(
          "The model misses the surveys by more than sampling explains (deviance {:.1f} on {} "
          "degrees "
          "of freedom), so the intervals are too narrow.",
          fit_.deviance, fit_.degrees_of_freedom);
    }
  }

  /// Macdonald, Cuellar and Foll's check. No secondary case can fall in the first interval.
  void judge_outbreak() {
    const int length = std::max(likelihood_.incubation_interval(), 1);
    const std::vector<CaseCount>& counts = fit_.observations.counts;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (i == 0 || (counts[i].last - 1) / length > (counts[i - 1].last - 1) / length) {
        fit_.generations.push_back({{counts[i].after, 0, 0}, 0});
      }
      Generation& generation = fit_.generations.back();
      generation.observed.last = counts[i].last;
      generation.observed.cases += counts[i].cases;
      generation.expected += fit_.predicted[i];
      if (counts[i].cases > 0 && fit_.predicted[i] < 1e-9) {
        note("Some cases come sooner than the model allows; check the incubation and the start.");
      }
    }
    fit_.degrees_of_freedom = -static_cast<double>(scales_.size());
    for (const auto& [observed, expected] : fit_.generations) {
      if (observed.last <= length || expected < 1e-9) continue;
      fit_.chi_square += (observed.cases - expected) * (observed.cases - expected) / expected;
      ++fit_.degrees_of_freedom;
    }
    fit_.p_value = chance_of(fit_.chi_square);
    if (fit_.p_value < 0.01) note("The counts depart from the model by more than chance explains.");
  }

  [[nodiscard]] double chance_of(double chi_square) const {
    if (fit_.degrees_of_freedom < 1) return unset;
    return cdf(
        complement(boost::math::chi_squared(fit_.degrees_of_freedom), std::max(chi_square, 0.0)));
  }

  void sample(std::size_t count) {
    if (count == 0) return;
    std::vector<Trial> known;
    for (const std::vector<Trial>& path : paths_) {
      for (const Trial& trial : path) {
        const double rise = (trial.deviance - best_.deviance) / dispersion_;
        if (rise < 1.5 * rise_95) known.push_back(trial);
      }
    }
    const Deviance scaled = [&](const Point& at) { return deviance_(rounded(at)) / dispersion_; };
    for (Trial& trial : known) trial.deviance = scaled(trial.at);
    for (const Point& at : draw(scaled, known, count, scenario_.seed, threads_)) {
      const std::vector<double> values = likelihood_.values(at);
      std::vector<double>& row = fit_.draws.emplace_back();
      for (const KeyScale& scale : scales_) row.push_back(values[scale.key.slot]);
    }
  }

  template <class... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) {
    const std::string text = fmt::format(format, std::forward<Args>(args)...);
    if (std::ranges::count(fit_.notes, text) == 0) fit_.notes.push_back(text);
  }

  const Scenario& scenario_;
  Fit& fit_;
  int threads_;
  Likelihood likelihood_;
  const std::vector<KeyScale>& scales_;
  Deviance deviance_ = [this](const Point& at) { return likelihood_.deviance(at); };
  Trial best_;  // with whole keys free to lie between their values
  Trial settled_;
  double dispersion_ = 1;
  std::vector<std::vector<Trial>> paths_;  // by key, down and then up
};

}  // namespace

Fit fit(const Scenario& scenario, std::size_t draws, int threads, const Notify& notify) {
  if (!scenario.fit || scenario.fit->keys.empty()) {
    reject({scenario.source},
           "there is nothing to fit; add [fit] with observations, and [fit.parameters]");
  }
  const FitRequest& request = *scenario.fit;
  Fit result{scenario,
             {},
             read_observations(request.observations, scenario.start_date, request.date_order)};
  check_observations(scenario, request, result.observations);
  result.notes = result.observations.notes;
  Fitter(scenario, request, threads, result).run(draws, notify);
  return result;
}

}  // namespace fadeout
