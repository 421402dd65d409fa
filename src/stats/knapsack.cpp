#include "stats/knapsack.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fadeout {

class Knapsack::Search {
 public:
  /// Buys the upgrades in turn, up to the first that does not fit.
  Search(const Knapsack& problem, double budget)
      : problem_(problem),
        upgrades_(problem.upgrades_),
        base_(problem.firsts_.begin(), problem.firsts_.end() - 1),
        is_open_(base_.size(), true),
        spare_(budget + problem.slack_ - problem.least_cost_) {
    for (; above_ < upgrades_.size() && upgrades_[above_].cost <= spare_; ++above_) {
      spare_ -= upgrades_[above_].cost;
      base_[upgrades_[above_].district] = upgrades_[above_].to;
    }
    below_ = above_;
    rate_ = rate_above();
  }

  Purchase run() && {
    for (bool goes_up = true; spare_ >= 0 && !plans_.empty(); goes_up = !goes_up) {
      if (above_ == upgrades_.size() && below_ == 0) break;
      goes_up = below_ == 0 || (goes_up && above_ < upgrades_.size());
      const std::uint32_t district = upgrades_[goes_up ? above_ : below_ - 1].district;
      is_open_[district] = false;
      while (above_ < upgrades_.size() && !is_open_[upgrades_[above_].district]) ++above_;
      while (below_ > 0 && !is_open_[upgrades_[below_ - 1].district]) --below_;
      branch_on(district);
    }
    for (std::uint32_t change = best_.change; change != none; change = changes_[change].earlier)
      base_[changes_[change].district] = changes_[change].option;
    for (std::uint32_t& option : base_) option = problem_.options_[option].number;
    return {std::move(base_), std::max(dropped_bound_ - best_.gain, 0.0)};
  }

 private:
  static constexpr std::uint32_t none = ~0U;

  /// Plans differ from the base in a chain of these.
  struct Change {
    std::uint32_t earlier;
    std::uint32_t district;
    std::uint32_t option;
  };

  /// Its cost and its gain are those beyond the base.
  struct Plan {
    double cost = 0;
    double gain = 0;
    std::uint32_t change = none;
    std::uint32_t option = none;  // that of the latest district, until it has a Change
  };

  [[nodiscard]] double rate_above() const {
    return above_ < upgrades_.size() ? upgrades_[above_].rate : 0;
  }

  /// Returns the most that a plan can come to, as the open districts spend or save the difference.
  [[nodiscard]] double bound_of(const Plan& plan) const {
    if (plan.cost <= spare_) return plan.gain + (spare_ - plan.cost) * rate_above();
    return below_ > 0 ? plan.gain - (plan.cost - spare_) * upgrades_[below_ - 1].rate : -unbounded;
  }

  [[nodiscard]] bool can_win(double bound) const {
    return bound > best_.gain + problem_.negligible_gain_;
  }

  void branch_on(std::uint32_t district) {
    const Option& base = problem_.options_[base_[district]];
    merged_ = plans_;
    for (std::uint32_t own = problem_.firsts_[district]; own < problem_.firsts_[district + 1];
         ++own) {
      const double cost = problem_.options_[own].cost - base.cost;
      const double gain = problem_.options_[own].gain - base.gain;
      if (own != base_[district] && can_win(gain + (spare_ - cost) * rate_)) merge(cost, gain, own);
    }
    const auto within = std::ranges::upper_bound(merged_, spare_, {}, &Plan::cost);
    if (within != merged_.begin() && (within - 1)->gain > best_.gain)
      best_ = recorded(*(within - 1), district);
    std::erase_if(merged_, [&](const Plan& plan) { return !can_win(bound_of(plan)); });
    thin();
    plans_.clear();
    for (const Plan& plan : merged_) plans_.push_back(recorded(plan, district));
  }

  /// Adds every plan with one option changed, and keeps those that no other dominates.
  void merge(double cost, double gain, std::uint32_t option) {
    next_.clear();
    const auto keep = [&](const Plan& plan) {
      if (next_.empty() || plan.gain > next_.back().gain + problem_.negligible_gain_)
        next_.push_back(plan);
    };
    auto other = merged_.begin();
    for (const Plan& plan : plans_) {
      const Plan changed{plan.cost + cost, plan.gain + gain, plan.change, option};
      if (!can_win(bound_of(changed))) continue;
      for (; other != merged_.end() && other->cost <= changed.cost; ++other) keep(*other);
      keep(changed);
    }
    std::for_each(other, merged_.end(), keep);
    work_ += merged_.size() + plans_.size();
    merged_.swap(next_);
  }

  Plan recorded(Plan plan, std::uint32_t district) {
    if (plan.option == none) return plan;
    changes_.push_back({plan.change, district, plan.option});
    return {plan.cost, plan.gain, static_cast<std::uint32_t>(changes_.size() - 1)};
  }

  /// If gains are in proportion to costs, no plan beats another, and their number doubles with each
  /// district. Then an even selection goes on, and the best bound of the rest is noted.
  void thin() {
    const std::size_t most = work_ < 20'000'000 ? 1 << 20 : 1 << 9;
    if (merged_.size() <= most) return;
    const std::size_t step = (merged_.size() + most - 1) / most;
    for (std::size_t i = 0; i < merged_.size(); ++i) {
      if (i % step == 0)
        merged_[i / step] = merged_[i];
      else
        dropped_bound_ = std::max(dropped_bound_, bound_of(merged_[i]));
    }
    merged_.resize((merged_.size() + step - 1) / step);
  }

  const Knapsack& problem_;
  std::span<const Upgrade> upgrades_;
  std::vector<std::uint32_t> base_;  // by district, a position in options_
  std::vector<bool> is_open_;        // by district, whether the search has yet to branch on it
  double spare_;                     // what the base leaves of the budget
  double rate_ = 0;                  // of the first upgrade that the base lacks
  // The open districts' upgrades are those from above_ on, and those before below_.
  std::size_t above_ = 0;
  std::size_t below_ = 0;

  std::vector<Plan> plans_{1};  // by rising cost and gain
  std::vector<Plan> merged_, next_;
  std::vector<Change> changes_;
  Plan best_;
  std::size_t work_ = 0;
  double dropped_bound_ = 0;
};

Knapsack::Knapsack(std::span<const CostAndEffect> options, std::size_t each) {
  double all_costs = 0;
  double all_gains = 0;
  for (std::size_t first = 0; first < options.size(); first += each) {
    const auto begin = static_cast<std::ptrdiff_t>(
        firsts_.emplace_back(static_cast<std::uint32_t>(options_.size())));
    for (std::uint32_t number = 0; const auto [cost, effect] : options.subspan(first, each)) {
      if (is_set(cost)) options_.push_back({cost, effect, number});
      ++number;
    }
    std::sort(options_.begin() + begin, options_.end(), [](const Option& a, const Option& b) {
      return std::tuple(a.cost, -a.gain, a.number) < std::tuple(b.cost, -b.gain, b.number);
    });
    auto last = options_.begin() + begin;
    for (auto next = last; next != options_.end(); ++next) {
      if (next->gain > last->gain) *++last = *next;
    }
    options_.erase(last + 1, options_.end());
    least_cost_ += options_[firsts_.back()].cost;
    greatest_cost_ += options_.back().cost;
    all_costs += options_.back().cost - options_[firsts_.back()].cost;
    all_gains += options_.back().gain - options_[firsts_.back()].gain;
  }
  firsts_.push_back(static_cast<std::uint32_t>(options_.size()));
  slack_ = 1e-13 * greatest_cost_;
  negligible_gain_ = 1e-15 * all_gains;
  // A trace of its cost counts against each option, which makes the cheaper of equal plans win.
  for (Option& option : options_)
    option.gain -= all_costs > 0 ? 1e-10 * all_gains * option.cost / all_costs : 0;
  for (std::uint32_t district = 0; district + 1 < firsts_.size(); ++district)
    add_upgrades(district);
  std::ranges::stable_sort(upgrades_, std::greater{}, &Upgrade::rate);
}

void Knapsack::add_upgrades(std::uint32_t district) {
  const std::size_t earlier = upgrades_.size();
  const auto step_to = [&](std::uint32_t to) {
    const Option& from =
        options_[upgrades_.size() > earlier ? upgrades_.back().to : firsts_[district]];
    const double cost = options_[to].cost - from.cost;
    return Upgrade{(options_[to].gain - from.gain) / cost, cost, district, to};
  };
  for (std::uint32_t to = firsts_[district] + 1; to < firsts_[district + 1]; ++to) {
    while (upgrades_.size() > earlier && step_to(to).rate > upgrades_.back().rate)
      upgrades_.pop_back();
    if (const Upgrade step = step_to(to); step.rate > 0) upgrades_.push_back(step);
  }
}

Purchase Knapsack::best(double budget) const { return Search(*this, budget).run(); }

}  // namespace fadeout
