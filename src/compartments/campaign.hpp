// A campaign is a scenario's interventions, compiled to a list of what happens on which day. A
// round that can change nothing is left out, so a run with coverage 0 equals the run without the
// intervention, bit for bit.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"
#include "simulation/entomology.hpp"
#include "simulation/ledger.hpp"
#include "simulation/spending.hpp"
#include "simulation/trigger.hpp"

namespace fadeout {

enum class Act : std::uint8_t {
  treat,         ///< a round of mass treatment in one day
  enrol,         ///< choose those whom a round of `count` days will treat
  dose,          ///< treat one day's part of the enrolled; `count` days are left, with this one
  detect,        ///< find and treat overt cases
  import_daily,  ///< each negative person comes home infected with `chance`
  import_cases,  ///< `count` negative people come home infected
};

struct Action {
  int day;
  Act act;
  std::size_t regimen;
  double chance = 0;  ///< for each person who can take part
  int count = 0;

  bool operator==(const Action&) const = default;
};

/// A kernel that keeps counts carries out a treatment as one or more effects in turn.
enum class Effect : std::uint8_t {
  cure_and_protect,  ///< all that a drug does if it never suppresses
  protect,           ///< what a drug that can suppress does to negative people
  cure,              ///< it cures some of the infected
  suppress,          ///< and hides some of those whom it has not cured
};

inline constexpr int unprotected = -1;
inline constexpr int any_age = std::numeric_limits<int>::max();

/// The settings that all rounds of one intervention share.
struct Regimen {
  double cure = 1;
  int protection = unprotected;  ///< index into Campaign::protection_loss
  /// People have a willingness, uniform on (0, 1). Those below this never take part.
  double never_treated = 0;
  double correlation = 0;
  int from_age = 0;  ///< in days
  int to_age = any_age;
  int follow_up_days = 0;
  double follow_up_chance = 0;
  double suppressed_share = 0;  ///< of the treatments that work
  std::size_t suppression = 0;  ///< index into Campaign::suppression_loss, if that share is above 0

  [[nodiscard]] std::span<const Effect> effects(Act act) const {
    static constexpr std::array plain{Effect::cure_and_protect};
    static constexpr std::array suppressive{Effect::protect, Effect::cure, Effect::suppress};
    if (suppressed_share > 0 && act != Act::enrol) return suppressive;
    return plain;
  }

  bool operator==(const Regimen&) const = default;

  [[nodiscard]] bool selects_by_age() const { return from_age > 0 || to_age != any_age; }

  /// Returns the chance that a search finds and cures a detectable case. `alert` is true during the
  /// follow-up days after a case was found.
  [[nodiscard]] double detection(const Action& search, bool alert) const {
    return cure * (alert && follow_up_chance > search.chance ? follow_up_chance : search.chance);
  }
};

/// A reactive intervention. Its rounds have no fixed days: each place starts and ends a response of
/// its own, by the rule in responder.hpp.
struct Reaction {
  Trigger trigger;
  std::optional<Action> action;  ///< what a round does to people; its day is not used
  bool controls_vectors = false;
  Spending of_round;
  std::optional<CostItem> item;  ///< It is set if its rounds go into a ledger.

  bool operator==(const Reaction&) const = default;
};

struct Campaign {
  std::vector<Action> actions;  ///< by day, and within a day in file order
  std::vector<Reaction> reactions;
  std::vector<Regimen> regimens;
  std::vector<double> protection_loss;   ///< daily chance, for each distinct length of protection
  std::vector<double> suppression_loss;  ///< the same for each distinct length of suppression
  std::vector<double> strata;            ///< the distinct `never_treated`, rising from 0
  DailyControl control;
  int longest_round = 1;
  int last_import = -1;  ///< a run that has faded out can stop from this day on
  std::vector<std::string> warnings;

  /// The expected spending on all planned rounds. They go on after a fade-out, which nobody can
  /// see.
  Spending planned;
  std::vector<Payment> payments;  ///< With [burden], this is that cost by day.
  /// By regimen and then by day: what daily follow-up would have added to the cost by then, had
  /// it never paused. A regimen has no entry, or an empty one, if its follow-up costs nothing.
  std::vector<std::vector<double>> follow_up_cost;

  [[nodiscard]] bool suppresses() const { return !suppression_loss.empty(); }

  /// Returns what a search that cures some cases adds to the planned spending: their doses with
  /// those that are expected to have failed, and the days of follow-up beyond `alert_until`.
  [[nodiscard]] Spending spending_on(const Action& search, double cured, int alert_until) const;

  /// Returns the chance that a person is in stratum k or a later one, given that they are in
  /// stratum k - 1 or a later one. A stratum is a range of willingness to be treated.
  [[nodiscard]] double chance_of_stratum(std::size_t k) const {
    return (1 - strata[k]) / (1 - strata[k - 1]);
  }

  /// Returns the chance that an effect of mass treatment moves a person who can take part, given
  /// that no earlier effect of the same action has moved them.
  [[nodiscard]] double chance_of_treatment(const Action& action, Effect effect) const {
    const Regimen& regimen = regimens[action.regimen];
    const double works =
        action.act == Act::dose ? 1.0 / action.count : action.chance * regimen.cure;
    if (effect == Effect::cure) return works * (1 - regimen.suppressed_share);
    if (effect != Effect::suppress) return works;
    const double hides = works * regimen.suppressed_share;
    return hides / (1 - works + hides);
  }
};

/// The part of a region that a campaign is for.
struct Scope {
  std::size_t place = 0;
  bool is_responding = false;  ///< whether reactive vector control counts as in force on all days
  /// The interventions that act in the place, if the caller knows them. That spares a look at all.
  const std::vector<std::size_t>* interventions = nullptr;
};

/// Fills `campaign` for one design point. Vector control is worked out for `horizon` days.
/// Ages are exponential, with a mean of `mean_age` days.
void compile_campaign(const Scenario& scenario, Values values, int horizon, double mean_age,
                      Campaign& campaign, Scope scope = {});

/// Returns the greatest number of rounds of mass treatment with a duration that are under way on
/// the same day.
int max_rounds_at_once(const Campaign& campaign);

}  // namespace fadeout
