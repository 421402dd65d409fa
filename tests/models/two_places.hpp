// The exact law of two tiny linked places under Macdonald's model, by following every state.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <vector>

namespace fadeout::test {

struct TwoPlaces {
  std::array<int, 2> people;
  std::array<int, 2> first_cases;  ///< on day 0 and on all earlier days
  std::array<double, 2> reproduction;
  std::array<double, 2> away;  ///< the share of time in the other place
  double stability;
  double recovery;
  int delay;
  int round_day;  ///< of one round of treatment, in place 0 alone
  double coverage;

  struct Law {
    std::vector<double> faded_by_day;
    std::vector<std::array<double, 2>> prevalence;  ///< by day and place
    std::array<double, 2> free{};
    std::array<double, 2> imported{};  ///< the mean cases that were caught in the other place
  };

  [[nodiscard]] Law law(int days) const {
    Law law;
    Chances chances{{State(static_cast<std::size_t>(delay) + 1, first_cases), 1.0}};
    for (int day = 0;; ++day) {
      if (day == round_day) chances = treated(chances);
      observe(chances, law);
      if (day == days) return law;
      chances = stepped(chances, law.imported);
    }
  }

 private:
  using State = std::vector<std::array<int, 2>>;  // the cases of the last delay + 1 days
  using Chances = std::map<State, double>;

  static double binomial(int trials, int successes, double chance) {
    double ways = 1;
    for (int i = 0; i < successes; ++i) ways = ways * (trials - i) / (i + 1);
    return ways * std::pow(chance, successes) * std::pow(1 - chance, trials - successes);
  }

  [[nodiscard]] Chances treated(const Chances& before) const {
    Chances after;
    for (const auto& [state, chance] : before) {
      for (int cured = 0; cured <= state.back()[0]; ++cured) {
        State next = state;
        next.back()[0] -= cured;
        after[next] += chance * binomial(state.back()[0], cured, coverage);
      }
    }
    return after;
  }

  void observe(const Chances& chances, Law& law) const {
    law.faded_by_day.push_back(0);
    law.prevalence.push_back({});
    law.free = {};
    for (const auto& [state, chance] : chances) {
      std::array<bool, 2> is_free{true, true};
      for (std::size_t place = 0; place < 2; ++place) {
        for (const auto& cases : state) is_free[place] = is_free[place] && cases[place] == 0;
        law.free[place] += is_free[place] ? chance : 0;
        law.prevalence.back()[place] += chance * state.back()[place] / people[place];
      }
      law.faded_by_day.back() += is_free[0] && is_free[1] ? chance : 0;
    }
  }

  [[nodiscard]] double inoculation_in(std::size_t place, const std::array<int, 2>& cases) const {
    const std::size_t other = 1 - place;
    const double v = ((1 - away[place]) * cases[place] + away[other] * cases[other]) /
                     ((1 - away[place]) * people[place] + away[other] * people[other]);
    return reproduction[place] * recovery * v / (1 + stability * v);
  }

  [[nodiscard]] std::vector<double> next_cases(int all, int cases, double h) const {
    std::vector<double> chances(static_cast<std::size_t>(all) + 1);
    for (int infected = 0; infected <= all - cases; ++infected) {
      for (int recovered = 0; recovered <= cases; ++recovered) {
        const int left = cases + infected - recovered;
        chances[static_cast<std::size_t>(left)] +=
            binomial(all - cases, infected, h) *
            binomial(cases, recovered, std::fmax(recovery - h, 0));
      }
    }
    return chances;
  }

  [[nodiscard]] Chances stepped(const Chances& before, std::array<double, 2>& imported) const {
    Chances after;
    for (const auto& [state, chance] : before) {
      std::array<std::vector<double>, 2> next;
      for (std::size_t place = 0; place < 2; ++place) {
        const double elsewhere = away[place] * inoculation_in(1 - place, state.front());
        const double h = (1 - away[place]) * inoculation_in(place, state.front()) + elsewhere;
        imported[place] += chance * elsewhere * (people[place] - state.back()[place]);
        next[place] = next_cases(people[place], state.back()[place], h);
      }
      State later(state.begin() + 1, state.end());
      later.emplace_back();
      for (std::size_t i = 0; i < next[0].size(); ++i) {
        for (std::size_t j = 0; j < next[1].size(); ++j) {
          later.back() = {static_cast<int>(i), static_cast<int>(j)};
          after[later] += chance * next[0][i] * next[1][j];
        }
      }
    }
    return after;
  }
};

}  // namespace fadeout::test
