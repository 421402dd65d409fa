#include "compartments/campaign.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "compartments/responder.hpp"
#include "scenario/limits.hpp"
#include "simulation/inputs.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

struct PlannedRound {
  int day;
  double coverage;
};

class Compiler {
 public:
  Compiler(const Inputs& in, const Intervention& source, Campaign& campaign)
      : in_(in), source_(source), campaign_(campaign), days_(in.scenario().days) {}

  void compile(int horizon, double mean_age, bool is_responding) {
    const std::optional<Reaction> reaction = read_reaction(in_, source_);
    const std::size_t earlier_actions = campaign_.actions.size();
    const Spending planned = reaction ? std::exchange(campaign_.planned, {}) : Spending{};
    if (source_.type == "mass_treatment") {
      mass_treatment(mean_age);
    } else if (source_.type == "vector_control") {
      vector_control(horizon, !reaction || is_responding);
    } else if (source_.type == "case_detection") {
      case_detection();
    } else if (source_.type == "importation") {
      importation();
    } else {
      reject(source_.where, "intervention '{}' has the type '{}', which this model cannot simulate",
             source_.name, source_.type);
    }
    if (reaction) add_reaction(*reaction, earlier_actions, planned);
  }

 private:
  /// Takes the round that was just compiled out of the schedule, and makes it the reaction's.
  void add_reaction(Reaction reaction, std::size_t earlier_actions, const Spending& planned) {
    reaction.of_round = std::exchange(campaign_.planned, planned);
    reaction.item = item();
    reaction.controls_vectors = controls_vectors_;
    if (campaign_.actions.size() > earlier_actions) reaction.action = campaign_.actions.back();
    campaign_.actions.resize(earlier_actions);
    if (controls_vectors_ &&
        std::ranges::any_of(campaign_.reactions, &Reaction::controls_vectors)) {
      in_.fail(keys::trigger_cases,
               "a place can have one reactive vector_control; give that one all of the cuts");
    }
    if (reaction.action || controls_vectors_ || reaction.of_round != Spending{}) {
      campaign_.reactions.push_back(reaction);
    }
  }

  void mass_treatment(double mean_age) {
    Regimen regimen{.cure = in_[keys::cure],
                    .never_treated = in_[keys::never_treated],
                    .correlation = in_[keys::correlation],
                    .from_age = age_in_days(keys::min_age),
                    .to_age = in_.has(keys::max_age) ? age_in_days(keys::max_age) : any_age};
    regimen.suppressed_share = suppressed_share();
    check_treatment(regimen);
    const int duration = in_.whole(keys::duration);
    const std::vector<PlannedRound> all = rounds(keys::coverage);
    const double of_age = regimen.selects_by_age() ? stable::exp(-regimen.from_age / mean_age) -
                                                         stable::exp(-regimen.to_age / mean_age)
                                                   : 1;
    campaign_.planned.doses += pay_for(all, of_age);
    for (const PlannedRound& round : all) {
      // Coverage is a share of everyone, so those who do take part must make up for the others.
      const double willing = 1 - regimen.never_treated;
      if (round.coverage > willing + 1e-12) {
        in_.fail(keys::never_treated,
                 fmt::format("coverage {} is a share of everyone, so it can be at most {:.12g}",
                             number_text(round.coverage), willing));
      }
      if (regimen.cure == 0 || willing == 0) return;
      add(round.day, duration == 1 ? Act::treat : Act::enrol,
          std::min(round.coverage / willing, 1.0), duration);
      for (int done = 0; duration > 1 && done < duration && round.day + done <= days_; ++done) {
        add(round.day + done, Act::dose, 0, duration - done);
      }
    }
    if (all.empty()) return;
    if (in_[keys::protection_days] > 0) {
      regimen.protection = index_in(campaign_.protection_loss, 1 / in_[keys::protection_days]);
    }
    if (regimen.suppressed_share > 0) {
      regimen.suppression = static_cast<std::size_t>(
          index_in(campaign_.suppression_loss, 1 / in_[keys::suppression_days]));
    }
    index_in(campaign_.strata, regimen.never_treated);
    campaign_.longest_round = std::max(campaign_.longest_round, duration);
    campaign_.regimens.push_back(regimen);
  }

  void vector_control(int horizon, bool is_in_force) {
    if (!in_.has(keys::density_cut) && !in_.has(keys::biting_cut) && !in_.has(keys::survival_cut)) {
      reject(source_.where, "'{}' needs density_cut, biting_cut or survival_cut", source_.name);
    }
    const auto cut = [&](const Parameter& key) { return in_.has(key) ? in_[key] : 0; };
    const Control cuts{cut(keys::density_cut), cut(keys::biting_cut), cut(keys::survival_cut)};
    if (cuts.survival > 0) in_.require(Capability::survival_cuts, keys::survival_cut);
    const std::vector<PlannedRound> all = rounds(keys::control_coverage);
    pay_for(all);
    if (all.empty() || cuts.density + cuts.biting + cuts.survival == 0) return;
    controls_vectors_ = true;
    if (!is_in_force) return;

    // A round renews the effect in a house; it does not add to what is left of the last one.
    const double decay = in_.has(keys::half_life) ? stable::pow(0.5, 1 / in_[keys::half_life]) : 1;
    const auto count = static_cast<std::size_t>(last_day(in_, horizon - 1)) + 1;
    std::vector<double> in_first_house(count);
    for (const PlannedRound& round : all)
      in_first_house[static_cast<std::size_t>(round.day)] = round.coverage;
    for (std::size_t day = 1; day < count; ++day) {
      in_first_house[day] = std::max(in_first_house[day], in_first_house[day - 1] * decay);
    }
    // Houses are reached evenly over `duration` days, so the community has the moving average.
    const auto duration = static_cast<std::size_t>(in_.whole(keys::duration));
    std::vector<Control>& by_day = daily_control(static_cast<std::size_t>(horizon));
    double sum = 0;
    for (std::size_t day = 0; day < count; ++day) {
      sum = sum - (day >= duration ? in_first_house[day - duration] : 0) + in_first_house[day];
      const double strength = std::clamp(sum / static_cast<double>(duration), 0.0, 1.0);
      Control& control = by_day[day];
      control.density *= 1 - strength * cuts.density;
      control.biting *= 1 - strength * cuts.biting;
      control.survival *= 1 - strength * cuts.survival;
    }
  }

  void case_detection() {
    Regimen regimen{.cure = in_[keys::cure], .follow_up_days = in_.whole(keys::follow_up_days)};
    if (regimen.follow_up_days > 0) {
      in_.require(Capability::follow_up, keys::follow_up_days);
      regimen.follow_up_chance = in_.has(keys::follow_up_coverage)
                                     ? in_[keys::follow_up_coverage]
                                     : in_.need(keys::detection_coverage,
                                                "; give it as one number, or follow_up_coverage");
    } else if (in_.has(keys::follow_up_coverage) && !in_.has(keys::follow_up_days)) {
      in_.fail(keys::follow_up_coverage, "this has no effect without follow_up_days");
    }
    const std::vector<PlannedRound> all = rounds(keys::detection_coverage);
    pay_for(all);
    if (!all.empty() && regimen.cure == 0) {
      campaign_.warnings.push_back(fmt::format(
          "{}: {}.cure = 0 leaves its searches without effect, and their doses are not counted",
          source_.where.text(), source_.name));
    }
    if (all.empty() || regimen.cure == 0) return;
    if (regimen.follow_up_chance == 0) regimen.follow_up_days = 0;
    auto round = all.begin();
    const int last = regimen.follow_up_days > 0 ? last_day(in_, days_) : all.back().day;
    const std::size_t first = campaign_.actions.size();
    for (int day = round->day; day <= last; ++day) {
      const bool due = round != all.end() && round->day == day;
      if (due || regimen.follow_up_days > 0) add(day, Act::detect, due ? (round++)->coverage : 0);
    }
    if (regimen.follow_up_days > 0 && in_[keys::unit_cost] > 0) {
      if (item()) {
        in_.fail(
            keys::follow_up_days,
            "[burden] cannot put the cost of follow-up into its years; give the daily search "
            "an [[intervention]] of its own, with trigger_cases = 1, every = 1 and quiet_days");
      }
      price_follow_up(std::span(campaign_.actions).subspan(first), regimen.follow_up_chance);
    }
    campaign_.regimens.push_back(regimen);
  }

  void importation() {
    const std::size_t before = campaign_.actions.size();
    if (in_.has(keys::import_rate)) {
      if (source_.lists_days() || in_.has(keys::every) || in_[keys::rounds] > 0 ||
          in_.gives(keys::import_cases)) {
        in_.fail(keys::import_rate, "give either a daily rate, or cases on listed days");
      }
      const double chance = in_[keys::import_rate] / population();
      if (chance > 1) in_.fail(keys::import_rate, "this is more than the population");
      for (const int first : days_of(in_, source_)) {
        for (int day = first; chance > 0 && day <= last_day(in_, days_); ++day) {
          add(day, Act::import_daily, chance);
        }
      }
    } else {
      const ByRound by_round(in_, source_, keys::import_cases);
      for (std::size_t round = 0; const int day : days_of(in_, source_)) {
        const auto cases = static_cast<int>(by_round[round++]);
        if (cases > 0) add(day, Act::import_cases, 0, cases);
      }
    }
    if (campaign_.actions.size() == before) return;
    campaign_.last_import = std::max(campaign_.last_import, campaign_.actions.back().day);
    campaign_.regimens.emplace_back();
  }

  static int index_in(std::vector<double>& list, double value) {
    if (std::ranges::count(list, value) == 0) list.push_back(value);
    return static_cast<int>(std::ranges::find(list, value) - list.begin());
  }

  [[nodiscard]] double population() const { return in_.of(in_.scenario().top)[keys::population]; }

  /// Returns the item of the intervention's costs, if it has any that go into a ledger.
  [[nodiscard]] std::optional<CostItem> item() const {
    const Scenario& scenario = in_.scenario();
    if (!scenario.has_burden() || in_[keys::unit_cost] == 0) return std::nullopt;
    return item_of(static_cast<std::size_t>(&source_ - scenario.interventions.data()));
  }

  /// Adds the cost of rounds that are offered to a share of everyone, and returns the people whom
  /// they reach. A round that outlasts the run counts in part.
  double pay_for(std::span<const PlannedRound> all, double share = 1) {
    const double duration = in_[keys::duration];
    double reached = 0;
    for (const PlannedRound& round : all) {
      reached +=
          round.coverage * population() * share * std::min((days_ + 1 - round.day) / duration, 1.0);
    }
    campaign_.planned.cost += reached * in_[keys::unit_cost];
    if (!item() || in_.has(keys::trigger_cases)) return reached;
    for (const PlannedRound& round : all) {
      const double daily = round.coverage * population() * share * in_[keys::unit_cost] / duration;
      for (int day = round.day; day < round.day + duration && day <= days_; ++day)
        campaign_.payments.push_back({day, item().value(), daily});
    }
    return reached;
  }

  void price_follow_up(std::span<const Action> searches, double follow_up_chance) {
    campaign_.follow_up_cost.resize(campaign_.regimens.size() + 1);
    std::vector<double>& cost = campaign_.follow_up_cost.back();
    cost.resize(static_cast<std::size_t>(days_) + 1);
    for (const Action& search : searches) {
      cost[static_cast<std::size_t>(search.day)] =
          std::max(follow_up_chance - search.chance, 0.0) * population() * in_[keys::unit_cost];
    }
    std::partial_sum(cost.begin(), cost.end(), cost.begin());
  }

  /// Returns the daily factors that this intervention lowers: those of its species, or of all.
  std::vector<Control>& daily_control(std::size_t days) {
    campaign_.control.of_all.resize(days);
    if (!source_.species) return campaign_.control.of_all;
    campaign_.control.by_species.resize(in_.scenario().vectors.size(), std::vector<Control>(days));
    return campaign_.control.by_species[*source_.species];
  }

  void add(int day, Act act, double chance, int count = 0) {
    campaign_.actions.push_back({day, act, campaign_.regimens.size(), chance, count});
  }

  [[nodiscard]] int age_in_days(const Parameter& key) const {
    return static_cast<int>(std::lround(in_[key] * days_per_year));
  }

  /// Returns `suppressed_share`, after checking that the keys of suppression go together.
  double suppressed_share() {
    if (in_.has(keys::suppression_days) && !in_.has(keys::suppressed_share)) {
      in_.fail(
          keys::suppression_days,
          "this has no effect without suppressed_share, which is 1 for a drug that never cures");
    }
    if (in_[keys::suppressed_share] == 0) return 0;
    in_.require(Capability::suppression, keys::suppressed_share);
    static_cast<void>(in_.need(keys::suppression_days, "; suppressed_share needs it"));
    if (in_[keys::cure] == 0) {
      campaign_.warnings.push_back(fmt::format(
          "{}: {}.cure = 0 means that no treatment works, so none suppresses either; for a drug "
          "that never cures, leave out cure and set suppressed_share = 1",
          source_.where.text(), source_.name));
    }
    return in_[keys::suppressed_share];
  }

  void check_treatment(const Regimen& regimen) const {
    if (regimen.correlation > 0) in_.require(Capability::correlation, keys::correlation);
    if (in_[keys::protection_days] > 0) in_.require(Capability::protection, keys::protection_days);
    if (regimen.selects_by_age()) {
      in_.require(Capability::treatment_by_age,
                  regimen.from_age > 0 ? keys::min_age : keys::max_age);
    }
    if (regimen.from_age >= regimen.to_age) in_.fail(keys::max_age, "expected more than min_age");
    if (in_[keys::protection_days] > 0 && in_[keys::protection_days] < 1) {
      in_.fail(keys::protection_days, "expected 0, or at least 1");
    }
  }

  /// Returns the rounds that fall within the run and have a coverage above 0.
  [[nodiscard]] std::vector<PlannedRound> rounds(const Parameter& coverage) const {
    if (in_.has(keys::trigger_cases)) {
      const double own = in_.need(coverage);
      return own > 0 && in_[keys::rounds] != 0 ? std::vector{PlannedRound{0, own}}
                                               : std::vector<PlannedRound>{};
    }
    const ByRound by_round(in_, source_, coverage);
    std::vector<PlannedRound> all;
    for (const int day : days_of(in_, source_)) all.push_back({day, by_round[all.size()]});
    std::erase_if(all, [](const PlannedRound& round) { return round.coverage == 0; });
    return all;
  }

  Inputs in_;
  const Intervention& source_;
  Campaign& campaign_;
  int days_;
  bool controls_vectors_ = false;
};

/// Looks for rounds of treatment whose days overlap. A kernel that keeps only counts knows how many
/// people wait for a dose, but not which round they wait for.
void require_for_overlap(const Scenario& scenario, const Campaign& campaign) {
  if (campaign.longest_round == 1 || can(scenario, Capability::overlapping_rounds)) return;
  int busy_until = 0;
  for (const Action& action : campaign.actions) {
    if (action.act != Act::enrol) continue;
    if (action.day < busy_until) {
      require(
          scenario, Capability::overlapping_rounds, {scenario.source},
          fmt::format("a round starts on day {}, while another is being delivered", action.day));
    }
    busy_until = action.day + action.count;
  }
}

}  // namespace

Spending Campaign::spending_on(const Action& search, double cured, int alert_until) const {
  const Regimen& regimen = regimens[search.regimen];
  Spending spending{cured / regimen.cure};
  if (cured > 0 && search.regimen < follow_up_cost.size() &&
      !follow_up_cost[search.regimen].empty()) {
    const std::vector<double>& cost = follow_up_cost[search.regimen];
    const auto by = [&](int day) {
      return cost[std::min(static_cast<std::size_t>(day), cost.size() - 1)];
    };
    spending.cost = by(search.day + regimen.follow_up_days) - by(std::max(alert_until, search.day));
  }
  return spending;
}

int max_rounds_at_once(const Campaign& campaign) {
  int most = 0;
  int doses = 0;
  for (int day = 0; const Action& action : campaign.actions) {
    if (std::exchange(day, action.day) != action.day) doses = 0;
    if (action.act == Act::dose) most = std::max(most, ++doses);
  }
  return most;
}

void compile_campaign(const Scenario& scenario, Values values, int horizon, double mean_age,
                      Campaign& campaign, Scope scope) {
  campaign = {.strata = {0}};
  const std::size_t count =
      scope.interventions != nullptr ? scope.interventions->size() : scenario.interventions.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Intervention& source =
        scenario.interventions[scope.interventions != nullptr ? (*scope.interventions)[i] : i];
    if (!source.acts_in(scope.place)) continue;
    const Inputs in(scenario, source, values);
    Compiler(in, source, campaign).compile(horizon, mean_age, scope.is_responding);
    if (auto text = late_start_warning(in, source)) campaign.warnings.push_back(std::move(*text));
  }
  if (campaign.regimens.size() > 1 || campaign.longest_round > 1) {
    std::ranges::stable_sort(campaign.actions, {}, &Action::day);
  }
  std::ranges::sort(campaign.strata);
  require_for_overlap(scenario, campaign);
}

}  // namespace fadeout
