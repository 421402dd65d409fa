#include "individuals/planning/plan_review.hpp"

#include <algorithm>

#include "individuals/keys.hpp"
#include "individuals/planning/read_rounds.hpp"
#include "individuals/start.hpp"
#include "scenario/burden.hpp"
#include "scenario/places.hpp"
#include "simulation/programme_outcomes.hpp"
#include "simulation/rounds.hpp"

namespace fadeout::individuals {
namespace {

/// Returns the number of people whom a round is expected to reach.
double expected_reach(const Round& round, const Conditions& conditions) {
  AgeBand ages;
  if (const auto* treatment = std::get_if<MassTreatment>(&round.what)) ages = treatment->ages;
  if (const auto* course = std::get_if<Vaccination>(&round.what)) ages = course->ages;
  if (const auto* test = std::get_if<CaseDetection>(&round.what)) ages = test->ages;
  const double life = conditions.human.life_days;
  return conditions.population * round.uptake.coverage *
         (round.is_continuous ? std::max(round.last_day - round.day + 1, 1) : 1) *
         (stable::exp(-ages.from / life) - stable::exp(-ages.to / life));
}

/// Half as many mosquitoes again, or a third fewer, change the EIR by more than surveys can miss.
constexpr double far_from_start = 1.5;

/// Returns the mean number of mosquitoes without interventions, over that at the start. The mean is
/// over the run's whole years, since a part of one may be a dry season, and is NaN if it has none.
double mosquitoes_over_start(const Plan& plan, const PlacePlan& place) {
  const int days = plan.last_day - plan.last_day % days_per_year;
  double sum = 0;
  double at_start = 0;
  for (const SpeciesStart& species : place.start->species) {
    const double first = species.undisturbed.front().adults;
    at_start += first;
    for (int day = 0; day < days; ++day) {
      // A large region does not keep its mosquitoes by day, and the habitat stands in for them.
      sum += species.undisturbed.size() > 1
                 ? species.undisturbed[static_cast<std::size_t>(day - plan.first_day)].adults
                 : first * place.conditions.habitat[day];
    }
  }
  // Only whole adults lay eggs, so a handful of them says nothing about the rain.
  return at_start < 10 ? unset : sum / (days * at_start);
}

/// Warns if the hypnozoites of the start would outlast the run even if nobody were bitten again.
void review_hypnozoites(const Scenario& scenario, const Plan& plan, Remarks& remarks) {
  double batches = 0;
  for (const PlacePlan& place : plan.places)
    batches += place.conditions.population * place.start->batches;
  if (batches < 1 || scenario.has_burden() ||
      scenario.estimator.outcome == quantities::elimination_probability.name)
    return;
  // This is the median of the longest of so many exponential lives.
  const double days = stable::log(batches / std::numbers::ln2) /
                      plan.places[0].conditions.parasite->clearance_rate();
  if (plan.last_day >= days) return;
  remarks.doubt("days", {"days"},
                "the run is too short for the last hypnozoite to be gone: even without another "
                "bite, that takes about {:.0f} years unless radical cure reaches every carrier, "
                "and fade-out waits for it; raise `days`, or ask for estimator.outcome = "
                "\"elimination_probability\"",
                std::ceil(days / days_per_year));
}

/// Returns whether a product is named, although every effect in which products differ is given.
bool is_overruled(const Inputs& in, const Parameter& product, const auto& effects) {
  return in.gives(product) && std::ranges::all_of(effects, [&](const auto& effect) {
           const auto& [member, key] = effect;
           return key.key == "old_repel_chance" || in.gives(key);
         });
}

class Reviewer {
 public:
  Reviewer(const Scenario& scenario, Values values, const Plan& plan)
      : scenario_(scenario), in_(scenario, scenario.parameters, values), plan_(plan) {
    remarks_.confirmed = scenario.remarks.confirmed;
  }

  std::vector<std::string> review() && {
    check_correlations(in_);
    check_reports();
    review_radical_cure();
    review_burn_in();
    review_reach();
    review_lives_of_nets();
    review_treatment();
    review_products();
    if (scenario_.has_intervention("spraying")) review_indoor_biting();
    return std::move(remarks_.warnings);
  }

 private:
  /// Refuses what waits for reported cases where there are none. A study may vary the keys that
  /// decide that, and then compares with doing nothing.
  void check_reports() const {
    for (std::size_t slot = 0; slot < scenario_.slots.size(); ++slot) {
      const Parameter* key = scenario_.slots[slot].parameter;
      const bool decides = key == &keys::treatment_coverage || key == &keys::case_coverage ||
                           key == &keys::reported_share;
      if (decides && scenario_.is_varied(slot)) return;
    }
    const auto treats = [](const Round& round) {
      return std::holds_alternative<CaseTreatment>(round.what) && round.uptake.coverage > 0 &&
             !round.trigger;
    };
    for (std::size_t i = 0; i < plan_.places.size(); ++i) {
      const auto& [conditions, rounds] =
          std::tie(plan_.places[i].conditions, plan_.places[i].rounds);
      const auto waiting = std::ranges::find_if(
          rounds, [](const Round& round) { return round.trigger || round.search() != nullptr; });
      if (waiting == rounds.end()) continue;
      const bool is_treated =
          conditions.treated.highest() > 0 || std::ranges::any_of(rounds, treats);
      if (is_treated && conditions.reporting > 0) continue;
      const Intervention& source = scenario_.interventions[waiting->source];
      scenario_.refuse(source.where, "'{}' waits for reported cases, but {}{}", source.name,
                       is_treated ? "with reporting = 0 none is ever reported"
                                  : "nobody is ever treated, and only a treated case is reported; "
                                    "give treatment_coverage",
                       in_place(scenario_, i));
    }
  }

  void review_radical_cure() {
    const auto starts_with_it = [](const PlacePlan& place) {
      return place.conditions.treated[0] > 0 && place.conditions.drug.liver.efficacy > 0;
    };
    if (in_.of(scenario_.burn_in).has(keys::burn_in_days) ||
        std::ranges::none_of(plan_.places, starts_with_it))
      return;
    remarks_.doubt(
        "initial.burn_in_days", scenario_.initial.where,
        "the starting equilibrium knows no radical cure, so transmission falls for years "
        "under the usual treatment alone; give initial.burn_in_days, such as 3650, or 0 if the "
        "cure is new");
  }

  void review_burn_in() {
    const std::string key = "initial.burn_in_days";
    const bool has_seasons = std::ranges::any_of(
        plan_.places, [](const PlacePlan& place) { return place.conditions.habitat.varies(); });
    const bool is_yearly_target = scenario_.calibrates() && !scenario_.calibration.table.exists() &&
                                  !in_.of(scenario_.calibration).has(keys::target_day);
    if (is_yearly_target && -plan_.first_day < days_per_year &&
        (has_seasons || scenario_.has_movement())) {
      remarks_.doubt(key, scenario_.initial.where,
                     "the starting equilibrium knows no seasons or movement, so prevalence meets "
                     "its target only after the first year; give {}, such as 1825",
                     key);
    } else if (has_seasons && !in_.of(scenario_.burn_in).has(keys::burn_in_days)) {
      remarks_.doubt(key, scenario_.initial.where,
                     "the starting equilibrium knows no seasons, so the first year or two differ "
                     "from later ones; give {}, such as 1825",
                     key);
    }
  }

  void review_reach() {
    struct Reach {
      bool is_held = false;
      double people = 0;
      int first_effect = no_day;
    };
    std::vector<Reach> reaches(scenario_.interventions.size());
    for (const PlacePlan& place : plan_.places) {
      for (const Round& round : place.rounds) {
        Reach& reach = reaches[round.source];
        const auto* course = std::get_if<Vaccination>(&round.what);
        reach = {true, reach.people + expected_reach(round, place.conditions),
                 std::min(reach.first_effect,
                          course == nullptr ? 0 : round.day + course->third_dose_days)};
      }
    }
    for (std::size_t i = 0; const Intervention& one : scenario_.interventions) {
      const Reach& reach = reaches[i++];
      if (auto text = late_start_warning(in_.of(one), one); text && !reach.is_held)
        remarks_.warnings.push_back(std::move(*text));
      if (!reach.is_held || one.type == "importation" || one.type == "case_treatment") continue;
      // A table may well give some district a round that hardly reaches anyone.
      if (reach.people < 1 && one.table.split() != Split::districts) {
        remarks_.doubt(one.name, one.where,
                       "intervention '{}' reaches nobody in most runs: fewer than one person is "
                       "expected to be of its ages and take part; ages are in years",
                       one.name);
      } else if (reach.first_effect >= scenario_.days) {
        remarks_.doubt(
            one.name, one.where,
            "intervention '{}' protects nobody, because the run ends before any third dose can act",
            one.name);
      }
    }
  }

  /// Tables of nets give their times in years, and in days those would be absurdly short.
  void review_lives_of_nets() {
    constexpr double month_days = 30;
    for (const Intervention& one : scenario_.interventions) {
      if (one.type != "bed_nets" && one.type != "spraying") continue;
      std::vector<const Section*> tables{&one};
      for (const Section& species : one.by_species) tables.push_back(&species);
      for (const Section* table : tables) {
        for (const Parameter* key : table->parameters) {
          const bool is_life = key == &keys::retention_days || key == &keys::retention_half_life ||
                               key->key == "insecticide_days";
          if (!is_life && key != &keys::every) continue;
          const Inputs own = in_.of(*table);
          const double days =
              own.by_round(*key).empty() ? own[*key] : std::ranges::min(own.by_round(*key));
          if (!(days < month_days)) continue;
          const Slot& slot = scenario_.slots[table->slot(*key).value()];
          remarks_.doubt(
              slot.key, slot.where,
              "{0} = {1:.6g} is in days; for {1:.6g} years write {2:.0f}, and for {1:.6g} "
              "months {3:.0f}",
              slot.key, days, days * days_per_year, days * days_per_year / 12);
        }
      }
    }
  }

  void review_treatment() {
    // A strategy that changes the start compares two different places, and not two programmes.
    const std::size_t usual = scenario_.parameters.slot(keys::treatment_coverage).value();
    const std::string& key = scenario_.slots[usual].key;
    for (const Strategy& strategy : scenario_.strategies) {
      if (std::ranges::none_of(strategy.values, [&](const auto& one) {
            return scenario_.shared_slot(one.first) == usual;
          }))
        continue;
      remarks_.doubt(key, strategy.where,
                     "strategy '{}' sets {}, so it starts from an equilibrium of its own, with as "
                     "many mosquitoes as give `eir` under that treatment; to improve treatment "
                     "from one start, add an [[intervention]] of type \"case_treatment\"",
                     strategy.name, key);
    }
    for (const Intervention& one : scenario_.interventions) {
      const std::optional<std::size_t> slot = one.slot(keys::case_coverage);
      if (!slot || in_.of(one)[keys::case_coverage] != 0 ||
          plan_.places[0].conditions.treated.highest() == 0)
        continue;
      if (!scenario_.is_varied(*slot) || scenario_.varied_by(*slot) == "a strategy") continue;
      const Slot& own = scenario_.slots[*slot];
      remarks_.doubt(
          own.key, own.where,
          "{} = 0 switches the intervention off, so {} holds; for hardly any treatment, write 1e-9",
          own.key, key);
    }
  }

  void review_products() {
    for (const Intervention& one : scenario_.interventions) {
      const Inputs own = in_.of(one);
      if (is_overruled(own, keys::net_product, keys::net) ||
          is_overruled(own, keys::spray_product, keys::spray)) {
        remarks_.doubt(one.name + ".product", one.where,
                       "{}.product changes nothing, since keys or columns such as {} give the "
                       "effects themselves; remove those, or give the product an intervention of "
                       "its own",
                       one.name, one.type == "bed_nets" ? "death_chance" : "death_logit");
        continue;
      }
      if (!own.gives(keys::net_product) || own.gives(keys::resistance) ||
          scenario_.is_set_by_a_place(one.slot(keys::resistance).value()))
        continue;
      remarks_.doubt(
          one.name + ".resistance", one.where,
          "{}.resistance is missing, so these nets act as if no mosquito were resistant; "
          "give the share that survives a bioassay, or 0",
          one.name);
    }
    for (const PlacePlan& place : plan_.places) {
      for (const Round& round : place.rounds) review_endless_spray(round);
    }
  }

  void review_endless_spray(const Round& round) {
    const auto* spraying = std::get_if<Spraying>(&round.what);
    if (spraying == nullptr || spraying->effect_days > 0 ||
        round.day + 2 * days_per_year > plan_.last_day ||
        std::ranges::none_of(spraying->effects,
                             [](const SprayEffect& one) { return one.deterrence_slope > 0; }))
      return;
    const Intervention& source = scenario_.interventions[round.source];
    remarks_.doubt(
        source.name + ".effect_days", source.where,
        "a spray of '{0}' never wears off: its deterrence grows with age, as with ddt "
        "and vectron, until it keeps every mosquito out for ever; to end its effect, give "
        "{0}.effect_days, such as 365",
        source.name);
  }

  void review_indoor_biting() {
    for (std::size_t i = 0; const Species& species : plan_.places[0].conditions.species) {
      const Section& own = scenario_.vectors[i++];
      if (species.bites_in_bed <= species.bites_indoors) continue;
      remarks_.doubt(own.name, own.where,
                     "{} takes more bites in bed than indoors, and the model then lets spraying "
                     "weaken nets; raise {}.bites_indoors to at least {}",
                     own.name, own.name, number_text(species.bites_in_bed));
    }
  }

  const Scenario& scenario_;
  Inputs in_;
  const Plan& plan_;
  Remarks remarks_;
};

}  // namespace

std::vector<std::string> review_plan(const Scenario& scenario, Values values, const Plan& plan) {
  return Reviewer(scenario, values, plan).review();
}

// These warnings are stored with the tallies, so they must not name the scenario's file.
std::vector<std::string> review_starts(const Scenario& scenario, const Plan& plan) {
  Remarks remarks;
  remarks.confirmed = scenario.remarks.confirmed;
  review_hypnozoites(scenario, plan, remarks);
  for (const PlacePlan& place : plan.places) {
    bool has_lost_species = false;
    for (std::size_t i = 0; const SpeciesStart& species : place.start->species) {
      const Section& own = scenario.vectors[i++];
      if (species.undisturbed.front().adults < 1 || species.undisturbed.back().adults > 1e-3)
        continue;
      has_lost_species = true;
      remarks.doubt(own.name, {"[[vector]]"},
                    "{} dies out without any intervention, because a dry spell leaves less than "
                    "one adult, and none ever returns; raise rainfall_floor, or the population",
                    own.name);
    }
    const double ratio = mosquitoes_over_start(plan, place);
    if (has_lost_species || !(std::max(ratio, 1 / ratio) > far_from_start)) continue;
    remarks.doubt(
        std::string(keys::rainfall.key), {"[parameters]"},
        "the rain alone leaves {} mosquitoes than `eir` or [calibrate] stands for, so the "
        "mean EIR is far from it without any intervention. The level is set by the "
        "rain's first year, or by its `period`; check that this is a usual year{}",
        ratio < 1 ? "far fewer" : "far more",
        ratio < 1 ? ", and that rain_memory_days bridges the dry days" : "");
  }
  return remarks.warnings;
}

}  // namespace fadeout::individuals
