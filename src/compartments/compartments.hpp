// A community as a flat array of compartments, for the kernels that keep counts or shares.
//
// People fall into groups by their stratum of willingness and by whether they wait for a dose. Each
// group has a compartment per state, a queue for each incubating state, and, for each length of
// protection, a protected twin of each negative state. The twin holds those whom a drug protects
// from infection. Likewise, for each length of suppression, each overt state has a suppressed twin.
#pragma once

#include <cstddef>

#include "compartments/campaign.hpp"
#include "compartments/compartment_model.hpp"
#include "compartments/suppression.hpp"

namespace fadeout {

template <CompartmentModel M>
struct Compartments {
  /// Those infected on day t are in position t % queue, and leave it on day t + queue.
  std::size_t queue = 0;
  std::size_t protections = 0;
  std::size_t strata = 1;
  bool waiting = false;
  std::size_t suppressions = 0;

  bool operator==(const Compartments&) const = default;

  static constexpr std::size_t states = M::states.size();
  static constexpr std::size_t queues = rank_of<M>(Role::incubating);
  static constexpr std::size_t negatives = rank_of<M>(Role::negative);
  static constexpr std::size_t overt = states - queues - negatives;

  [[nodiscard]] std::size_t first_protected() const { return states + queues * queue; }
  [[nodiscard]] std::size_t first_suppressed() const {
    return first_protected() + protections * negatives;
  }
  [[nodiscard]] std::size_t stride() const { return first_suppressed() + suppressions * overt; }
  [[nodiscard]] std::size_t groups() const { return waiting ? 2 * strata : strata; }
  [[nodiscard]] std::size_t size() const { return groups() * stride(); }

  [[nodiscard]] std::size_t queued(std::size_t state, std::size_t position) const {
    return states + rank_of<M>(Role::incubating, state) * queue + position;
  }

  [[nodiscard]] std::size_t protected_twin(std::size_t state, std::size_t protection) const {
    return first_protected() + protection * negatives + rank_of<M>(Role::negative, state);
  }

  [[nodiscard]] std::size_t suppressed_twin(std::size_t state, std::size_t suppression) const {
    return first_suppressed() + suppression * overt + rank_of<M>(Role::infectious, state) +
           rank_of<M>(Role::positive, state);
  }

  /// Returns whether a compartment of any group holds infectious people, overt or suppressed.
  [[nodiscard]] bool holds_infectious(std::size_t compartment) const {
    const std::size_t at = compartment % stride();
    return at == infectious_state<M> ||
           (at >= suppressed_twin(infectious_state<M>, 0) &&
            (at - suppressed_twin(infectious_state<M>, 0)) % overt == 0);
  }

  /// Numbers the compartments of all groups for which that is so.
  [[nodiscard]] std::size_t infectious_rank(std::size_t compartment) const {
    const std::size_t at = compartment % stride();
    const std::size_t kind = at == infectious_state<M> ? 0 : 1 + (at - first_suppressed()) / overt;
    return compartment / stride() * (1 + suppressions) + kind;
  }
  [[nodiscard]] std::size_t infectious_compartments() const {
    return groups() * (1 + suppressions);
  }

  /// Calls f(compartment, state, is_protected) for the compartments of the first group, except the
  /// suppressed twins. Incubating people are all in the queues, so the compartment of an incubating
  /// state itself stays empty and is skipped.
  template <class F>
  void for_each(F f) const {
    unrolled<states>([&](auto state) {
      if constexpr (has_role<M>(state, Role::incubating)) {
        for (std::size_t position = 0; position < queue; ++position)
          f(queued(state, position), state, false);
      } else {
        f(std::size_t{state}, state, false);
      }
      if constexpr (has_role<M>(state, Role::negative)) {
        for (std::size_t kind = 0; kind < protections; ++kind)
          f(protected_twin(state, kind), state, true);
      }
    });
  }

  /// Calls f(compartment, state, suppression) for the suppressed twins of the first group.
  template <class F>
  void for_each_suppressed(F f) const {
    for (std::size_t kind = 0; kind < suppressions; ++kind) {
      for (std::size_t state = 0; state < states; ++state) {
        if (is_overt<M>(state)) f(suppressed_twin(state, kind), state, kind);
      }
    }
  }

  /// Calls f(compartment) for the suppressed twins of all groups.
  template <class F>
  void for_all_suppressed(F f) const {
    for (std::size_t first = 0; suppressions > 0 && first < size(); first += stride()) {
      for (std::size_t at = first_suppressed(); at < stride(); ++at) f(first + at);
    }
  }

  /// Takes the suppressed cases who have survived a day through the rest of it. Those who take
  /// transition e are moved by take(from, to, e), and then those whose suppression ends by
  /// release(from, to, suppression). The calls must take effect in turn.
  template <class Take, class Release>
  void step_suppressed(Take take, Release release) const {
    for (std::size_t first = 0; first < size(); first += stride()) {
      for (std::size_t kind = 0; kind < suppressions; ++kind) {
        for_each_overt_transition<M>([&](std::size_t e) {
          const std::size_t to = M::transitions[e].to;
          take(first + suppressed_twin(M::transitions[e].from, kind),
               first + (is_overt<M>(to) ? suppressed_twin(to, kind) : to), e);
        });
      }
      for_each_suppressed([&](std::size_t at, std::size_t state, std::size_t kind) {
        release(first + at, first + state, kind);
      });
    }
  }

  /// Sorts people into the strata on day 0, when everyone is in the first group, by calls of
  /// move(from, to, chance).
  template <class Move>
  void stratify(const Campaign& campaign, Move move) const {
    for (std::size_t k = 1; k < strata; ++k) {
      const double chance = campaign.chance_of_stratum(k);
      for_each([&](std::size_t at, std::size_t, bool) {
        move((k - 1) * stride() + at, k * stride() + at, chance);
      });
    }
  }

  /// Carries out one effect of an action of mass treatment by calls of move(from, to, chance),
  /// which must take effect in turn.
  template <class Move>
  void treat(const Campaign& campaign, const Action& action, Effect effect, Move move) const {
    const Regimen& regimen = campaign.regimens[action.regimen];
    const double chance = campaign.chance_of_treatment(action, effect);
    for (std::size_t group = 0; group < groups(); ++group) {
      const std::size_t stratum = group % strata;
      const bool waits = group >= strata;
      if (campaign.strata[stratum] < regimen.never_treated) continue;
      if (action.act != Act::treat && waits != (action.act == Act::dose)) continue;
      const std::size_t target = action.act == Act::enrol  ? stratum + strata
                                 : action.act == Act::dose ? stratum
                                                           : group;
      // Negative states go first, so that nobody is treated again in the state they were cured to.
      for (const bool negative : {true, false}) {
        if (effect != Effect::cure_and_protect && negative != (effect == Effect::protect)) continue;
        const auto treat_compartment = [&](std::size_t at, std::size_t state, auto /*kind*/) {
          if (has_role<M>(state, Role::negative) != negative) return;
          const std::size_t from = group * stride() + at;
          const std::size_t to =
              target * stride() +
              (action.act == Act::enrol ? at : treated(at, state, regimen, effect));
          if (from != to) move(from, to, chance);
        };
        for_each(treat_compartment);
        for_each_suppressed(treat_compartment);
      }
    }
  }

  /// Calls f(from, to, state) for each compartment `from` of overt cases. A cure leads to `to`.
  template <class F>
  void for_each_case(F f) const {
    for (std::size_t first = 0; first < size(); first += stride()) {
      for (std::size_t state = 0; state < states; ++state) {
        if (is_overt<M>(state)) f(first + state, first + M::states[state].cured, state);
      }
    }
  }

  /// Calls f(from, to) for each compartment `from` whose people can be infected. An imported
  /// infection leads to `to`.
  template <class F>
  void for_each_susceptible(F f) const {
    for (std::size_t first = 0; first < size(); first += stride()) {
      for (std::size_t state = 0; state < states; ++state) {
        if (has_role<M>(state, Role::negative)) f(first + state, first + infectious_state<M>);
      }
    }
  }

 private:
  [[nodiscard]] std::size_t treated(std::size_t at, std::size_t state, const Regimen& regimen,
                                    Effect effect) const {
    if (effect == Effect::suppress) {
      return is_overt<M>(state) ? suppressed_twin(state, regimen.suppression) : at;
    }
    const std::size_t cured = M::states[state].cured;
    if (regimen.protection == unprotected) return has_role<M>(state, Role::negative) ? at : cured;
    return protected_twin(cured, static_cast<std::size_t>(regimen.protection));
  }
};

}  // namespace fadeout
