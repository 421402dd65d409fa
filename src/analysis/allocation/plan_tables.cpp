#include "analysis/allocation/plan_tables.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/advice.hpp"
#include "analysis/burden_in_words.hpp"
#include "analysis/phrases.hpp"

namespace fadeout {

PlanTables::PlanTables(const Allocation& allocation)
    : allocation_(allocation), study_(allocation.study) {
  sentences.measure = allocation.aim.name;
  if (allocation.budget) describe_plan();
  if (const auto& curve = allocation.curve; curve.size() > 1) {
    sentences.costs.push_back(
        fmt::format("The curve has the exact best plan at {} budgets, in steps of {}, from the "
                    "cheapest plan to the one beyond which money buys nothing{}.",
                    curve.size(), money_of(study_.scenario)(curve[1].budget - curve[0].budget, 3),
                    allocation.rules.forbid_any() ? " that the rules allow" : ""));
  }
  sentences.meaning = meaning_of_burden(study_);
  if (std::ranges::count(allocation.rules.weights, 1) < std::ssize(allocation.rules.weights))
    sentences.meaning.emplace_back(
        "The districts' weights decide the plan, but the gains that are shown have none.");
  if (allocation.possible_gain > 0) {
    notes.push_back(fmt::format(
        "So many plans are nearly tied that not all could be tried; none gains over {} {} more.",
        rounded_text(allocation.possible_gain, 2), allocation.aim.unit));
  }
  if (allocation.aim.gain != nullptr) return;
  if (has_real_people(study_.scenario))
    notes.emplace_back(
        "Elimination is among the simulated people, who lose an infection far more easily than a "
        "larger real population does.");
  if (auto text = short_run_caveat(study_.scenario)) notes.push_back(std::move(*text));
}

Grouping PlanTables::grouping() const {
  Grouping own(study_.points);
  for (std::size_t district = 0; district < allocation_.plan.size(); ++district)
    own[allocation_.point_of(district)] = 0;
  return own;
}

void PlanTables::describe_plan() {
  const Aim& aim = allocation_.aim;
  const Spelling money = money_of(study_.scenario);
  const BurdenSums& sums = sums_.emplace(study_, grouping());
  const std::string& baseline = study_.scenario.strategies[0].name;
  const CostAndEffect total = allocation_.total_of(allocation_.plan);
  const std::string whom = whom_in_words(study_, sums.people[0]);
  std::vector<std::size_t> counts(study_.layout.strategies());
  for (const std::uint32_t strategy : allocation_.plan) ++counts[strategy];
  std::vector<std::size_t> order(counts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](std::size_t strategy) { return counts[strategy]; });
  std::erase_if(order, [&](std::size_t strategy) { return counts[strategy] == 0; });
  constexpr std::size_t most_named = 5;
  std::vector<std::string> parts;
  for (const std::size_t strategy : std::span(order).first(std::min(order.size(), most_named))) {
    parts.push_back(fmt::format("'{}'", study_.scenario.strategies[strategy].name));
    if (allocation_.plan.size() > 1)
      parts.back() += fmt::format(" in {}{}", counts[strategy],
                                  parts.size() > 1        ? ""
                                  : counts[strategy] == 1 ? " district"
                                                          : " districts");
  }
  if (order.size() > most_named) parts.emplace_back("others in the rest");
  sentences.lead.push_back(fmt::format(
      "For {}, the best plan {}{} has {}.", whom,
      allocation_.has_own_budget ? "within " + money(allocation_.budget.value(), 6)
                                 : "by net benefit",
      allocation_.rules.forbid_any() ? " that the rules allow" : "", listed(parts, "and")));

  gain_ =
      sums_of(study_, (aim.gain != nullptr ? aim.gain : aim.outcome)->name, grouping()).figures[0];
  if (aim.gain != nullptr) {
    sentences.lead.push_back(fmt::format("It costs {}, and against '{}' it averts {}.",
                                         money(total.cost, 3), baseline,
                                         figure_in_words(gain_, rough_amount, aim.unit)));
  } else {
    const double without = gain_.value - total.effect;
    sentences.lead.push_back(
        fmt::format("It costs {}, and {} can be expected to eliminate, against {} with '{}'.",
                    money(total.cost, 3), figure_in_words(gain_, rough_amount, aim.unit),
                    rough_amount(std::max(without, 0.0)), baseline));
    for (double* number :
         {&gain_.value, &gain_.low, &gain_.high, &gain_.range.low, &gain_.range.high})
      *number -= without;
  }
  sentences.detail = averted_in_words(sums, 0, aim.gain);
  if (const std::optional<CostAndEffect>& score = allocation_.held_out) {
    sentences.detail.push_back(
        rough_amount(score->effect) == rough_amount(total.effect)
            ? "Plans that were chosen on half of the runs did as well in the other half, so noise "
              "has not flattered this one."
            : fmt::format(
                  "Picking the best of noisy estimates flatters a plan: those that were chosen on "
                  "half of "
                  "the runs {} {} {} in the other half, and the truth is likely in between.",
                  aim.gain != nullptr ? "averted" : "gained", rough_amount(score->effect),
                  aim.unit));
  } else if (study_.is_stochastic()) {
    notes.emplace_back(
        "Picking the best of noisy estimates flatters a plan. To measure by how much, run at least "
        "two replicates, and keep output.replicates = true.");
  }
  if (allocation_.has_own_budget && allocation_.samples_over_budget > 0) {
    sentences.detail.push_back(fmt::format(
        "The budget holds for the mean cost; in {} of the samples the plan costs more{}.",
        percent_in_words(allocation_.samples_over_budget),
        range_in_words(sums.of(quantities::total_cost, 0).range, money)));
  }
}

std::string PlanTables::district_name(std::size_t district) const {
  const std::vector<std::string>& names = study_.scenario.districts.names;
  return names.empty() ? "all" : names[district];
}

std::string PlanTables::gain_heading() const {
  const Aim& aim = allocation_.aim;
  return std::string(aim.gain != nullptr ? aim.gain->label : "gain in the chance");
}

void PlanTables::write(TableWriter& out, bool for_people, bool leads_with_curve) const {
  if (allocation_.budget) out.say(sentences.opening());
  if (leads_with_curve) write_curve(out);
  if (allocation_.budget) {
    write_plan(out);
    if (!for_people) write_totals(out);
    if (!for_people || !allocation_.to_add.empty() || !allocation_.to_drop.empty())
      write_next_steps(out);
  }
  if (!leads_with_curve && !allocation_.curve.empty()) write_curve(out);
  if (!for_people) sentences.write(out);
}

void PlanTables::write_plan(TableWriter& out) const {
  const Aim& aim = allocation_.aim;
  std::vector<Column> columns{"name",
                              "strategy",
                              "cost",
                              {"gain", gain_heading()},
                              {"chosen_share", "chosen share"},
                              {"weight", "-"},
                              {"people", "-"}};
  std::vector<std::vector<double>> others{real_people_of(study_)};
  for (const Aim& other : aims) {
    const std::string name((other.gain != nullptr ? other.gain : other.outcome)->name);
    if (!study_.defined_outcome(name) || (other.gain == nullptr && &other != &aim)) continue;
    columns.emplace_back(name, "-");
    others.push_back(study_.file.numbers(name, 0, study_.points));
  }
  out.begin({"plan", columns});
  for (std::size_t district = 0; district < allocation_.plan.size(); ++district) {
    const std::size_t point = allocation_.point_of(district);
    std::vector<Cell> row{district_name(district),
                          study_.scenario.strategies[allocation_.plan[district]].name,
                          allocation_.options[point].cost,
                          allocation_.options[point].effect,
                          allocation_.chosen_shares[district],
                          allocation_.rules.weights[district]};
    for (const std::vector<double>& values : others) row.emplace_back(values[point]);
    out.row(row);
  }
}

void PlanTables::write_totals(TableWriter& out) const {
  const bool has_range = study_.samples > 1;
  const CostAndEffect held_out = allocation_.held_out.value_or(CostAndEffect{unset, unset});
  std::vector<Column> columns{"outcome", "budget", "held_out_gain", "held_out_cost"};
  std::vector<Cell> row{std::string(allocation_.aim.name), allocation_.budget.value(),
                        held_out.effect, held_out.cost};
  for (const auto& [name, figure] :
       {std::pair("gain", gain_), std::pair("cost", sums_.value().of(quantities::total_cost, 0))}) {
    std::ranges::move(figure_columns(name, has_range, false), std::back_inserter(columns));
    append_figure(row, figure, has_range, false);
  }
  out.begin({"totals", columns});
  out.row(row);
}

void PlanTables::write_next_steps(TableWriter& out) const {
  out.begin({"steps",
             {"step",
              "name",
              "from",
              "to",
              "cost",
              {"gain", gain_heading()},
              {"cost_per_gain", "cost of each"}},
             "With more money add, and with less drop:"});
  const std::vector<Strategy>& strategies = study_.scenario.strategies;
  for (const auto& [word, steps] :
       {std::pair("add", &allocation_.to_add), std::pair("drop", &allocation_.to_drop)}) {
    for (const auto& [point, change] : *steps) {
      const std::size_t district = study_.layout.row_of(point);
      out.row({std::string(word), district_name(district),
               strategies[allocation_.plan[district]].name,
               strategies[study_.layout.strategy_of(point)].name, change.cost, change.effect,
               change.effect != 0 ? change.cost / change.effect : unset});
    }
  }
}

void PlanTables::write_curve(TableWriter& out) const {
  out.begin(
      {"curve", {"budget", "cost", {"gain", gain_heading()}}, "The best gain at each budget:"});
  for (const auto& [budget, total] : allocation_.curve) out.row({budget, total.cost, total.effect});
}

}  // namespace fadeout
