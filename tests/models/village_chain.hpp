// Macdonald's model with a campaign, as an exact Markov chain on the state of each of three people
// and the cases of the last few days. It shares no code with the kernels.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace fadeout::test {

struct VillageChain {
  static constexpr std::size_t people = 3;
  /// The probabilities of 0 to 3 cases.
  using Cases = std::array<double, people + 1>;

  // One person starts as a case, and there was none before.
  double z0 = 0;
  double r = 0;
  int lag = 0;
  int days = 0;
  // Each day's interventions act in this order. Rounds of treatment start on day 2.
  double coverage = 0;
  int every = 1;
  int duration = 1;
  double protection_days = 0;
  double import_rate = 0;
  double detection = 0;

  /// The distribution of cases on each day.
  [[nodiscard]] std::vector<Cases> cases_by_day() const {
    // A state's digits are those of the people, and then the cases of yesterday and the days
    // before.
    std::size_t histories = 1;
    for (int day = 0; day < lag; ++day) histories *= people + 1;
    Distribution now(villages * histories);
    now[infected] = 1;

    std::vector<Cases> by_day;
    for (int day = 0; day <= days; ++day) {
      intervene(now, day);
      Cases& cases = by_day.emplace_back();
      for (std::size_t state = 0; state < now.size(); ++state) cases[cases_in(state)] += now[state];
      now = tomorrow(now);
    }
    return by_day;
  }

 private:
  using Distribution = std::vector<double>;
  static constexpr std::size_t susceptible = 0;
  static constexpr std::size_t infected = 1;
  static constexpr std::size_t shielded = 2;
  static constexpr std::size_t healths = 3;
  /// A person's digit is their health, plus this if they wait for a dose.
  static constexpr std::size_t enrolled = healths;
  static constexpr std::size_t digits = 2 * healths;
  static constexpr std::size_t villages = digits * digits * digits;

  struct Move {
    std::size_t to;
    double chance;
  };

  static std::size_t cases_in(std::size_t state) {
    std::size_t cases = 0;
    for (std::size_t place = 1; place < villages; place *= digits) {
      cases += state / place % healths == infected ? 1 : 0;
    }
    return cases;
  }

  /// Lets each person, independently, make the move that move_of(their digit) gives.
  template <class MoveOf>
  static void move_each(Distribution& now, const MoveOf& move_of) {
    for (std::size_t place = 1; place < villages; place *= digits) {
      Distribution after(now.size());
      for (std::size_t state = 0; state < now.size(); ++state) {
        if (now[state] == 0) continue;
        const std::size_t from = state / place % digits;
        const auto [to, chance] = move_of(from);
        after[state] += now[state] * (1 - chance);
        after[state - from * place + to * place] += now[state] * chance;
      }
      now.swap(after);
    }
  }

  static Move change_health(std::size_t digit, std::size_t from, std::size_t to, double chance) {
    return digit % healths == from ? Move{digit - from + to, chance} : Move{digit, 0};
  }

  void intervene(Distribution& now, int day) const {
    if (const int into = (day - 2) % every; day >= 2 && into < duration) {
      move_each(now, [&](std::size_t digit) {
        return Move{digit % healths + enrolled, into == 0 ? coverage : 0};
      });
      move_each(now, [&](std::size_t digit) {
        return Move{protection_days > 0 ? shielded : susceptible,
                    digit >= enrolled ? 1.0 / (duration - into) : 0};
      });
    }
    move_each(now, [&](std::size_t digit) {
      return change_health(digit, susceptible, infected, import_rate / people);
    });
    move_each(now, [&](std::size_t digit) {
      return change_health(digit, infected, susceptible, detection);
    });
  }

  [[nodiscard]] Distribution tomorrow(const Distribution& now) const {
    const std::size_t histories = now.size() / villages;
    Distribution next(now.size());
    for (std::size_t lagged = 0; lagged <= people; ++lagged) {
      Distribution part(now.size());
      for (std::size_t state = 0; state < now.size(); ++state) {
        const std::size_t longer = state / villages * (people + 1) + cases_in(state);
        if (longer / histories != lagged) continue;
        part[longer % histories * villages + state % villages] += now[state];
      }
      const double x = static_cast<double>(lagged) / people;
      const double h = z0 * r * x / (1 + x);
      move_each(part, [&](std::size_t digit) {
        switch (digit % healths) {
          case susceptible: return change_health(digit, susceptible, infected, h);
          case infected: return change_health(digit, infected, susceptible, std::max(r - h, 0.0));
          default: return change_health(digit, shielded, susceptible, 1 / protection_days);
        }
      });
      for (std::size_t state = 0; state < now.size(); ++state) next[state] += part[state];
    }
    return next;
  }
};

}  // namespace fadeout::test
