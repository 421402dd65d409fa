#include "analysis/stored_study.hpp"

#include <algorithm>
#include <map>

#include "results/cursor.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

template <class Varied>
std::vector<std::string> keys_of(const Scenario& scenario, const Varied& varied) {
  std::vector<std::string> keys;
  keys.reserve(varied.size());
  for (const auto& one : varied) keys.push_back(scenario.slots[one.slot].key);
  return keys;
}

/// Pairs the units that stand `stride` apart from point to point, after averaging each `cluster`.
struct Pairing {
  Cursor first;
  Cursor other;
  std::uint64_t offset;
  std::uint64_t stride;

  template <class Visit>
  void each(std::size_t point, std::uint64_t count, const Visit& visit) {
    for (std::uint64_t i = offset; i < offset + count; ++i)
      visit(first[i], other[point * stride + i]);
  }

  Interval mean_difference(std::size_t point, std::uint64_t count, std::size_t cluster) {
    RunningMean clusters;
    RunningMean within;
    each(point, count, [&](double a, double b) {
      within.add(b - a);
      if (within.count() == static_cast<double>(cluster))
        clusters.add(std::exchange(within, {}).mean());
    });
    return clusters.interval();
  }

  Interval fadeout_difference(std::size_t point, std::uint64_t count) {
    double gained = 0;
    double lost = 0;
    each(point, count, [&](double a, double b) {
      gained += a < 0 && b >= 0 ? 1 : 0;
      lost += a >= 0 && b < 0 ? 1 : 0;
    });
    return paired_shares(gained, lost, static_cast<double>(count));
  }
};

std::string at_points(std::size_t count, std::size_t points) {
  if (points == 1) return "";
  return count == points ? " at every point" : fmt::format(" at {} of {} points", count, points);
}

void advise_on_meaning(const StoredStudy& study, std::vector<std::string>& advice) {
  const Scenario& scenario = study.scenario;
  if (scenario.kernel == Kernel::deterministic) return;
  if (std::ranges::count(scenario.interventions, "importation", &Intervention::type) > 0) {
    advice.emplace_back(
        "With importation, fade-out is a run's first day without infection, which may return; see "
        "the final prevalence.");
  }
  const auto is_unanimous = [](const Interval& fadeout) {
    return fadeout.value == 0 || fadeout.value == 1;
  };
  if (study.samples > 1 &&
      std::ranges::any_of(study.intervals("fadeout_probability"), is_unanimous)) {
    advice.emplace_back(
        "Where all runs agree, the interval is wide because a sample not yet drawn might differ; "
        "more samples narrow it, and more replicates do not.");
  }
}

void advise_on_zeros(const StoredStudy& study, std::vector<std::string>& advice) {
  std::size_t zeros = 0;
  double bound = 0;
  for (const Interval& fadeout : study.intervals("fadeout_probability")) {
    if (fadeout.value != 0) continue;
    ++zeros;
    bound = std::max(bound, fadeout.high);
  }
  if (zeros == 0) return;
  const std::string where = replaced(at_points(zeros, study.points), "every", "any");
  advice.push_back(
      study.scenario.estimator.splitting
          ? fmt::format("No particle reached fade-out{}. It may be impossible by the last day; if "
                        "not, raise estimator.particles.",
                        where)
          : fmt::format("No run faded out{}, so the probability is below {:.2g} (95% upper bound). "
                        "To estimate it, use splitting: [estimator] method = \"splitting\".",
                        where, bound));
}

void advise_on_precision(const StoredStudy& study, std::vector<std::string>& advice) {
  const std::vector<double> flags = study.file.numbers("precision_reached");
  const auto capped = static_cast<std::size_t>(std::ranges::count(flags, 0));
  const std::string precision = number_text(study.scenario.estimator.precision);
  if (capped < study.points) {
    advice.push_back(fmt::format("The precision of {} was reached{}.", precision,
                                 at_points(study.points - capped, study.points)));
  }
  if (capped == 0) return;
  advice.push_back(
      fmt::format("The cap on replicates came before the precision of {}{}; raise {}.", precision,
                  at_points(capped, study.points),
                  study.samples > 1 ? "uncertainty.samples, or replicates" : "replicates"));
}

void advise_on_indices(const StoredStudy& study, std::vector<std::string>& advice) {
  const std::vector<double> verdicts = study.file.numbers("index_verdict");
  const std::size_t count = study.outcome_names.size();
  std::map<std::pair<std::size_t, Verdict>, std::size_t> points;
  for (std::size_t i = 0; i < verdicts.size(); ++i) ++points[{i % count, verdict_of(verdicts[i])}];
  for (const auto& [finding, number] : points) {
    const auto [outcome, verdict] = finding;
    if (verdict == Verdict::sound || verdict == Verdict::undefined) continue;
    advice.push_back(fmt::format("Sensitivity of {}{}: {}.", study.outcome_names[outcome],
                                 at_points(number, study.points), explanation(verdict)));
  }
}

}  // namespace

StoredStudy::StoredStudy(const std::filesystem::path& path)
    : file(Hdf5Reader::results(path)),
      scenario(parse_scenario(file.attribute("scenario"), path, model_schemas())),
      points(file.numbers("point").size()),
      samples(file.numbers("sample").size()),
      outcome_names(file.texts("outcome")) {
  if (points == 0 || samples == 0 || outcome_names.empty()) {
    reject({path.string()}, "the file is damaged: it has no points");
  }
}

std::vector<std::string> StoredStudy::grid_keys() const { return keys_of(scenario, scenario.grid); }

std::vector<std::string> StoredStudy::uncertain_keys() const {
  return keys_of(scenario, scenario.uncertainty.factors);
}

std::vector<Interval> StoredStudy::intervals(const std::string& name) const {
  Cursor value(file, name);
  Cursor low(file, name + "_low");
  Cursor high(file, name + "_high");
  std::vector<Interval> all;
  all.reserve(points);
  for (std::size_t point = 0; point < points; ++point)
    all.push_back({value[point], low[point], high[point]});
  return all;
}

std::vector<double> StoredStudy::values_at(std::size_t point) const {
  std::vector<double> values = scenario.values;
  for (const Axis& axis : scenario.grid) {
    values[axis.slot] = file.numbers(scenario.slots[axis.slot].key, point, 1)[0];
  }
  for (const Factor& factor : scenario.uncertainty.factors) {
    values[factor.slot] = file.numbers(scenario.slots[factor.slot].key, 0, 1)[0];
  }
  return values;
}

std::vector<Interval> StoredStudy::differences(std::size_t outcome) const {
  const bool fadeout = outcome == outcomes::fadeout_probability;
  const bool sampled = samples > 1;
  const std::string source = sampled   ? "sample_mean"
                             : fadeout ? "fadeout_day"
                                       : outcome_names[outcome];
  // Every point is paired with the first, whose values are read only once if they fit in 32 MB.
  const std::uint64_t first_window =
      std::clamp<std::uint64_t>(sampled ? samples : file.length("replicate"), 1, 1 << 22);
  Pairing pairing{{file, source, first_window},
                  {file, source},
                  sampled ? outcome * samples : 0,
                  sampled ? outcome_names.size() * samples : file.length("replicate")};
  const std::size_t cluster = cluster_size(scenario.uncertainty.method, uncertain_keys().size());
  const std::vector<Interval> probabilities = intervals("fadeout_probability");
  const bool paired = file.has(source);
  Cursor replicates(file, "replicates_run");
  Cursor means(file, "outcome_mean");
  const double first_mean = means[outcome];
  const double first_replicates = replicates[0];

  std::vector<Interval> all(points);
  for (std::size_t point = 1; point < points && is_set(first_mean); ++point) {
    const auto count = static_cast<std::uint64_t>(std::min(first_replicates, replicates[point]));
    if (sampled) {
      all[point] = pairing.mean_difference(point, samples, cluster);
    } else if (paired) {
      all[point] = fadeout ? pairing.fadeout_difference(point, count)
                           : pairing.mean_difference(point, count, 1);
    } else {
      all[point] = fadeout ? unpaired_difference(probabilities[0], probabilities[point])
                           : Interval{means[point * outcome_names.size() + outcome] - first_mean};
    }
  }
  return all;
}

std::vector<std::string> StoredStudy::advice() const {
  std::vector<std::string> advice;
  advise_on_zeros(*this, advice);
  advise_on_meaning(*this, advice);
  if (file.has("precision_reached")) advise_on_precision(*this, advice);
  if (file.has("index_verdict")) advise_on_indices(*this, advice);
  return advice;
}

Verdict verdict_of(double code) {
  return code >= 0 && code < verdict_names.size() ? static_cast<Verdict>(code) : Verdict::undefined;
}

std::string explanation(Verdict verdict) {
  switch (verdict) {
    case Verdict::sound: return "";
    case Verdict::noisy:
      return fmt::format(
          "over {:g}% of the variance is Monte Carlo noise; more replicates are needed",
          100 * max_noise);
    case Verdict::noise_unknown:
      return "one replicate cannot show the Monte Carlo noise, which inflates the indices; more "
             "replicates are needed";
    case Verdict::all_noise:
      return "no indices, because the samples differ by little but Monte Carlo noise; more "
             "replicates "
             "are needed";
    case Verdict::constant: return "no indices, because the outcome is constant up to rounding";
    case Verdict::too_few: return "no indices, because there are too few samples for so many keys";
    default: return "no indices, because the deterministic kernel never fades out";
  }
}

}  // namespace fadeout
