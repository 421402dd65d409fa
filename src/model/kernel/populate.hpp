// The people of day 0: their states and their traits.
#pragma once

#include <bit>
#include <numeric>

#include "model/kernel/community.hpp"
#include "model/plan/cohorts.hpp"
#include "model/readout.hpp"
#include "random/stream.hpp"

namespace fadeout {

/// The index of an entry drawn in proportion to its weight, given the running sums of the weights.
inline std::size_t draw_index(std::span<const double> sums, Stream& stream) {
  const auto found = std::ranges::upper_bound(sums, stream.uniform() * sums.back());
  return std::min(static_cast<std::size_t>(found - sums.begin()), sums.size() - 1);
}

template <Law L>
class Founder {
 public:
  void prepare(const Plan<L>& plan, const Readout& readout) {
    plan_ = &plan;
    const auto any = [&](auto holds) {
      return std::ranges::any_of(plan.campaign.programmes, holds);
    };
    ages_ = !readout.ages.empty() || any(&Programme::selects_by_age);
    habits_ = any([](const Programme& programme) { return programme.correlation > 0; });
    band_sums_.clear();
    if (ages_ && is_mortal<L> && !plan.start.inoculation.empty()) tabulate_ages();
  }

  void populate(Community<L>& people, const StreamKey& key) const {
    const Plan<L>& plan = *plan_;
    const auto size = static_cast<std::size_t>(plan.population);
    people.state.resize(size);
    people.matures_on.resize(incubates<L> ? size : 0);
    people.maturing.resize(incubates<L> ? std::bit_ceil(plan.untreated().queue + 1) : 0);
    for (std::vector<Person>& due : people.maturing) due.clear();
    people.protected_until.assign(plan.campaign.protection_loss.empty() ? 0 : size, 0);

    // A stream per trait: adding one to a scenario leaves the others as they were.
    const auto fill = [&](auto& trait, bool needed, Purpose purpose, auto draw) {
      trait.resize(needed ? size : 0);
      if (!needed) return;
      Stream stream(key, purpose);
      for (Person person = 0; person < size; ++person) trait[person] = draw(person, stream);
    };
    const auto uniform = [](Person, Stream& stream) { return stream.uniform(); };
    const double variance = plan.exposure_cv * plan.exposure_cv;
    fill(people.willingness, plan.campaign.strata.size() > 1, Purpose::willingness, uniform);
    fill(people.habit, habits_, Purpose::habit, uniform);
    fill(people.exposure, variance > 0, Purpose::exposure, [&](Person, Stream& stream) {
      const double units = stream.gamma(1 / variance) * variance / people.exposure_unit;
      return std::max<std::int64_t>(std::llround(units), 1);
    });
    set_states(people, key);
    fill(people.born, ages_, Purpose::ages, [&](Person person, Stream& stream) {
      return -draw_age(class_of(people, person), people.state[person], stream);
    });
  }

 private:
  static constexpr int oldest_band = 100 * days_per_year;

  [[nodiscard]] std::size_t class_of(const Community<L>& people, Person person) const {
    if (plan_->exposure.size() == 1) return 0;
    const double exposure = static_cast<double>(people.exposure[person]) * people.exposure_unit;
    const auto found =
        std::ranges::upper_bound(plan_->exposure, exposure, {}, &ExposureClass::upper);
    return static_cast<std::size_t>(found - plan_->exposure.begin());
  }

  void set_states(Community<L>& people, const StreamKey& key) const {
    const Plan<L>& plan = *plan_;
    const Compartments<L> layout = plan.untreated();
    people.counts = {};
    const auto place = [&](Person first, std::int32_t count, std::size_t at, std::size_t state) {
      std::fill_n(people.state.begin() + first, count, static_cast<std::uint8_t>(state));
      people.counts[state] += count;
      if (!has_role<L>(state, Role::incubating)) return;
      const auto day = static_cast<int>(at - layout.queued(state, 0));
      for (Person person = first; person < first + static_cast<Person>(count); ++person) {
        people.matures_on[person] = day;
        people.maturing_on(day).push_back(person);
      }
    };

    if (plan.exposure.size() == 1) {
      Person placed = 0;
      layout.for_each([&](std::size_t at, std::size_t state, bool) {
        place(placed, plan.start.counts[at], at, state);
        placed += static_cast<Person>(plan.start.counts[at]);
      });
    } else {  // at equilibrium, those who are bitten more are infected more often
      std::vector<std::size_t> state_at(layout.stride());
      layout.for_each([&](std::size_t at, std::size_t state, bool) { state_at[at] = state; });
      std::vector<double> sums = plan.start.shares;
      const auto row = [&](std::size_t k) {
        return std::span(sums).subspan(k * layout.stride(), layout.stride());
      };
      for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
        std::partial_sum(row(k).begin(), row(k).end(), row(k).begin());
      }
      Stream stream(key, Purpose::first_states);
      for (Person person = 0; person < people.size(); ++person) {
        const std::size_t at = draw_index(row(class_of(people, person)), stream);
        place(person, 1, at, state_at[at]);
      }
    }

    people.all_exposure = people.infectious_exposure = 0;
    people.most_exposure = people.exposure.empty() ? 1 : 0;
    for (Person person = 0; person < people.exposure.size(); ++person) {
      const std::int64_t exposure = people.exposure[person];
      people.all_exposure += exposure;
      people.infectious_exposure += people.state[person] == infectious_state<L> ? exposure : 0;
      people.most_exposure =
          std::max(people.most_exposure, static_cast<double>(exposure) * people.exposure_unit);
    }
  }

  /// Bayes' rule: the chance of a birth band given a state is in proportion to the band's size
  /// times its cohort's share in that state. The last band is open-ended.
  void tabulate_ages() {
    const Plan<L>& plan = *plan_;
    const BirthBands bands(plan.cycle.size());
    std::vector<int> middles;
    band_starts_.clear();
    for (int band = 0; bands.youngest(band) < oldest_band; ++band) {
      band_starts_.push_back(bands.youngest(band));
      middles.push_back(bands.middle(band));
    }
    band_starts_.push_back(unbounded);
    band_sums_.resize(plan.exposure.size());
    for (std::size_t k = 0; k < plan.exposure.size(); ++k) {
      const std::vector<std::vector<double>> cohorts = cohorts_aged(plan, middles, k);
      PerState<L, double> sum{};
      for (std::size_t band = 0; band < middles.size(); ++band) {
        const double size = share_aged(band_starts_[band], band_starts_[band + 1], plan.mean_age);
        const PerState<L, double> shares = state_shares(cohorts[band], plan.untreated());
        for (std::size_t state = 0; state < sum.size(); ++state) {
          band_sums_[k][state].push_back(sum[state] += size * shares[state]);
        }
      }
    }
  }

  [[nodiscard]] int draw_age(std::size_t exposure_class, std::size_t state, Stream& stream) const {
    double from = 0;
    double to = unbounded;
    if (!band_sums_.empty()) {
      const std::size_t band = draw_index(band_sums_[exposure_class][state], stream);
      from = band_starts_[band];
      to = band_starts_[band + 1];
    }
    const double within = share_aged(0, to - from, plan_->mean_age);
    const double age = from - plan_->mean_age * stable::log1p(-stream.uniform() * within);
    return static_cast<int>(std::min(age, 1e9));
  }

  const Plan<L>* plan_ = nullptr;
  bool ages_ = false;
  bool habits_ = false;
  std::vector<double> band_starts_;
  std::vector<PerState<L, std::vector<double>>> band_sums_;  // by exposure class
};

}  // namespace fadeout
