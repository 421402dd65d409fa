// Finds the state that linked places settle into without interventions.
//
// At constant rates the unknowns are the places' infectious shares, since each place's response to
// an inoculation rate has a closed form. Under seasons they are all its compartments, and one step
// of the search is a pass through the cycle of days.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "compartments/burn_in/cycle_pass.hpp"
#include "compartments/region/fixed_point.hpp"
#include "compartments/region/run.hpp"
#include "compartments/region/steady_state.hpp"
#include "simulation/deterministic.hpp"

namespace fadeout {

template <LinkableModel M>
class RegionEquilibrium {
 public:
  /// Sets every place's start. Returns whether the search converged.
  bool settle(RegionPlan<M>& region, const EquilibriumSearch& request) {
    assumed_ = request.assumed;
    region_ = &region;
    transmission_.start(region, 1, max_region_window, Period::cycle);
    mean_prevalence_.resize(region.places.size());
    const auto is_constant = [](const PlaceKind<M>& kind) {
      return kind.cycle.distinct().size() == 1;
    };
    const auto [least, most] = std::ranges::minmax(region.cycle_scale);
    const bool was_steady =
        std::exchange(is_steady_, least == most && std::ranges::all_of(region.kinds, is_constant));
    choose_first_state(request.is_near_last && was_steady == is_steady_);
    const bool has_converged =
        search_.run(is_steady_ ? 1e-12 : request.tolerance, is_steady_ ? 30'000 : 3000,
                    [&](std::span<double> state, std::span<PlaceCourse> courses) {
                      is_steady_ ? respond(state, courses) : pass(state, courses);
                    });
    for (std::size_t place = 0; place < region.places.size(); ++place) conclude(place);
    return has_converged;
  }

  /// Returns each place's mean prevalence over the cycle, at all ages.
  [[nodiscard]] const std::vector<double>& mean_prevalence() const { return mean_prevalence_; }

 private:
  Plan<M>& plan_of(std::size_t place) { return region_->places[place].plan; }

  [[nodiscard]] bool is_assumed(std::size_t place) const {
    return !assumed_.empty() && is_set(assumed_[place]);
  }

  /// Turns infectious shares that go with a place's prevalence into those for its assumed one.
  void scale_to_assumed(std::size_t place, std::span<double> shares) const {
    const double found = mean_prevalence_[place];
    for (double& share : shares)
      share = found > 0 ? std::min(share / found * assumed_[place], 1.0) : assumed_[place];
  }

  /// Returns the infectious share that mosquitoes meet in a place with an assumed prevalence, on
  /// each day of the cycle. It is empty for any other place.
  std::span<double> assumed_course(std::size_t place) {
    if (!is_assumed(place) || is_steady_) return {};
    const auto days = static_cast<std::size_t>(region_->cycle_days());
    return std::span(assumed_courses_).subspan(place * days, days);
  }

  void choose_first_state(bool is_near_last) {
    constexpr double infectious = 0.5;
    if (!is_near_last) search_.clear();
    assumed_courses_.resize(assumed_.empty() || is_steady_
                                ? 0
                                : region_->places.size() *
                                      static_cast<std::size_t>(region_->cycle_days()));
    for (std::size_t place = 0; place < region_->places.size(); ++place) {
      const Plan<M>& plan = plan_of(place);
      const std::size_t stride = plan.untreated().stride();
      const std::size_t shares = is_steady_ ? 0 : plan.exposure.size() * stride;
      if (!is_near_last)
        search_.add_place(is_steady_ ? 1 : shares + static_cast<std::size_t>(plan.lag));
      // The search cannot leave a state without infection, even where that state repels.
      if (is_near_last && search_.peak(place) > 1e-7) continue;
      if (is_assumed(place)) std::ranges::fill(assumed_course(place), assumed_[place]);
      const std::span<double> state = search_.state_of(place);
      std::ranges::fill(state, infectious);
      std::ranges::fill(state.first(shares), 0);
      for (std::size_t first = 0; first < shares; first += stride) {
        state[first] = 1 - infectious;
        state[first + infectious_state<M>] = infectious;
      }
    }
    incubations_.clear();
    for (const PlaceKind<M>& kind : region_->kinds)
      incubations_.emplace_back(kind.plan.incubation, death_of<M>(kind.cycle.on(0)));
  }

  PerState<M, double> steady(std::size_t place, const ExposureClass& group, double h) const {
    const typename M::Rates& rates = region_->kind_of(place).cycle.distinct()[0];
    return steady_states<M>(M::probabilities(rates, personal_inoculation<M>(rates, h, group.mean)),
                            death_of<M>(rates), incubations_[region_->places[place].kind]);
  }

  /// Replaces each place's infectious share by the one that it would come to rest at, if all
  /// inoculation rates stayed as they are.
  void respond(std::span<double> x, std::span<PlaceCourse> courses) {
    inoculation_.resize(x.size());

    for (std::size_t place = 0; place < x.size(); ++place)
      *transmission_.infectious(place, -region_->common().lag) = x[place];
    transmission_.open(0, 1);
    for (std::size_t place = 0; place < x.size(); ++place) {
      const double h = inoculation_[place] = *transmission_.force_on(place).inoculation;
      const double before = std::exchange(x[place], 0);
      mean_prevalence_[place] = 0;
      for (const ExposureClass& group : plan_of(place).exposure) {
        const PerState<M, double> shares = steady(place, group, h);
        x[place] += group.share * group.mean * shares[infectious_state<M>];
        mean_prevalence_[place] +=
            group.share * found_positive<M>(plan_of(place).detection, shares);
      }
      const double own = x[place];
      if (is_assumed(place)) scale_to_assumed(place, x.subspan(place, 1));
      courses[place] = {before, x[place], std::max(own, x[place])};
    }
  }

  /// Makes each exposure class's shares sum to 1 again, after the search has moved them.
  void normalise(std::size_t place, std::span<double> state) {
    const std::size_t stride = plan_of(place).untreated().stride();
    for (std::size_t k = 0; k < plan_of(place).exposure.size(); ++k) {
      const std::span shares = state.subspan(k * stride, stride);
      for (const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
           double& share : shares)
        share /= total;
    }
  }

  /// Takes every place through one cycle. A place's state is that of CyclePass.
  void pass(std::span<double> state, std::span<PlaceCourse> courses) {
    const int lag = region_->common().lag;
    const int length = region_->cycle_days();
    const auto own = [&](std::size_t place) { return search_.part_of(place, state); };
    for (std::size_t place = 0; place < courses.size(); ++place) {
      normalise(place, own(place));
      const std::span history = own(place).last(static_cast<std::size_t>(lag));
      for (int day = -lag; const double share : history)
        *transmission_.infectious(place, day++) = share;
      const double x = *transmission_.infectious(place, 0) =
          weighted_infectious_share(plan_of(place), own(place).data());
      courses[place] = {x, x, x};
      const std::span assumed = assumed_course(place);
      for (int day = -lag; !assumed.empty() && day <= 0; ++day) {
        *transmission_.infectious(place, day) =
            assumed[static_cast<std::size_t>((day % length + length) % length)];
      }
      mean_prevalence_[place] = 0;
      plan_of(place).start.inoculation.resize(is_mortal<M> ? static_cast<std::size_t>(length) : 0);
    }
    for (int first = 0; first < length;) {
      const int days = std::min(transmission_.days_ahead(first), length - first);
      transmission_.open(first, days);
      for (std::size_t place = 0; place < courses.size(); ++place)
        follow(place, first, days, own(place).data(), courses[place]);
      first += days;
    }
    for (std::size_t place = 0; place < courses.size(); ++place) {
      const Compartments<M> layout = plan_of(place).untreated();
      for (std::size_t k = 0; layout.queue > 0 && k < plan_of(place).exposure.size(); ++k) {
        rewind_queues<M>(&own(place)[k * layout.stride()], layout,
                         static_cast<std::size_t>(length) % layout.queue);
      }
      for (int day = length - lag; double& share : own(place).last(static_cast<std::size_t>(lag))) {
        share = *transmission_.infectious(place, day++);
      }
      if (is_assumed(place)) scale_to_assumed(place, assumed_course(place));
    }
  }

  void follow(std::size_t place, int first, int days, double* shares, PlaceCourse& course) {
    Plan<M>& plan = plan_of(place);
    const Compartments<M> layout = plan.untreated();
    const double* h = transmission_.force_on(place).inoculation;
    double* x = transmission_.infectious(place, first + 1);
    std::array<typename M::Rates, max_region_window> rates;
    region_->kind_of(place).cycle.expand(first, days, 1, rates.data());
    if (is_mortal<M>) std::copy_n(h, days, plan.start.inoculation.begin() + first);
    std::size_t position = layout.queue == 0 ? 0 : static_cast<std::size_t>(first) % layout.queue;
    double found = 0;
    for (std::size_t i = 0; i < static_cast<std::size_t>(days); ++i) {
      for (double* own = shares; const ExposureClass& group : plan.exposure) {
        PerState<M, double> people{};
        std::copy_n(own, people.size(), people.begin());
        found += group.share * found_positive<M>(plan.detection, people);
        advance_shares<M>(
            own, layout, position,
            M::probabilities(rates[i], personal_inoculation<M>(rates[i], h[i], group.mean)),
            death_of<M>(rates[i]));
        own += layout.stride();
      }
      course.after = x[i] = weighted_infectious_share(plan, shares);
      course.peak = std::max(course.peak, x[i]);
      if (++position >= layout.queue) position = 0;
    }
    mean_prevalence_[place] += found / region_->cycle_days();
    const std::span assumed = assumed_course(place);
    for (int i = 0; !assumed.empty() && i < days; ++i)
      std::swap(x[i], assumed[static_cast<std::size_t>(first + 1 + i) % assumed.size()]);
  }

  void conclude(std::size_t place) {
    Plan<M>& plan = plan_of(place);
    const Compartments<M> layout = plan.untreated();
    const std::span<const double> state = search_.state_of(place);
    const bool is_extinct = search_.peak(place) < extinct_share;
    if (!is_steady_ && !is_extinct) {
      plan.start.shares.assign(state.begin(), state.end() - plan.lag);
      plan.start.history.assign(state.end() - plan.lag, state.end());
      return;
    }
    const double h = is_extinct ? 0 : inoculation_[place];
    plan.start.shares.resize(plan.exposure.size() * layout.stride());
    for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
      spread_steady_states<M>(steady(place, plan.exposure[k], h), layout,
                              death_of<M>(region_->kind_of(place).cycle.on(0)),
                              &plan.start.shares[k * layout.stride()]);
    }
    plan.start.history.assign(static_cast<std::size_t>(plan.lag), is_extinct ? 0 : state[0]);
    plan.start.inoculation.assign(is_mortal<M> ? std::max<std::size_t>(plan.cycle.size(), 1) : 0,
                                  h);
    mean_prevalence_[place] = plan.starting_prevalence();
  }

  RegionPlan<M>* region_ = nullptr;
  bool is_steady_ = false;
  Transmission<M> transmission_;
  RegionFixedPoint search_;
  std::vector<Incubation> incubations_;  // by kind
  std::vector<double> inoculation_;      // by place, at constant rates
  std::vector<double> mean_prevalence_;
  std::span<const double> assumed_;
  std::vector<double> assumed_courses_;  // by place and day of the cycle
};

/// Returns the cases that one case causes in a place without movement or interventions, at its mean
/// rates over the cycle.
template <LinkableModel M>
double own_reproduction_rate(const RegionPlan<M>& region, std::size_t place) {
  constexpr double few = 0x1p-60;
  const PlacePlan<M>& own = region.places[place];
  const RateSchedule<M>& cycle = region.kind_of(place).cycle;
  double infecting = 0;
  double ending = 0;
  for (int day = 0; day < region.cycle_days(); day = cycle.next_change(day)) {
    const typename M::Rates rates = M::with_density(cycle.on(day), own.level);
    const int days = std::min(cycle.next_change(day), region.cycle_days()) - day;
    const Probabilities<M> unbitten = M::probabilities(rates, 0);
    infecting += days * M::inoculation(rates, few) / few *
                 Incubation(own.plan.incubation, death_of<M>(rates)).survival;
    ending += days * death_of<M>(rates);
    for (std::size_t e = 0; e < unbitten.size(); ++e)
      ending += M::transitions[e].from == infectious_state<M> ? days * unbitten[e] : 0;
  }
  return infecting > 0 ? own.plan.exposure_gain() * infecting / ending : 0;
}

}  // namespace fadeout
