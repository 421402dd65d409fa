// Turns the state of one run into its readings. All kernels measure through these functions.
#pragma once

#include <bit>
#include <vector>

#include "compartments/outcomes.hpp"
#include "compartments/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Returns how many days of the infectious share a run must remember. It is a power of two, so that
/// a bit mask can index them.
template <CompartmentModel M>
std::size_t history_length(const Plan<M>& plan) {
  return std::bit_ceil(static_cast<std::size_t>(plan.lag + plan.incubation) + 1);
}

/// The history of one run's infectious share over the latest days, including days before day 0.
class History {
 public:
  template <CompartmentModel M>
  void start(const Plan<M>& plan) {
    shares_.assign(history_length(plan), 0);
    for (int day = -plan.lag; const double share : plan.start.history) set(day++, share);
  }
  /// Starts a history of shares that are 0 before day 0.
  void start_empty(std::size_t length) { shares_.assign(length, 0); }

  void set(int day, double share) { shares_[index(day)] = share; }
  double operator()(int day) const { return shares_[index(day)]; }

 private:
  [[nodiscard]] std::size_t index(int day) const {
    return static_cast<std::size_t>(day) & (shares_.size() - 1);
  }

  std::vector<double> shares_;
};

template <CompartmentModel M>
PerState<M, double> as_doubles(const PerState<M, std::int32_t>& people) {
  PerState<M, double> copy{};
  std::ranges::copy(people, copy.begin());
  return copy;
}

template <CompartmentModel M, Role Wanted, class T>
T count_of(const PerState<M, T>& people) {
  T count = 0;
  unrolled<M::states.size()>([&](auto state) {
    if constexpr (has_role<M>(state, Wanted)) count += people[state];
  });
  return count;
}

template <CompartmentModel M, class T>
T overt_cases(const PerState<M, T>& people) {
  return count_of<M, Role::infectious>(people) + count_of<M, Role::positive>(people);
}

template <CompartmentModel M, class T>
T infected_people(const PerState<M, T>& people) {
  return overt_cases<M>(people) + count_of<M, Role::incubating>(people);
}

/// Returns the cases of one community. The new ones are those of its own transmission.
inline CasesByClass by_class(double new_cases, double imported, double introduced) {
  return {imported, introduced, new_cases - introduced, 0};
}

/// Writes the prevalence and incidence channels. Here and below, `total` is the sum of `people`,
/// and channel c goes to out[c * stride].
template <CompartmentModel M, class T>
void read_basics(const PerState<M, double>& detection, const PerState<M, T>& people, double total,
                 double new_cases, int interval, double* out, std::size_t stride) {
  out[OutputSpec::prevalence * stride] = found_positive<M>(detection, people) / total;
  out[OutputSpec::incidence * stride] = new_cases / (total * interval);
}

/// Summarises a run from its people on the last day, who add up to `total`.
template <CompartmentModel M, class T>
RunSummary summarise(const Plan<M>& plan, const PerState<M, T>& people, double total,
                     double peak_found, const RunTotals& totals) {
  RunSummary run{totals};
  // Where everyone is infected, no case is new although transmission goes on.
  const bool is_saturated =
      infected_people<M>(people) == total &&
      M::inoculation(plan.on(plan.days), people[infectious_state<M>] / total) > 0;
  run.is_eliminated = totals.recent_indigenous == 0 && !is_saturated &&
                      !(plan.elimination_start < 0 && plan.start.has_cases);
  run.spending = plan.campaign.planned;
  // The failed doses are an estimate, which a chance of cure near 0 could carry beyond the tally's
  // range.
  run.spending += {std::min(totals.unplanned.doses, plan.population * (plan.days + 1.0)),
                   totals.unplanned.cost};
  run.describe_people<M>(plan.detection, people, total, peak_found);
  return run;
}

/// What a model's own series are computed from.
template <CompartmentModel M, class T>
struct DayState {
  PerState<M, T> people;
  double total;
  double inoculation;          ///< today's inoculation rate
  double earlier_inoculation;  ///< the rate on the day of the bites whose incubation ends today

  [[nodiscard]] double share(std::size_t state) const { return people[state] / total; }
  [[nodiscard]] double overt_share() const { return overt_cases<M>(people) / total; }
};

/// Returns the first channel of the model's own series. The others follow it.
template <CompartmentModel M>
std::size_t first_own_channel(const OutputSpec& outputs) {
  if constexpr (has_own_series<M>) return *outputs.channel_of(M::series[0]);
  return 0;
}

template <CompartmentModel M, class T>
void read_own_series(const DayState<M, T>& day, double* out, std::size_t stride) {
  const std::array<double, M::series.size()> values = M::observe(day);
  unrolled<M::series.size()>([&](auto i) { out[i * stride] = values[i]; });
}

/// The rates that turn a run's infectious shares into the inoculation rates of one DayState.
template <CompartmentModel M>
class DayRates {
 public:
  DayRates(const Plan<M>& plan, int day)
      : DayRates(plan.on(day), plan.on(day_bitten(plan, day)),
                 inoculation_before_start(plan, day)) {}

  DayRates(const typename M::Rates& today, const typename M::Rates& when_bitten,
           double bitten_before_start)
      : today_(today), when_bitten_(when_bitten), bitten_before_start_(bitten_before_start) {}

  /// Returns the day of the bites whose incubation ends on `day`, or `day` if they came before day
  /// 0.
  static int day_bitten(const Plan<M>& plan, int day) {
    return day < plan.incubation ? day : day - plan.incubation;
  }

  /// Returns the inoculation rate of the bites whose incubation ends on `day` if they came before
  /// day 0, or else a negative number.
  static double inoculation_before_start(const Plan<M>& plan, int day) {
    return day < plan.incubation ? plan.earlier_inoculation(day - plan.incubation) : -1;
  }

  /// Builds the DayState. `x` is the infectious share that causes today's inoculations, and
  /// `earlier` is the one that caused the inoculations whose incubation ends today.
  template <class T>
  [[nodiscard]] DayState<M, T> state(const PerState<M, T>& people, double total, double x,
                                     double earlier) const {
    const double conversion = M::inoculation(when_bitten_, earlier);
    return {people, total, M::inoculation(today_, x),
            bitten_before_start_ < 0 ? conversion : bitten_before_start_};
  }

 private:
  typename M::Rates today_;
  typename M::Rates when_bitten_;
  double bitten_before_start_;  // the inoculation rate then, or negative if that day is in the run
};

/// Returns the expected number of covert infections: the people who are incubating, plus the
/// infections that the past infectious shares `x(day)` are expected to cause if no one intervenes.
/// `unprotected_people` holds the people by state, without those whom a drug protects.
template <CompartmentModel M, class Line>
double expected_covert(const Plan<M>& plan, int day, PerState<M, double> unprotected_people,
                       double total, const Line& x) {
  double covert = count_of<M, Role::incubating>(unprotected_people);
  for (int ahead = day; ahead < day + plan.lag; ++ahead) {
    const auto& rates = plan.on(ahead);
    const Probabilities<M> chance =
        M::probabilities(rates, M::inoculation(rates, x(ahead - plan.lag)));
    const PerState<M, double> before = unprotected_people;
    unrolled<M::transitions.size()>([&](auto e) {
      constexpr Transition transition = M::transitions[e];
      const double flow = chance[e] * before[transition.from];
      unprotected_people[transition.from] -= flow;
      unprotected_people[transition.to] += flow;
      if constexpr (has_role<M>(transition.from, Role::negative)) covert += flow;
    });
  }
  return std::min(covert, total) * (plan.population / total);
}

/// Returns the infectious shares as a model's own series must see them under drift. The only model
/// that has such series cannot tell more mosquitoes from more infectious people.
template <CompartmentModel M>
auto under_drift(const History& history, const Plan<M>& plan, const Helm& helm) {
  return [&](int day) {
    return has_own_series<M> ? history(day) * helm.factor_on(day + plan.lag) : history(day);
  };
}

/// Adds the cases that a drug suppresses to the covert infections, if those are reported.
inline void add_suppressed_to_covert(const OutputSpec& outputs, double cases, double* out,
                                     std::size_t stride) {
  if (cases == 0) return;
  if (const auto channel = outputs.channel_of(quantities::covert)) out[*channel * stride] += cases;
}

/// Writes every channel except those of the age groups. `x(day)` gives the infectious share of a
/// past day, and `unprotected_people()` gives `people` without those whom a drug protects.
template <CompartmentModel M, class T, class Line, class Unprotected>
void read_run(const Plan<M>& plan, const OutputSpec& outputs, std::size_t snapshot,
              const PerState<M, T>& people, double total, double new_cases, const Line& x,
              const Unprotected& unprotected_people, double* out, std::size_t stride) {
  const int day = outputs.days[snapshot];
  read_basics<M>(plan.detection, people, total, new_cases, outputs.interval(snapshot), out, stride);
  if (const auto channel = outputs.channel_of(quantities::covert)) {
    out[*channel * stride] = expected_covert(plan, day, unprotected_people(), total, x);
  }
  if constexpr (has_own_series<M>) {
    read_own_series(DayRates<M>(plan, day).state(people, total, x(day - plan.lag),
                                                 x(day - plan.lag - plan.incubation)),
                    out + first_own_channel<M>(outputs) * stride, stride);
  }
}

}  // namespace fadeout
