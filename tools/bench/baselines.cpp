// What a modeller would write in an afternoon, to measure fadeout against.
//
//     baselines L|G macdonald|garki PEOPLE REPLICATES [COVERAGE EVERY]
//
// L draws one std::mt19937_64 uniform per person and day, and G draws counts with gsl_ran_binomial.
// Both stop at fade-out. Macdonald's model is the endemic workload, or with a coverage the Kankiya
// campaign. It prints the seconds, the mean final prevalence and the share of runs that faded out.
#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr unsigned days = 1825;

struct Random {
  std::mt19937_64 engine{1};  // NOLINT(bugprone-random-generator-seed)
  std::uniform_real_distribution<double> unit;
  gsl_rng* gsl = gsl_rng_alloc(gsl_rng_mt19937);

  double uniform() { return unit(engine); }
  [[nodiscard]] unsigned binomial(unsigned n, double p) const {
    return gsl_ran_binomial(gsl, p, n);
  }
};

struct Workload {
  bool per_person;
  unsigned people;
  double coverage;
  unsigned every;
};

/// Returns the final prevalence, or -1 after fade-out.
double macdonald(const Workload& work, Random& random) {
  constexpr unsigned lag = 30;
  constexpr double r = 0.005;
  const bool campaign = work.coverage > 0;
  const double people = work.people;
  auto cases = static_cast<unsigned>(std::lround(people * (campaign ? 0.8956 : 0.446)));
  std::vector<double> history(lag + days + 1, cases / people);
  // Kankiya's cycle rises from 0.852 over the last 30 wet days.
  for (unsigned day = 0; campaign && day < lag; ++day) history[day] = 0.852 + 0.0436 * day / lag;
  std::vector<char> positive(work.per_person ? work.people : 0);
  std::fill_n(positive.begin(), work.per_person ? cases : 0, 1);

  const auto move = [&](double infection, double recovery) {
    if (!work.per_person) {
      cases += random.binomial(work.people - cases, infection) - random.binomial(cases, recovery);
      return;
    }
    cases = 0;
    for (char& state : positive) {
      if (random.uniform() < (state != 0 ? recovery : infection)) state = state != 0 ? 0 : 1;
      cases += state != 0 ? 1 : 0;
    }
  };
  for (unsigned day = 0, clear_days = 0;; ++day) {
    if (campaign && day % work.every == 0) move(0, work.coverage);
    history[lag + day] = cases / people;
    clear_days = cases == 0 ? clear_days + 1 : 0;
    if (clear_days > lag) return -1;
    if (day == days) return cases / people;
    const double z0 = !campaign ? 2 : day % 360 < 210 ? 1 : 8;
    const double h = z0 * r * history[day] / (1 + 2.24 * history[day]);
    move(h, std::max(r - h, 0.0));
  }
}

/// At C = 1 from a prevalence of 0.5, with the default parameters.
class Garki {
 public:
  explicit Garki(const Workload& work) : work_(work) {
    counts_[y1] = work.people / 2;
    counts_[x1] = work.people - counts_[y1];
    if (work.per_person) people_.resize(work.people);
    std::fill_n(people_.begin(), work.per_person ? counts_[y1] : 0, Person{y1, 0});
  }

  double run(Random& random) {
    const double people = work_.people;
    std::vector<double> history(extrinsic + days, counts_[y1] / people);
    for (unsigned day = 0, clear_days = 0; day < days; ++day) {
      history[extrinsic + day] = counts_[y1] / people;
      clear_days = counts_[y1] == 0 ? clear_days + 1 : 0;
      if (clear_days > extrinsic && counts_[x1] + counts_[x3] == work_.people) return -1;
      const double h = 0.097 * (1 - std::exp(-5 * history[day])) / 5;
      const auto recovery = [&](double r) { return h > 0 ? h / std::expm1(h / r) : r; };
      exits_ = {{{h, x2},
                 {0, x2},
                 {h, x4},
                 {0, x4},
                 {0.002, y2},
                 {recovery(0.0023), x1},
                 {recovery(0.023), x3}}};
      if (work_.per_person) {
        move_people(day, random);
      } else {
        move_counts(day, random);
      }
    }
    return (counts_[y1] + counts_[y2] + 0.7 * counts_[y3]) / people;
  }

 private:
  enum State : std::uint8_t { x1, x2, x3, x4, y1, y2, y3 };
  static constexpr unsigned extrinsic = 10;
  static constexpr unsigned incubation = 15;
  static constexpr double death = 0.0001;
  static constexpr double immunity = 0.00019;

  struct Exit {
    double chance;
    State to;
  };
  struct Person {
    State state = x1;
    unsigned infected_on = 0;
  };

  void move_people(unsigned day, Random& random) {
    for (Person& person : people_) {
      const double u = random.uniform();
      const Exit& exit = exits_[person.state];
      State to = person.state;
      if (u < death) {
        to = x1;
      } else if (u < death + exit.chance) {
        to = exit.to;
        person.infected_on = day;
      } else if (to == y2 && u < death + exit.chance + immunity) {
        to = y3;
      } else if ((to == x2 || to == x4) && day == person.infected_on + incubation) {
        to = to == x2 ? y1 : y3;
      }
      if (to == person.state) continue;
      --counts_[person.state];
      ++counts_[person.state = to];
    }
  }

  /// One draw per flow. The dead of a queue are drawn together, and then found their place in it.
  void move_counts(unsigned day, Random& random) {
    const std::array<unsigned, 7> before = counts_;
    const auto flow = [&](State from, State to, unsigned count) {
      counts_[from] -= count;
      counts_[to] += count;
      return count;
    };
    std::array<unsigned, 7> left{};
    for (const State state : {x1, x3, y1, y2, y3}) {
      const Exit& exit = exits_[state];
      const unsigned dead =
          state == x1 ? 0 : flow(state, x1, random.binomial(before[state], death));
      left[state] =
          flow(state, exit.to,
               random.binomial(before[state] - dead, exit.chance / (state == x1 ? 1 : 1 - death)));
      if (state == y2)
        flow(y2, y3,
             random.binomial(before[y2] - dead - left[y2], immunity / (1 - death - exit.chance)));
    }
    for (const State state : {x2, x4}) {
      std::array<unsigned, incubation>& queue = queues_[state == x2 ? 0 : 1];
      unsigned waiting = before[state];
      for (unsigned dead = flow(state, x1, random.binomial(waiting, death)); dead > 0; --dead) {
        auto rank = static_cast<unsigned>(gsl_rng_uniform_int(random.gsl, waiting--));
        unsigned slot = 0;
        while (rank >= queue[slot]) rank -= queue[slot++];
        --queue[slot];
      }
      flow(state, state == x2 ? y1 : y3, queue[day % incubation]);
      queue[day % incubation] = left[state == x2 ? x1 : x3];
    }
  }

  Workload work_;
  std::array<unsigned, 7> counts_{};
  std::array<Exit, 7> exits_{};
  std::vector<Person> people_;
  std::array<std::array<unsigned, incubation>, 2> queues_{};
};

}  // namespace

int main(int count, char** words) {
  const std::vector<std::string> arguments(words, words + count);
  const auto number = [&](std::size_t i) {
    return i < arguments.size() ? std::stod(arguments[i]) : 0;
  };
  const Workload work{arguments.at(1) == "L", static_cast<unsigned>(number(3)), number(5),
                      static_cast<unsigned>(number(6))};
  const double replicates = number(4);
  Random random;
  double prevalence = 0;
  double faded = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int replicate = 0; replicate < replicates; ++replicate) {
    const double last = arguments[2] == "garki" ? Garki(work).run(random) : macdonald(work, random);
    (last < 0 ? faded : prevalence) += std::abs(last);
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("%g %g %g\n", seconds.count(), prevalence / replicates, faded / replicates);
  gsl_rng_free(random.gsl);
}
