// Tuned code: takes the people of one place through several days without interventions, for a model
// of two states and people who are all exposed alike. It has the law of PersonTransitions.
//
// The chances of those days are known, so they are one grid of trials (see random/trials.hpp). A
// candidate's mark decides their move and the class of a new case at once: it is compared with
// three thresholds, and tables give the rest without a branch.
#pragma once

#include <algorithm>
#include <array>

#include "compartments/people/community.hpp"
#include "compartments/region/run.hpp"
#include "random/trials.hpp"

namespace fadeout {

template <CompartmentModel M>
inline constexpr bool has_two_plain_states =
    M::states.size() == 2 && M::transitions.size() == 2 && M::transitions[0].from == 0 &&
    !is_mortal<M>;

template <CompartmentModel M>
class Stretch {
 public:
  /// What happened in one step.
  struct Moves {
    std::uint32_t indigenous;
    std::uint32_t introduced;
    std::uint32_t caught_away;
    std::uint32_t recovered;  ///< without the imported cases
    std::uint32_t recovered_imported;
    std::uint32_t recovered_outside;  ///< those of them who came from outside the region
  };

  /// Simulates `days` steps from `first_day`, at the same rates. It changes each person's state,
  /// and leaves the community's counts to the caller.
  void simulate(Community<M>& people, TrialStream& trials, const typename M::Rates& rates,
                const Force& force, int first_day, std::size_t days) {
    const double limit = set_thresholds(rates, force, days);
    std::fill_n(events_.begin(), days, Events{});
    if (people.protected_until.empty()) {
      draw<false>(people, trials, first_day, days, limit);
    } else {
      draw<true>(people, trials, first_day, days, limit);
    }
  }

  [[nodiscard]] Moves moves(std::size_t step) const {
    const Events& own = events_[step];
    return {own[negative * 4 + 1],
            own[negative * 4 + 2],
            own[negative * 4 + 3],
            own[local * 4 + 1],
            own[imported * 4 + 1] + own[outside * 4 + 1],
            own[outside * 4 + 1]};
  }

 private:
  /// A case's kind is 1 more than its Origin.
  enum Kind : std::uint8_t { negative, local, imported, outside };

  /// An event is 4 times the person's kind, plus the number of thresholds above their mark.
  using Events = std::array<std::uint32_t, 16>;
  static constexpr std::array<std::uint8_t, 16> kind_after{negative, local,    local, imported,  //
                                                           local,    negative, 0,     0,         //
                                                           imported, negative, 0,     0,         //
                                                           outside,  negative};

  /// Returns the greatest chance that anyone moves.
  double set_thresholds(const typename M::Rates& rates, const Force& force, std::size_t days) {
    std::int64_t greatest = 0;  // Doubles that are not negative sort as their bits do.
    vectorised([&greatest, this, rates, force, days] {
      std::int64_t most = 0;
#pragma GCC ivdep
      for (std::size_t i = 0; i < days; ++i) {
        const auto [infection, recovery] = M::probabilities(rates, force.inoculation[i]);
        const double away = infection * force.caught_away[i];
        const double not_indigenous = away + (infection - away) * force.introduced[i];
        moving_[negative][i] = infection;
        moving_[local][i] = recovery;
        away_[i] = away;
        not_indigenous_[i] = not_indigenous;
        most = std::max(
            {most, std::bit_cast<std::int64_t>(infection), std::bit_cast<std::int64_t>(recovery)});
      }
      greatest = most;
    });
    return std::min(std::bit_cast<double>(greatest), 1.0);
  }

  template <bool AnyProtected>
  void draw(Community<M>& people, TrialStream& trials, int first_day, std::size_t days,
            double limit) {
    trials.for_each_candidate(
        days, people.size(), Bound::above(limit),
        [&, state = people.state.data(), origin = people.origin.data(),
         until = people.protected_until.data()](std::uint64_t step, std::uint64_t person,
                                                double mark) {
          const std::size_t kind = state[person] + static_cast<std::size_t>(origin[person]);
          std::size_t moves = mark < moving_[state[person]][step] ? 1 : 0;
          if constexpr (AnyProtected)
            moves &= first_day + static_cast<int>(step) < until[person] ? 0U : 1U;
          const std::size_t rank =
              (mark < not_indigenous_[step] ? 1U : 0U) + (mark < away_[step] ? 1U : 0U);
          const std::size_t event =
              4 * kind + moves + rank * (moves & (kind == negative ? 1U : 0U));
          ++events_[step][event];
          const std::uint8_t is_case = kind_after[event] != negative ? 1 : 0;
          state[person] = is_case;
          origin[person] = static_cast<Origin>(kind_after[event] - is_case);
        });
  }

  using ByStep = std::array<double, max_region_window>;

  alignas(64) std::array<ByStep, 2> moving_{};  // by state
  ByStep not_indigenous_{};
  ByStep away_{};
  std::array<Events, max_region_window> events_{};
};

}  // namespace fadeout
