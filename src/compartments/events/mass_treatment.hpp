// Rounds of mass treatment in the event kernel. One vector loop draws who takes part and on which
// day, and only those people are visited.
#pragma once

#include "compartments/events/visits.hpp"

namespace fadeout {

template <CompartmentModel M>
class MassTreatment {
 public:
  void start(const Plan<M>& plan) {
    plan_ = &plan;
    for (SpreadRound& round : rounds_) round.end = 0;
  }

  /// Carries out a round that is delivered in one day.
  void treat(Visits<M>& visits, const Action& action) {
    const Regimen& regimen = regimen_of(action);
    const bool protects = regimen.protection != unprotected;
    const double by_habit = std::sqrt(regimen.correlation);
    const double most = regimen.cure * (by_habit + (1 - by_habit) * action.chance);
    if (most == 0) return;
    const SameDay today{action.day};
    const double size = plan_->population;
    if ((protects ? size : visits.infected()) * most * Visits<M>::visit_cost < size * draw_cost) {
      const auto visit = [&](Person person, int) {
        double uptake = 0;
        find_uptake(visits, action, person, 1, &uptake);
        if (visits.stream().uniform() * most < uptake)
          give_drug(visits, regimen, {&person, 1}, today);
      };
      return protects ? visits.visit_some(action, most, visit)
                      : visits.visit_some_infected(action, most, visit);
    }
    visits.window().advance_everyone(action.day);
    Selector& selector = visits.window().selector();
    selector.for_each_part(visits.population().size(), [&](std::size_t first, std::size_t count) {
      alignas(64) std::array<std::uint16_t, max_flags> dose_day;
      draw_dose_days(visits, action, 1, first, count, dose_day.data());
      const auto matters = [=, days = dose_day.data(),
                            states = visits.population().people.state.data()](std::size_t person) {
        return static_cast<bool>((days[person - first] == 0) &
                                 (protects | !is_negative<M>(states[person])));
      };
      give_drug(visits, regimen, selector.list(first, count, matters), today);
    });
  }

  /// Starts a round of several days, by drawing who is treated and on which day.
  void enrol(Visits<M>& visits, const Action& action) {
    // A newborn replaces anyone who dies, so ages are known only once everyone is advanced to this
    // day.
    if (is_mortal<M> && regimen_of(action).selects_by_age()) {
      visits.window().advance_everyone(action.day);
    }
    auto round = std::ranges::find_if(
        rounds_, [&](const SpreadRound& one) { return one.end <= action.day; });
    if (round == rounds_.end()) round = rounds_.emplace(round);
    round->regimen = action.regimen;
    round->start = action.day;
    round->end = action.day + action.count;
    round->dose_day.resize(visits.population().size());
    visits.window().selector().for_each_part(
        visits.population().size(), [&](std::size_t first, std::size_t count) {
          draw_dose_days(visits, action, action.count, first, count, &round->dose_day[first]);
        });
  }

  /// Gives this day's doses of a round, and those of the following days up to `last_day` for as
  /// long as no other action comes between. Returns how many of the `later` actions it has done.
  std::size_t dose(Visits<M>& visits, const Action& action, std::span<const Action> later,
                   int last_day) {
    const auto is_of_round = [&](const SpreadRound& round) {
      return round.regimen == action.regimen && round.end == action.day + action.count;
    };
    const SpreadRound& round = *std::ranges::find_if(rounds_, is_of_round);
    std::uint16_t days = 1;
    for (const Action& next : later) {
      if (next.act != Act::dose || next.regimen != round.regimen ||
          next.day + next.count != round.end || next.day > last_day) {
        break;
      }
      ++days;
    }
    const std::uint16_t* dose_day = round.dose_day.data();
    const auto day_of = [=, start = round.start](Person person) {
      return start + dose_day[person];
    };
    visits.window().selector().select(
        visits.population().size(),
        [=, first = static_cast<std::uint16_t>(action.day - round.start)](std::size_t person) {
          return static_cast<std::uint16_t>(dose_day[person] - first) < days;
        },
        [&](std::span<const Person> listed) {
          visits.window().advance(listed, day_of, action.day + days - 1);
          give_drug(visits, regimen_of(action), listed, day_of);
        });
    return days - 1U;
  }

 private:
  /// A round of treatment that is spread over days.
  struct SpreadRound {
    std::size_t regimen = 0;
    int start = 0;
    int end = 0;                          // the day after its last
    std::vector<std::uint16_t> dose_day;  // by person, counted from `start`
  };
  static constexpr std::uint16_t no_dose = 0xFFFF;

  /// The rough cost of one person in draw_dose_days(), in nanoseconds.
  static constexpr double draw_cost = 0.4;

  [[nodiscard]] const Regimen& regimen_of(const Action& action) const {
    return plan_->campaign.regimens[action.regimen];
  }

  /// Computes, for `count` people from `first`, the chance that they take part in a round and the
  /// drug works. A person follows their habit with probability sqrt(correlation), so two rounds
  /// both follow it with probability `correlation`.
  void find_uptake(Visits<M>& visits, const Action& action, std::size_t first, std::size_t count,
                   double* out) const {
    const Regimen& regimen = regimen_of(action);
    const Community<M>& people = visits.population().people;
    const double coverage = action.chance;
    const double by_habit = regimen.cure * std::sqrt(regimen.correlation);
    const double by_chance = (regimen.cure - by_habit) * coverage;
    std::fill_n(out, count, by_chance);
    if (regimen.correlation > 0) {
      const double* habit = &people.habit[first];
      for (std::size_t i = 0; i < count; ++i) out[i] += habit[i] < coverage ? by_habit : 0;
    }
    if (const double least = regimen.never_treated; least > 0) {
      const double* willingness = &people.willingness[first];
      for (std::size_t i = 0; i < count; ++i) out[i] = willingness[i] < least ? 0 : out[i];
    }
    if (regimen.selects_by_age()) {
      const std::int32_t* born = &people.born[first];
      const int youngest = (is_mortal<M> ? action.day : 0) - regimen.from_age;
      const auto ages = static_cast<std::uint32_t>(regimen.to_age - regimen.from_age);
      for (std::size_t i = 0; i < count; ++i) {
        out[i] = static_cast<std::uint32_t>(youngest - born[i]) < ages ? out[i] : 0;
      }
    }
  }

  /// Draws whether a round of `days` days treats each of `count` people from `first`, and when.
  void draw_dose_days(Visits<M>& visits, const Action& action, int days, std::size_t first,
                      std::size_t count, std::uint16_t* out) {
    constexpr std::size_t piece = 256;
    alignas(64) std::array<std::uint64_t, piece> words;
    alignas(64) std::array<double, piece> uptake;
    for (std::size_t done = 0; done < count; done += piece) {
      const std::size_t size = std::min(piece, count - done);
      visits.stream().words(words.data(), size);
      vectorised([&, size, days, own = out + done] {
        find_uptake(visits, action, first + done, size, uptake.data());
        if (days == 1) {
          for (std::size_t i = 0; i < size; ++i) {
            own[i] = unit_interval(words[i]) < uptake[i] ? 0 : no_dose;
          }
          return;
        }
        // Given that a uniform is below the uptake, its share of the uptake is uniform again.
        for (std::size_t i = 0; i < size; ++i) {
          const double share = unit_interval(words[i]) / uptake[i];
          const double day = share < 1 ? share * days : no_dose;
          own[i] = static_cast<std::uint16_t>(static_cast<std::int32_t>(day));
        }
      });
    }
  }

  /// Treats people who have been advanced to day_of(person).
  template <class DayOf>
  void give_drug(Visits<M>& visits, const Regimen& regimen, std::span<const Person> listed,
                 const DayOf& day_of) {
    vectorised([&] { visits.population().cure(listed, day_of); });
    if (regimen.protection == unprotected) return;
    const Bound loss = Bound::exactly(
        plan_->campaign.protection_loss[static_cast<std::size_t>(regimen.protection)]);
    for (std::size_t first = 0; first < listed.size(); first += BulkStream::longest_draw) {
      const std::size_t count = std::min(BulkStream::longest_draw, listed.size() - first);
      visits.population().protect(listed.subspan(first, count), day_of,
                                  [loss, e = visits.stream().exponentials(count)](std::size_t i) {
                                    return 1 + static_cast<int>(loss.gap(e[i]));
                                  });
    }
  }

  const Plan<M>* plan_ = nullptr;
  std::vector<SpreadRound> rounds_;  // the entry of a round that has ended is reused
};

}  // namespace fadeout
