// Draws the states and traits of the people on day 0.
#pragma once

#include <bit>
#include <numeric>

#include "compartments/cohorts.hpp"
#include "compartments/people/community.hpp"
#include "random/bulk_stream.hpp"
#include "random/simd.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Returns how many of the sorted values are at most `limit`. It is a binary search without
/// branches, since with a random limit the processor could not predict them.
inline std::size_t count_not_above(std::span<const double> rising, double limit) {
  std::size_t first = 0;
  for (std::size_t left = rising.size(); left > 1; left -= left / 2) {
    first += left / 2 * static_cast<std::size_t>(rising[first + left / 2 - 1] <= limit);
  }
  return first + (rising[first] <= limit ? 1 : 0);
}

/// Returns the index of an entry drawn in proportion to its weight, given the running sums of the
/// weights.
inline std::size_t draw_index(std::span<const double> sums, Stream& stream) {
  return std::min(count_not_above(sums, stream.uniform() * sums.back()), sums.size() - 1);
}

template <CompartmentModel M>
class PopulationInitialiser {
 public:
  void prepare(const Plan<M>& plan, const OutputSpec& outputs) {
    plan_ = &plan;
    const auto any = [&](auto holds) { return std::ranges::any_of(plan.campaign.regimens, holds); };
    ages_ = !outputs.ages.empty() || any(&Regimen::selects_by_age);
    habits_ = any([](const Regimen& regimen) { return regimen.correlation > 0; });
    class_ends_.clear();
    for (const ExposureClass& group : plan.exposure) class_ends_.push_back(group.upper);
    band_sums_.clear();
    if (ages_ && is_mortal<M> && !plan.start.inoculation.empty()) tabulate_ages();
  }

  /// Draws the people of day 0 for PlainKernel and WindowedKernel.
  void populate(Community<M>& people, const StreamKey& key) const {
    const bool protects = !plan_->campaign.protection_loss.empty() || plan_->campaign.suppresses();
    people.protected_until.assign(protects ? static_cast<std::size_t>(plan_->population) : 0, 0);
    draw_trait<Stream>(people.exposure, variance() > 0, key, Purpose::exposure, nullptr,
                       [&](Stream& stream, Person, std::span<std::int64_t> part) {
                         for (std::int64_t& own : part) {
                           own = std::max<std::int64_t>(
                               std::llround(in_units(stream.gamma(1 / variance()))), 1);
                         }
                       });
    populate_by_exposure(people, key, nullptr);
  }

  /// Draws the people of day 0 for EventKernel. It draws exposure in vectors, and throws
  /// Interrupted once `stop`, which may be null, is raised.
  void populate_quickly(Community<M>& people, const StreamKey& key,
                        const std::atomic<bool>* stop) const {
    draw_trait<BulkStream>(
        people.exposure, variance() > 0, key, Purpose::exposure, stop,
        [&](BulkStream& stream, Person, std::span<std::int64_t> part) {
          std::array<double, part_size> gammas;
          stream.gammas(1 / variance(), {gammas.data(), part.size()});
          for (std::size_t i = 0; i < part.size(); ++i) {
            part[i] = static_cast<std::int64_t>(std::max(in_units(gammas[i]) + 0.5, 1.0));
          }
        });
    populate_by_exposure(people, key, stop);
  }

 private:
  static constexpr int oldest_band = 100 * days_per_year;
  static constexpr std::size_t part_size = 1024;

  [[nodiscard]] double variance() const { return plan_->exposure_cv * plan_->exposure_cv; }

  [[nodiscard]] double in_units(double gamma) const {
    return gamma * variance() / Community<M>::exposure_unit;
  }

  /// Fills a trait by calls of draw(stream, first person, part). Each trait has a stream of its
  /// own, so adding one to a scenario leaves the others as they were.
  template <class Source, class T, class Draw>
  void draw_trait(std::vector<T>& trait, bool needed, const StreamKey& key, Purpose purpose,
                  const std::atomic<bool>* stop, const Draw& draw) const {
    trait.resize(needed ? static_cast<std::size_t>(plan_->population) : 0);
    if (!needed) return;
    Source stream(key, purpose);
    for (std::size_t first = 0; first < trait.size(); first += part_size) {
      throw_if_stopped(stop);
      draw(stream, static_cast<Person>(first),
           std::span(trait).subspan(first, std::min(part_size, trait.size() - first)));
    }
  }

  /// Draws the states and the remaining traits of people whose exposure is already drawn.
  void populate_by_exposure(Community<M>& people, const StreamKey& key,
                            const std::atomic<bool>* stop) const {
    const Plan<M>& plan = *plan_;
    const auto size = static_cast<std::size_t>(plan.population);
    people.state.resize(size);
    people.matures_on.resize(incubates<M> ? size : 0);
    people.maturing.resize(incubates<M> ? std::bit_ceil(plan.untreated().queue + 1) : 0);
    for (std::vector<Person>& due : people.maturing) due.clear();

    const auto uniforms = [](Stream& stream, Person, std::span<double> part) {
      for (double& own : part) own = stream.uniform();
    };
    const bool stratified = plan.campaign.strata.size() > 1;
    draw_trait<Stream>(people.willingness, stratified, key, Purpose::willingness, stop, uniforms);
    draw_trait<Stream>(people.habit, habits_, key, Purpose::habit, stop, uniforms);
    set_states(people, key, stop);
    draw_trait<Stream>(people.born, ages_, key, Purpose::ages, stop,
                       [&](Stream& stream, Person first, std::span<std::int32_t> part) {
                         draw_birthdays(people, first, part, stream);
                       });
  }

  [[nodiscard]] std::size_t class_of(const Community<M>& people, Person person) const {
    if (plan_->exposure.size() == 1) return 0;
    const double exposure = static_cast<double>(people.exposure[person]) * people.exposure_unit;
    return count_not_above(class_ends_, exposure);
  }

  void set_states(Community<M>& people, const StreamKey& key, const std::atomic<bool>* stop) const {
    const Plan<M>& plan = *plan_;
    const Compartments<M> layout = plan.untreated();
    people.counts = {};
    const auto place = [&](Person first, std::int32_t count, std::size_t at, std::size_t state) {
      std::fill_n(people.state.data() + first, count, static_cast<std::uint8_t>(state));
      people.counts[state] += count;
      if (!has_role<M>(state, Role::incubating)) return;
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
        if (person % part_size == 0) throw_if_stopped(stop);
        const std::size_t at = draw_index(row(class_of(people, person)), stream);
        place(person, 1, at, state_at[at]);
      }
    }

    people.all_exposure = people.infectious_exposure = 0;
    people.max_exposure = people.exposure.empty() ? 1 : 0;
    for (Person person = 0; person < people.exposure.size(); ++person) {
      const std::int64_t exposure = people.exposure[person];
      people.all_exposure += exposure;
      people.infectious_exposure += people.state[person] == infectious_state<M> ? exposure : 0;
      people.max_exposure =
          std::max(people.max_exposure, static_cast<double>(exposure) * people.exposure_unit);
    }
  }

  /// Tabulates the distribution of birth bands for each state. By Bayes' rule, the chance of a
  /// birth band given a state is in proportion to the band's size times its cohort's share in that
  /// state. The last band is open-ended.
  void tabulate_ages() {
    const Plan<M>& plan = *plan_;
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
      PerState<M, double> sum{};
      for (std::size_t band = 0; band < middles.size(); ++band) {
        const double size = share_aged(band_starts_[band], band_starts_[band + 1], plan.mean_age);
        const PerState<M, double> shares = state_shares(cohorts[band], plan.untreated());
        for (std::size_t state = 0; state < sum.size(); ++state) {
          band_sums_[k][state].push_back(sum[state] += size * shares[state]);
        }
      }
    }
  }

  /// Draws each person's birth band, and then an age within it from the exponential distribution.
  void draw_birthdays(const Community<M>& people, Person first, std::span<std::int32_t> born,
                      Stream& stream) const {
    std::array<double, part_size> youngest;
    std::array<double, part_size> width;
    std::array<double, part_size> uniform;
    for (Person i = 0; i < born.size(); ++i) {
      youngest[i] = 0;
      width[i] = unbounded;
      if (!band_sums_.empty()) {
        const std::size_t band =
            draw_index(band_sums_[class_of(people, first + i)][people.state[first + i]], stream);
        youngest[i] = band_starts_[band];
        width[i] = band_starts_[band + 1] - youngest[i];
      }
      uniform[i] = stream.uniform();
    }
    vectorised([&, born, mean_age = plan_->mean_age] {
      for (std::size_t i = 0; i < born.size(); ++i) {
        const double within = share_aged(0, width[i], mean_age);
        const double age = youngest[i] - mean_age * stable::log1p(-uniform[i] * within);
        born[i] = -static_cast<std::int32_t>(age < 1e9 ? age : 1e9);
      }
    });
  }

  const Plan<M>* plan_ = nullptr;
  bool ages_ = false;
  bool habits_ = false;
  std::vector<double> class_ends_;
  std::vector<double> band_starts_;
  std::vector<PerState<M, std::vector<double>>> band_sums_;  // by exposure class
};

}  // namespace fadeout
