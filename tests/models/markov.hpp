// Macdonald's model as an exact Markov chain on the cases of the last i + 1 days. It shares no code
// with the kernels.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace fadeout::test {

struct Chain {
  std::size_t people = 0;
  std::size_t cases = 0;
  double z0 = 0;
  double s = 1;
  double r = 0.005;
  int i = 0;
  int days = 0;
  double coverage = 0;
  int every = 1;

  /// The probability of fade-out by each day.
  [[nodiscard]] std::vector<double> curve() const {
    // A state's digits, in base people + 1, are the cases of today, yesterday, and so on.
    const std::size_t base = people + 1;
    std::size_t oldest = 1;
    std::size_t start = cases;
    for (int lag = 0; lag < i; ++lag) start += cases * (oldest *= base);
    std::vector<double> now(oldest * base);
    now[start] = 1;

    std::vector<std::vector<double>> steps(base * base);
    std::vector<double> faded;
    for (int day = 0; day <= days; ++day) {
      if (coverage > 0 && day % every == 0) now = treated(now);
      faded.push_back(now[0]);
      std::vector<double> next(now.size());
      for (std::size_t state = 0; state < now.size(); ++state) {
        if (now[state] == 0) continue;
        std::vector<double>& step = steps[state / oldest * base + state % base];
        if (step.empty()) step = tomorrow(state % base, state / oldest);
        for (std::size_t k = 0; k < base; ++k)
          next[state % oldest * base + k] += now[state] * step[k];
      }
      now = next;
    }
    return faded;
  }

 private:
  static std::vector<double> binomial(std::size_t n, double p) {
    std::vector<double> law{1};
    for (std::size_t trial = 0; trial < n; ++trial) {
      law.push_back(0);
      for (std::size_t k = law.size() - 1; k > 0; --k) law[k] = law[k] * (1 - p) + law[k - 1] * p;
      law[0] *= 1 - p;
    }
    return law;
  }

  [[nodiscard]] std::vector<double> treated(const std::vector<double>& now) const {
    std::vector<double> after(now.size());
    for (std::size_t state = 0; state < now.size(); ++state) {
      const std::vector<double> cured = binomial(state % (people + 1), coverage);
      for (std::size_t k = 0; k < cured.size(); ++k) after[state - k] += now[state] * cured[k];
    }
    return after;
  }

  [[nodiscard]] std::vector<double> tomorrow(std::size_t today, std::size_t lagged) const {
    const double x = static_cast<double>(lagged) / static_cast<double>(people);
    const double h = z0 * r * x / (1 + s * x);
    const std::vector<double> infected = binomial(people - today, h);
    const std::vector<double> recovered = binomial(today, std::max(r - h, 0.0));
    std::vector<double> law(people + 1);
    for (std::size_t up = 0; up < infected.size(); ++up) {
      for (std::size_t down = 0; down < recovered.size(); ++down) {
        law[today + up - down] += infected[up] * recovered[down];
      }
    }
    return law;
  }
};

}  // namespace fadeout::test
