#include "analysis/worth_knowing.hpp"

#include <algorithm>

#include "analysis/headline.hpp"
#include "analysis/outcome_reader.hpp"
#include "analysis/phrases.hpp"
#include "results/point_labels.hpp"
#include "stats/information.hpp"

namespace fadeout {
namespace {

Quantity deciding_quantity(const StoredStudy& study) {
  return study.outcome(study.defined_outcome(deciding_outcome(study)).value());
}

/// Reads by how much each strategy beats another, so that more is always better.
class Advantages {
 public:
  explicit Advantages(const StoredStudy& study)
      : layout_(study.layout),
        reader_(study, deciding_outcome(study)),
        means_(study.estimates(study.defined_outcome(deciding_outcome(study)).value())) {
    const Scale scale = deciding_quantity(study).scale;
    sign_ = scale == Scale::probability || scale == Scale::gain ? 1 : -1;
  }

  /// Returns the strategy with the best mean over some districts, each given by its first point.
  [[nodiscard]] std::size_t best_for(std::span<const std::size_t> points) const {
    std::vector<double> sums(layout_.strategies());
    for (const std::size_t point : points) {
      for (std::size_t i = 0; i < sums.size(); ++i)
        sums[i] += sign_ * means_[layout_.under(i, point)].value;
    }
    return static_cast<std::size_t>(std::ranges::max_element(sums) - sums.begin());
  }

  /// Returns each strategy's advantage over that one, summed over those districts.
  std::vector<Response> over_best(std::span<const std::size_t> points) {
    const std::size_t best = best_for(points);
    std::vector<Response> sums(layout_.strategies());
    for (const std::size_t point : points) {
      for (std::size_t i = 0; i < sums.size(); ++i)
        add_response(sums[i],
                     reader_.difference(layout_.under(i, point), layout_.under(best, point)),
                     sign_);
    }
    return sums;
  }

 private:
  const Points& layout_;
  SampleReader reader_;
  std::vector<Interval> means_;
  double sign_;
};

Benefits benefits_of(std::span<const Response> advantages) {
  Benefits benefits(advantages.size());
  std::ranges::transform(advantages, benefits.begin(), without_noise);
  return benefits;
}

/// Leaves out the samples of a Sobol block or a Morris trajectory that repeat the values of others.
std::vector<double> in_distinct_samples(const Scenario& scenario, std::span<const double> values) {
  const std::size_t cluster = cluster_size(scenario);
  std::vector<double> distinct;
  for (std::size_t first = 0; first < values.size(); first += cluster) {
    distinct.push_back(values[first]);
    if (scenario.uncertainty.sampling == Sampling::sobol) distinct.push_back(values[first + 1]);
  }
  return distinct;
}

}  // namespace

bool has_uncertain_choice(const StoredStudy& study) {
  return study.samples > 1 && study.layout.strategies() > 1;
}

std::vector<double> chances_by_point(const StoredStudy& study) {
  Advantages advantages(study);
  std::vector<double> chances(study.points);
  for (std::size_t first = 0; first < study.points; ++first) {
    if (study.layout.strategy_of(first) > 0) continue;
    for (std::size_t i = 0; const double chance :
                            chances_of_being_best(benefits_of(advantages.over_best({&first, 1}))))
      chances[study.layout.under(i++, first)] = chance;
  }
  return chances;
}

WorthKnowing::WorthKnowing(const StoredStudy& study, std::size_t grid_point) {
  const Scenario& scenario = study.scenario;
  const std::vector<std::string> keys = study.uncertain_keys();
  std::vector<ConditionalMean> fits;
  for (const Factor& factor : grouped_factors(scenario)) {
    std::vector<std::vector<double>> draws;
    draws.reserve(factor.keys.size());
    for (const std::size_t key : factor.keys)
      draws.push_back(in_distinct_samples(scenario, study.file.numbers(keys[key])));
    fits.emplace_back(draws);
    partial.emplace_back(factor.name, 0);
  }
  std::vector<std::size_t> districts;
  for (std::size_t point = grid_point; point < study.points;
       point += study.points / study.layout.rows())
    districts.push_back(point);
  // A chance or a prevalence is a mean over the districts, and any other outcome a sum.
  const Scale scale = deciding_quantity(study).scale;
  const double weight = scale == Scale::probability || scale == Scale::share
                            ? 1 / static_cast<double>(districts.size())
                            : 1;
  Advantages advantages(study);
  chances = chances_of_being_best(benefits_of(advantages.over_best(districts)));
  for (const std::size_t district : districts) {
    const std::vector<Response> own = advantages.over_best({&district, 1});
    const double whole = value_of_knowing(benefits_of(own));
    perfect += weight * whole;
    for (std::size_t factor = 0; whole > 0 && factor < fits.size(); ++factor) {
      Benefits expected;
      for (const Response& strategy : own)
        expected.push_back(fits[factor].of(in_distinct_samples(scenario, strategy.mean)));
      partial[factor].second += weight * std::min(value_of_knowing(expected), whole);
    }
  }
  std::ranges::stable_sort(partial, std::greater{}, [](const auto& one) { return one.second; });
}

std::vector<std::string> WorthKnowing::in_words(const StoredStudy& study,
                                                std::size_t strategy) const {
  const Quantity outcome = deciding_quantity(study);
  const bool has_districts = study.layout.rows() > 1;
  // With one replicate, each sample's chance is 0 or 1.
  if (outcome.scale == Scale::probability && study.file.numbers("replicates_run", 0, 1)[0] == 1)
    return {};
  const auto spelt = [&](double value) {
    if (outcome.scale == Scale::gain) return money_of(study.scenario)(value, 2);
    if (outcome.scale == Scale::probability || outcome.scale == Scale::share)
      return rough_amount(100 * value, 2) + " percentage points";
    return rough_amount(value, 2) + (outcome.scale == Scale::real_years ? " DALYs" : " cases");
  };
  // Strategies that tie in a sample share its chance, although the chosen one is never beaten.
  if (perfect == 0 && !has_districts && chances[strategy] < 0.995)
    return {fmt::format("No strategy is better than '{}' in any sample, but some are as good.",
                        study.scenario.strategies[strategy].name)};
  const std::string opening = fmt::format(
      "'{}' is the best strategy{} in {} of the samples", study.scenario.strategies[strategy].name,
      has_districts ? " for all districts together" : "", percent_in_words(chances[strategy]));
  if (perfect == 0)
    return {opening + ", and no measurement of the uncertain keys would change the choice."};
  std::vector<std::string> lines{
      opening + '.',
      fmt::format("Knowing all the uncertain keys before choosing{} would be worth {}.",
                  has_districts ? " each district's strategy" : "", spelt(perfect))};
  if (partial.size() > 1) {
    lines.push_back(partial[0].second > 0
                        ? fmt::format("Most worth measuring is {}, which alone would be worth {}.",
                                      partial[0].first, spelt(partial[0].second))
                        : "No one key alone is likely to change the choice.");
  }
  return lines;
}

void write_information(TableWriter& out, const StoredStudy& study, Shape shape,
                       std::optional<std::size_t> grid_point) {
  if (!has_uncertain_choice(study))
    reject({study.file.path()},
           "the value of information needs several strategies, and [uncertainty]");
  const Scenario& scenario = study.scenario;
  std::vector<Column> columns;
  columns.reserve(scenario.grid.size());
  for (const Axis& axis : scenario.grid) columns.emplace_back(scenario.slots[axis.slot].key);
  columns.insert(columns.end(), {{"factor", "key"},
                                 {"measure", "-"},
                                 {"outcome", "-"},
                                 {"value", "worth"},
                                 {"share", "share of all"}});
  out.begin({"information", columns,
             fmt::format("What knowing a key before choosing is worth, in {}:",
                         deciding_quantity(study).label),
             shape});
  for (std::size_t point = 0; point < study.layout.grid_size(); ++point) {
    if (grid_point.value_or(point) != point) continue;
    const WorthKnowing worth(study, point);
    const auto add = [&](const std::string& factor, const std::string& measure, double value) {
      std::vector<Cell> row;
      row.reserve(scenario.grid.size());
      for (const Axis& axis : scenario.grid)
        row.push_back(key_cell(scenario, study.layout, point, axis.slot));
      row.insert(row.end(),
                 {factor, measure, deciding_outcome(study), value, value / worth.perfect});
      out.row(row);
    };
    add("all keys", "evpi", worth.perfect);
    for (const auto& [factor, value] : worth.partial) add(factor, "evppi", value);
  }
}

}  // namespace fadeout
