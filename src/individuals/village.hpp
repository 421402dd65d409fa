// What passes between the people of one place and the rest of a simulation. There are two kernels
// for people: events/village.hpp visits only those to whom something happens, and its test's
// oracle, tests/individuals/plain_village.hpp, visits everyone on every day.
//
// A day runs from one morning to the next. Every step reads people as they were that morning.
#pragma once

#include <atomic>
#include <concepts>
#include <span>
#include <vector>

#include "individuals/plan.hpp"
#include "random/stream.hpp"
#include "scenario/case_class.hpp"
#include "simulation/programme_outcomes.hpp"

namespace fadeout::individuals {

/// Something that comes from infected people, and the part of it from imported cases.
struct Infectious {
  double all = 0;
  double imported = 0;
  double outside = 0;  ///< the part of that from cases that were brought into the region
};

/// A place's residents as mosquitoes meet them on a morning. The figures are sums over people,
/// weighted by their exposure to bites.
struct Hosts {
  double exposure = 0;
  Infectious infectivity;
  BySpecies<double> fails{};     ///< of Attempt
  BySpecies<double> repelled{};  ///< of Attempt
};

/// The infectious bites whose infections appear today in a place's residents.
struct Bites {
  BySpecies<double> on_adult{};
  double total = 0;       ///< the sum over species
  double away = 0;        ///< the part of it that was received in other places
  double introduced = 0;  ///< the part that was received here, and came from imported cases
  /// The parts of these two that came from cases that were brought into the region.
  double away_from_outside = 0;
  double introduced_from_outside = 0;
};

/// The rounds of a day, as positions in PlacePlan::rounds.
struct Agenda {
  int day = 0;
  int day_of_year = 0;                ///< It is kept from the first vaccination on.
  std::vector<std::uint32_t> rounds;  ///< those that are held today, with routine vaccination

  struct Search {
    std::uint32_t round;
    std::int32_t cases;  ///< those near whom people are tested today
  };
  std::vector<Search> searches;

  struct Treatment {
    double coverage;
    ProductId drug;
    double unit_cost;
    CostItem item = routine_treatment;
  };
  std::vector<Treatment> treatments;  ///< of clinical cases
  double import_chance = 0;
  /// Each species' share of its larval habitat. It is empty until the first larval control.
  std::vector<double> habitat_left;
  std::vector<Payment> larval_costs;
  std::vector<std::uint32_t> latest_rounds;  ///< of each programme of vaccination, by its source
};

/// What has happened to a place's residents today, for the ledger.
struct DayBook {
  ByAgeGroup clinical{};
  ByAgeGroup severe{};
  std::vector<double> costs;  ///< by CostItem; it is empty unless the run keeps a ledger

  [[nodiscard]] bool is_kept() const { return !costs.empty(); }

  void add_infection(int age, bool is_clinical, double severe_chance) {
    clinical[burden_group_of(age)] += is_clinical ? 1 : 0;
    severe[burden_group_of(age)] += severe_chance;
  }
};

/// Where an infection came from.
struct Source {
  Origin origin = Origin::home;
  /// Whether it stands in the way of the whole region's elimination.
  bool is_indigenous = true;
  CaseClass kind = CaseClass::indigenous;  ///< in its own place
};

/// The hypnozoites in the livers of a place's residents.
struct Hypnozoites {
  double carriers = 0;
  double batches = 0;
};

/// What has happened to a place's residents since day 0.
struct Totals {
  double infections = 0;
  double imported = 0;
  double introduced = 0;
  double clinical = 0;
  double severe = 0;  ///< the sum of every infection's chance of being severe
  double doses = 0;
  double vaccine_doses = 0;
  double cost = 0;
  /// The infections that were brought into the region, or caught from those.
  double from_outside = 0;
  double relapses = 0;
  double reported = 0;
  double reported_indigenous = 0;  ///< as Source has it
  double tests = 0;
  CasesByClass treated{};  ///< the clinical cases that were treated

  /// Counts a new infection in its class. `source` is uniform from 0 to the sum of the bites.
  Source classify(bool is_brought_in, double source, const Bites& bites) {
    const bool is_away = source < bites.away;
    const bool is_from_outside = is_away ? source < bites.away_from_outside
                                         : source < bites.away + bites.introduced_from_outside;
    from_outside += is_brought_in || is_from_outside ? 1 : 0;
    if (is_brought_in || is_away) {
      ++imported;
      return {is_brought_in ? Origin::outside : Origin::other_place,
              !is_brought_in && !is_from_outside, CaseClass::imported};
    }
    const bool is_introduced = source < bites.away + bites.introduced;
    introduced += is_introduced ? 1 : 0;
    return {Origin::home, !is_from_outside,
            is_introduced ? CaseClass::introduced : CaseClass::indigenous};
  }

  [[nodiscard]] double indigenous() const { return infections - imported - introduced - relapses; }

  void operator+=(const Totals& other) {
    for (const auto member :
         {&Totals::infections, &Totals::imported, &Totals::introduced, &Totals::clinical,
          &Totals::severe, &Totals::doses, &Totals::vaccine_doses, &Totals::cost,
          &Totals::from_outside, &Totals::relapses, &Totals::reported, &Totals::reported_indigenous,
          &Totals::tests})
      this->*member += other.*member;
    std::ranges::transform(treated, other.treated, treated.begin(), std::plus{});
  }
};

/// Where a place writes down what it spends.
struct Books {
  Totals& totals;
  DayBook& today;

  void pay(CostItem item, double amount) const {
    totals.cost += amount;
    if (today.is_kept()) today.costs[item] += amount;
  }
};

/// The people of one band of age in a survey, and what happened in that band since the last one.
struct BandCounts {
  double people = 0;
  double positive = 0;
  double infected = 0;
  double person_days = 0;
  double clinical = 0;
  double severe = 0;
  CasesByClass treated{};

  void operator+=(const BandCounts& other) {
    for (const auto member : {&BandCounts::people, &BandCounts::positive, &BandCounts::infected,
                              &BandCounts::person_days, &BandCounts::clinical, &BandCounts::severe})
      this->*member += other.*member;
    std::ranges::transform(treated, other.treated, treated.begin(), std::plus{});
  }
};

template <class V>
concept Village = std::copyable<V> &&
    requires(V village, const Plan& plan, const PlacePlan& place, StreamKey key,
             const Agenda& agenda, const Bites& bites, std::span<BandCounts> bands,
             ByAgeGroup& people, const std::atomic<bool>* stop) {
  // This draws the people, and returns them as hosts with their ages at the start. They are then
  // at the first day's morning. `stop` may be null.
  { village.start(plan, place, key, stop) } -> std::same_as<const Hosts&>;
  // The other plan must agree with the present one on all days so far.
  village.follow(plan, place);
  village.reseed(key);
  { village.hosts() } -> std::same_as<const Hosts&>;
  // If there are bites, this must follow hosts(). It goes on to the next morning.
  village.live_day(agenda, bites);
  // This holds rounds in the evening: those of day 0, and those that reported cases call for.
  village.hold_rounds(agenda);
  { village.totals } -> std::same_as<Totals&>;
  { village.today } -> std::same_as<DayBook&>;
  // This adds the people of each of `burden_ages`.
  village.count_ages(people);
  // This counts the people with parasites in their blood.
  { village.infected() } -> std::same_as<double>;
  { village.hypnozoites() } -> std::same_as<Hypnozoites>;
  { village.net_users() } -> std::same_as<double>;
  // This is the expected number whom microscopy finds positive, and the next is a cheap bound on
  // it.
  { village.positive() } -> std::same_as<double>;
  { village.positive_at_most() } -> std::same_as<double>;
  // This adds to the counts of each of Plan::ages, and returns positive().
  { village.survey(bands) } -> std::same_as<double>;
};

}  // namespace fadeout::individuals
