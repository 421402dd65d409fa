#include "analysis/allocation/allocation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "analysis/phrases.hpp"

namespace fadeout {
namespace {

const StoredStudy& allocatable(const StoredStudy* study) {
  if (const auto why = objection_to_allocating(*study)) reject({study->file.path()}, "{}", *why);
  return *study;
}

const Aim& aim_named(const StoredStudy& study, const std::string& name) {
  std::vector<std::string> names;
  for (const Aim& aim : aims) {
    const bool exists = study.defined_outcome(aim.outcome->name).has_value();
    if (exists && (name.empty() || name == aim.name)) return aim;
    if (name == aim.name) {
      reject({study.file.path()}, "this study has no {} to allocate by, because {}", name,
             aim.gain != nullptr ? "its model has no severe disease"
                                 : "the deterministic kernel never fades out");
    }
    names.emplace_back(aim.name);
  }
  throw InputError(fmt::format("unknown outcome '{}'; {}", name, suggest(name, names)));
}

/// Turns outcomes by point into gains over each district's first strategy.
void make_gains(std::span<CostAndEffect> options, const Aim& aim, std::size_t strategies) {
  for (std::size_t first = 0; first < options.size(); first += strategies) {
    const double baseline = options[first].effect;
    for (CostAndEffect& own : options.subspan(first, strategies))
      own.effect = aim.gain != nullptr ? baseline - own.effect : own.effect - baseline;
  }
}

std::vector<CostAndEffect> mean_options(const StoredStudy& study, const Aim& aim) {
  const std::vector<double> costs =
      study.file.numbers(std::string(quantities::total_cost.name), 0, study.points);
  const std::vector<double> outcomes =
      study.file.numbers(std::string(aim.outcome->name), 0, study.points);
  std::vector<CostAndEffect> options(study.points);
  for (std::size_t point = 0; point < study.points; ++point)
    options[point] = {costs[point], outcomes[point]};
  make_gains(options, aim, study.layout.strategies());
  return options;
}

/// The runs of every point, dealt into a few groups that share no random numbers: by replicate if
/// the file has those, and otherwise by sample.
class RunGroups {
 public:
  static constexpr std::size_t most = 8;

  RunGroups(const StoredStudy& study, const Aim& aim) {
    RunReader costs(study, quantities::total_cost.name);
    RunReader outcomes(study, aim.outcome->name);
    const auto replicates =
        static_cast<std::size_t>(std::ranges::min(study.file.numbers("replicates_run")));
    const std::size_t cluster = cluster_size(study.scenario);
    const bool by_replicate = costs.exists() && outcomes.exists() && replicates > 1;
    count = std::min(by_replicate ? replicates : study.samples / cluster, most);
    if (count < 2) return;
    sums_.resize(study.points * count);
    std::optional<SampleReader> sample_costs;
    std::optional<SampleReader> sample_outcomes;
    if (!by_replicate) {
      sample_costs.emplace(study, quantities::total_cost.name);
      sample_outcomes.emplace(study, aim.outcome->name);
    }
    for (std::size_t point = 0; point < study.points; ++point) {
      const std::vector<double> cost =
          sample_costs ? sample_costs->at(point).mean : costs.of(point);
      const std::vector<double> outcome =
          sample_outcomes ? sample_outcomes->at(point).mean : outcomes.of(point);
      const std::size_t each = cost.size() / study.samples;
      for (std::size_t run = 0; run < cost.size(); ++run) {
        Sum& sum = sums_[point * count + (by_replicate ? run % each : run / cluster) % count];
        sum = {sum.cost + cost[run], sum.outcome + outcome[run], sum.runs + 1};
      }
    }
  }

  std::size_t count;

  /// Returns the ways to halve the groups, as masks. They are the rows of a Hadamard matrix, so any
  /// two groups are apart about as often.
  [[nodiscard]] std::vector<unsigned> halves() const {
    std::vector<unsigned> masks;
    for (unsigned row = 1; count > 1 && row < std::bit_ceil(count); ++row) {
      unsigned& mask = masks.emplace_back(0);
      for (unsigned group = 0; group < count; ++group)
        mask |= static_cast<unsigned>(std::popcount(row & group) % 2) << group;
    }
    return masks;
  }

  /// Returns each point's mean cost and outcome over some groups.
  [[nodiscard]] std::vector<CostAndEffect> means(unsigned mask) const {
    std::vector<CostAndEffect> all(sums_.size() / count);
    for (std::size_t point = 0; point < all.size(); ++point) {
      Sum total;
      for (std::size_t group = 0; group < count; ++group) {
        const Sum& own = sums_[point * count + group];
        if ((mask >> group & 1) != 0)
          total = {total.cost + own.cost, total.outcome + own.outcome, total.runs + own.runs};
      }
      all[point] = {total.cost / total.runs, total.outcome / total.runs};
    }
    return all;
  }

 private:
  struct Sum {
    double cost = 0;
    double outcome = 0;
    double runs = 0;
  };

  std::vector<Sum> sums_;  // by point, then by group
};

}  // namespace

std::optional<std::string> objection_to_allocating(const StoredStudy& study) {
  const Scenario& scenario = study.scenario;
  if (!scenario.places.empty()) {
    return "linked places infect each other, so the gain in one depends on what is done in the "
           "others, and cannot be chosen apart; compare whole plans as strategies instead";
  }
  if (!scenario.has_burden())
    return "a budget needs the real people and their costs; add [burden] to the scenario, and run "
           "it again";
  if (scenario.strategies.size() < 2)
    return "there is nothing to choose among; give the scenario several [[strategy]] tables";
  if (!scenario.has_costs()) return "nothing has a price; give each intervention a unit_cost";
  if (study.layout.grid_size() > 1) {
    return fmt::format(
        "a plan needs one value of {0}, which is in [grid]; make a strategy for each value if "
        "it can be chosen, or else run the study with --set {0}=VALUE",
        scenario.slots[scenario.grid[0].slot].key);
  }
  return std::nullopt;
}

Allocation::Allocation(const StoredStudy& source, const AllocationRequest& request,
                       Remarks& remarks)
    : study(allocatable(&source)),
      aim(aim_named(study, request.outcome)),
      rules(request.rules.empty()
                ? Rules(study)
                : read_rules(study, request.rules, request.rule_choices, remarks)),
      options(mean_options(study, aim)),
      budget(request.budget ? request.budget : budget_of_net_benefit()),
      has_own_budget(request.budget.has_value()) {
  const Knapsack knapsack = knapsack_of(options);
  if (request.curve_steps > 0) draw_curve(knapsack, request.curve_steps);
  if (!budget) {
    if (request.curve_steps > 0) return;
    throw InputError(fmt::format(
        "give a budget, from {} for the cheapest plan to {} for the best, or ask for the curve",
        amount_in_words(std::ceil(knapsack.least_cost())),
        amount_in_words(std::ceil(knapsack.greatest_cost()))));
  }
  if (!knapsack.affords(*budget)) {
    throw InputError(fmt::format(
        "the budget of {} is below the cheapest plan{}, which costs {}{}{}; the budget is for all "
        "costs in the window, and not only for the extra ones",
        amount_in_words(*budget), request.rules.empty() ? "" : " that the rules allow",
        study.scenario.burden.currency, study.scenario.burden.currency.empty() ? "" : " ",
        amount_in_words(knapsack.least_cost() < 100 ? knapsack.least_cost()
                                                    : std::ceil(knapsack.least_cost()))));
  }
  Purchase best = knapsack.best(*budget);
  plan = std::move(best.options);
  possible_gain = std::max(possible_gain, best.possible_gain);
  find_next_steps();
  chosen_shares.assign(plan.size(), 0);
  if (study.samples > 1) resample();
  cross_validate();
}

CostAndEffect Allocation::total_of(const DistrictChoices& choices, const Options& values) const {
  CostAndEffect total{0, 0};
  for (std::size_t district = 0; district < choices.size(); ++district) {
    total.cost += values[district * strategies() + choices[district]].cost;
    total.effect += values[district * strategies() + choices[district]].effect;
  }
  return total;
}

Knapsack Allocation::knapsack_of(Options values) const {
  for (std::size_t point = 0; point < values.size(); ++point) {
    values[point].effect *= rules.weights[point / strategies()];
    if (rules.is_forbidden[point]) values[point].cost = unset;
  }
  return {values, strategies()};
}

std::optional<double> Allocation::budget_of_net_benefit() const {
  const std::vector<Gain>& gains = study.outputs.gains;
  const bool is_valued =
      gains.back().value_slot && study.outputs.outcomes[gains.back().outcome] == aim.outcome;
  if (!is_valued || std::ranges::count(rules.weights, 1) < std::ssize(rules.weights))
    return std::nullopt;
  std::vector<double> benefits =
      study.file.numbers(std::string(quantities::net_benefit.name), 0, study.points);
  for (std::size_t point = 0; point < study.points; ++point) {
    if (rules.is_forbidden[point]) benefits[point] = -unbounded;
  }
  double cost = 0;
  for (auto first = benefits.begin(); first != benefits.end();
       first += std::ssize(study.scenario.strategies)) {
    const auto best = std::max_element(first, first + std::ssize(study.scenario.strategies));
    cost += options[static_cast<std::size_t>(best - benefits.begin())].cost;
  }
  return cost;
}

void Allocation::draw_curve(const Knapsack& knapsack, std::size_t steps) {
  if (knapsack.least_cost() == knapsack.greatest_cost()) steps = 0;
  for (std::size_t step = 0; step <= steps; ++step) {
    const double own =
        std::lerp(knapsack.least_cost(), knapsack.greatest_cost(),
                  step == 0 ? 0 : static_cast<double>(step) / static_cast<double>(steps));
    const Purchase best = knapsack.best(own);
    curve.push_back({own, total_of(best.options)});
    possible_gain = std::max(possible_gain, best.possible_gain);
  }
}

void Allocation::find_next_steps() {
  constexpr std::size_t most = 3;
  const auto rate_of = [&](const Step& step) {
    return rules.weights[step.point / strategies()] * step.change.effect / step.change.cost;
  };
  for (std::size_t district = 0; district < plan.size(); ++district) {
    const CostAndEffect& chosen = options[point_of(district)];
    std::optional<Step> up;
    std::optional<Step> down;
    for (std::size_t point = district * strategies(); point < (district + 1) * strategies();
         ++point) {
      const Step step{point,
                      {options[point].cost - chosen.cost, options[point].effect - chosen.effect}};
      if (rules.is_forbidden[point]) continue;
      if (step.change.cost > 0 && rate_of(step) > (up ? rate_of(*up) : 0)) up = step;
      if (step.change.cost < 0 && (!down || rate_of(step) < rate_of(*down))) down = step;
    }
    if (up) to_add.push_back(*up);
    if (down) to_drop.push_back(*down);
  }
  std::ranges::stable_sort(to_add, std::greater{}, rate_of);
  std::ranges::stable_sort(to_drop, {}, rate_of);
  to_add.resize(std::min(to_add.size(), most));
  to_drop.resize(std::min(to_drop.size(), most));
}

void Allocation::count_agreement(const DistrictChoices& other) {
  for (std::size_t district = 0; district < plan.size(); ++district)
    chosen_shares[district] += other[district] == plan[district] ? 1 : 0;
}

void Allocation::resample() {
  SampleReader costs(study, quantities::total_cost.name);
  SampleReader outcomes(study, aim.outcome->name);
  // The samples are read a few at a time, so that they take at most 256 MB.
  const std::size_t at_once = std::max<std::size_t>((std::size_t{1} << 24) / study.points, 1);
  for (std::size_t first = 0; first < study.samples; first += at_once) {
    std::vector<Options> by_sample(std::min(at_once, study.samples - first), Options(study.points));
    for (std::size_t point = 0; point < study.points; ++point) {
      const Response cost = costs.at(point);
      const Response outcome = outcomes.at(point);
      for (std::size_t sample = first; Options & own : by_sample) {
        own[point] = {cost.mean[sample], outcome.mean[sample]};
        ++sample;
      }
    }
    for (Options& own : by_sample) {
      make_gains(own, aim, strategies());
      samples_over_budget += total_of(plan, own).cost > budget.value() * (1 + 1e-9) ? 1 : 0;
      count_agreement(knapsack_of(std::move(own)).best(budget.value()).options);
    }
  }
  samples_over_budget /= static_cast<double>(study.samples);
  for (double& share : chosen_shares) share /= static_cast<double>(study.samples);
}

void Allocation::cross_validate() {
  const RunGroups groups(study, aim);
  const std::vector<unsigned> halves =
      study.is_stochastic() ? groups.halves() : std::vector<unsigned>();
  const double plans = 2 * static_cast<double>(halves.size());
  CostAndEffect sum{0, 0};
  for (const unsigned mask : halves) {
    std::array sides{groups.means(mask), groups.means(~mask)};
    for (Options& side : sides) make_gains(side, aim, strategies());
    for (std::size_t side = 0; side < 2; ++side) {
      const DistrictChoices chosen = knapsack_of(sides[side]).best(budget.value()).options;
      const CostAndEffect score = total_of(chosen, sides[1 - side]);
      sum = {sum.cost + score.cost, sum.effect + score.effect};
      if (study.samples == 1) count_agreement(chosen);
    }
  }
  if (plans > 0) held_out = {sum.cost / plans, sum.effect / plans};
  if (study.samples > 1) return;
  for (double& share : chosen_shares) share = study.is_stochastic() ? share / plans : 1;
}

}  // namespace fadeout
