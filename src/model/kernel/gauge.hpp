// From the state of one run to its readings. All kernels measure through these functions.
#pragma once

#include <bit>
#include <vector>

#include "model/model.hpp"
#include "model/plan/plan.hpp"

namespace fadeout {

/// Days of the infectious share that a run must remember; a power of two, to be indexed by a mask.
template <Law L>
std::size_t history_length(const Plan<L>& plan) {
  return std::bit_ceil(static_cast<std::size_t>(plan.lag + plan.incubation) + 1);
}

/// One run's delay line: its infectious share on the latest days, negative ones included.
class History {
 public:
  template <Law L>
  void start(const Plan<L>& plan) {
    shares_.assign(history_length(plan), 0);
    for (int day = -plan.lag; const double share : plan.start.history) set(day++, share);
  }
  void set(int day, double share) { shares_[index(day)] = share; }
  double operator()(int day) const { return shares_[index(day)]; }

 private:
  [[nodiscard]] std::size_t index(int day) const {
    return static_cast<std::size_t>(day) & (shares_.size() - 1);
  }

  std::vector<double> shares_;
};

template <Law L>
PerState<L, double> as_doubles(const PerState<L, std::int32_t>& people) {
  PerState<L, double> copy{};
  std::ranges::copy(people, copy.begin());
  return copy;
}

template <Law L, class T>
double found_positive(const PerState<L, double>& detection, const PerState<L, T>& people) {
  double found = 0;
  unrolled<L::states.size()>([&](auto state) {
    if constexpr (is_overt<L>(state)) found += detection[state] * people[state];
  });
  return found;
}

template <Law L, Role Wanted, class T>
T count_of(const PerState<L, T>& people) {
  T count = 0;
  unrolled<L::states.size()>([&](auto state) {
    if constexpr (has_role<L>(state, Wanted)) count += people[state];
  });
  return count;
}

template <Law L, class T>
T overt_cases(const PerState<L, T>& people) {
  return count_of<L, Role::infectious>(people) + count_of<L, Role::positive>(people);
}

template <Law L, class T>
T infected_people(const PerState<L, T>& people) {
  return overt_cases<L>(people) + count_of<L, Role::incubating>(people);
}

/// Prevalence and incidence. Here and below, `total` is the sum of `people`, and channel c goes to
/// out[c * stride].
template <Law L, class T>
void read_basics(const PerState<L, double>& detection, const PerState<L, T>& people, double total,
                 double new_cases, int interval, double* out, std::size_t stride) {
  out[Readout::prevalence * stride] = found_positive<L>(detection, people) / total;
  out[Readout::incidence * stride] = new_cases / (total * interval);
}

/// The four detail channels of one day.
template <Law L>
class Details {
 public:
  Details(const Plan<L>& plan, int day)
      : Details(plan.on(day), plan.on(day_bitten(plan, day)), inoculation_before_start(plan, day)) {
  }

  Details(const typename L::Rates& today, const typename L::Rates& when_bitten,
          double bitten_before_start)
      : today_(today), when_bitten_(when_bitten), bitten_before_start_(bitten_before_start) {}

  /// The day of the bites whose incubation ends on `day`, or `day` if they came before day 0.
  static int day_bitten(const Plan<L>& plan, int day) {
    return day < plan.incubation ? day : day - plan.incubation;
  }

  /// The inoculation rate of those bites if they came before day 0, or else a negative number.
  static double inoculation_before_start(const Plan<L>& plan, int day) {
    return day < plan.incubation ? plan.earlier_inoculation(day - plan.incubation) : -1;
  }

  /// `x` is the infectious share behind today's inoculations, and `earlier` that behind the ones
  /// whose incubation ends today.
  template <class T>
  void read(const PerState<L, T>& people, double total, double x, double earlier, double* out,
            std::size_t stride) const {
    const double conversion = L::inoculation(when_bitten_, earlier);
    out[0] = overt_cases<L>(people) / total;
    out[stride] = people[infectious_state<L>] / total;
    out[2 * stride] = L::inoculation(today_, x);
    out[3 * stride] = bitten_before_start_ < 0 ? conversion : bitten_before_start_;
  }

 private:
  typename L::Rates today_;
  typename L::Rates when_bitten_;
  double bitten_before_start_;  // the inoculation rate then, or negative if that day is in the run
};

/// The number of people incubating, plus the infections that the delay line `x(day)` is expected to
/// bring to those who are not protected, if no one intervenes.
template <Law L, class Line>
double expected_covert(const Plan<L>& plan, int day, PerState<L, double> exposed, double total,
                       const Line& x) {
  double covert = count_of<L, Role::incubating>(exposed);
  for (int ahead = day; ahead < day + plan.lag; ++ahead) {
    const auto& rates = plan.on(ahead);
    const Chances<L> chance = L::chances(rates, L::inoculation(rates, x(ahead - plan.lag)));
    const PerState<L, double> before = exposed;
    unrolled<L::exits.size()>([&](auto e) {
      constexpr Exit exit = L::exits[e];
      const double flow = chance[e] * before[exit.from];
      exposed[exit.from] -= flow;
      exposed[exit.to] += flow;
      if constexpr (has_role<L>(exit.from, Role::negative)) covert += flow;
    });
  }
  return std::min(covert, total) * (plan.population / total);
}

/// Every channel but those of the age groups. `exposed()` gives `people` without the protected.
template <Law L, class T, class Line, class Exposed>
void read_run(const Plan<L>& plan, const Readout& readout, std::size_t slot,
              const PerState<L, T>& people, double total, double new_cases, const Line& x,
              const Exposed& exposed, double* out, std::size_t stride) {
  const int day = readout.days[slot];
  read_basics<L>(plan.detection, people, total, new_cases, readout.interval(slot), out, stride);
  if (readout.covert) {
    out[Readout::covert_channel * stride] = expected_covert(plan, day, exposed(), total, x);
  }
  if (readout.detailed) {
    Details<L>(plan, day).read(people, total, x(day - plan.lag),
                               x(day - plan.lag - plan.incubation),
                               out + readout.first_detail() * stride, stride);
  }
}

}  // namespace fadeout
