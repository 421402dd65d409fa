// Chooses the people whom an intervention reaches with a small chance, and brings each of them up
// to the day of their visit. The trials of one regimen's actions form one long sequence, and
// geometric gaps skip to those that succeed.
#pragma once

#include <utility>

#include "compartments/events/window_simulator.hpp"

namespace fadeout {

template <CompartmentModel M>
class Visits {
 public:
  /// The rough cost of one visit in nanoseconds. It only chooses between methods that all give the
  /// same distribution.
  static constexpr double visit_cost = 4;

  /// Forgets the gaps that were drawn ahead.
  void reset(const Plan<M>& plan) {
    plan_ = &plan;
    regimens_.assign(plan.campaign.regimens.size(), {});
  }

  /// Points this object at the run whose window is open. A run can be copied, so call it for each
  /// window.
  void attach(Population<M>& population, WindowSimulator<M>& window, BulkStream& stream) {
    population_ = &population;
    window_ = &window;
    stream_ = &stream;
  }

  [[nodiscard]] Population<M>& population() const { return *population_; }
  [[nodiscard]] WindowSimulator<M>& window() const { return *window_; }
  [[nodiscard]] BulkStream& stream() const { return *stream_; }

  /// Returns how many people were infected when the window opened.
  [[nodiscard]] double infected() const {
    return infected_people<M>(population_->counts.people_on(population_->counts.today()));
  }

  /// Calls visit(person, day) with probability `chance` for everyone on each of `days` days from
  /// the action's. Each person is first advanced to the day of their visit.
  template <class Visit>
  void visit_some(const Action& action, double chance, const Visit& visit, std::uint64_t days = 1) {
    const std::uint64_t size = population_->size();
    struct Due {
      alignas(64) std::array<double, BulkStream::longest_draw> trial;
      std::array<Person, BulkStream::longest_draw> person;
      std::array<int, BulkStream::longest_draw> day;
      std::array<double, BulkStream::longest_draw> u;
    };
    Due due;
    const auto visit_due = [&](std::size_t count) __attribute__((noinline)) {
      // The trials of a window are far fewer than 2^50, so this quotient is exact.
      vectorised([&due, count, people = static_cast<double>(size), first = action.day,
                  u = stream_->uniforms(count)] {
        const double per_person = 1 / people;
#pragma GCC ivdep
        for (std::size_t i = 0; i < count; ++i) {
          const auto passed = static_cast<std::int32_t>((due.trial[i] + 0.5) * per_person);
          due.day[i] = first + passed;
          due.person[i] =
              static_cast<Person>(static_cast<std::int32_t>(due.trial[i] - passed * people));
          due.u[i] = u[i];
        }
      });
      const auto advance = window_->advancer();
      const Visit own = visit;
      for (std::size_t i = 0; i < count; ++i) {
        advance(due.person[i], due.day[i], due.u[i]);
        own(due.person[i], due.day[i]);
      }
    };
    std::size_t count = 0;
    for_some(action, chance, days * size, [&](std::uint64_t trial) {
      due.trial[count] = static_cast<double>(static_cast<std::int64_t>(trial));
      if (++count == due.person.size()) visit_due(std::exchange(count, 0));
    });
    if (count > 0) visit_due(count);
  }

  /// Returns whether listing the infected would cost more than it saves in visits to the others.
  [[nodiscard]] bool is_listing_wasted(double chance) const {
    const double cost_without_list = chance * visit_cost * plan_->population;
    return cost_without_list < look_cost() ||
           cost_without_list < look_cost() + infected() * (listing_cost + chance * visit_cost);
  }

  /// Works like visit_some() on one day, for an action that can change only infected people. If
  /// they are few, it lists them first and visits only them.
  template <class Visit>
  void visit_some_infected(const Action& action, double chance, const Visit& visit) {
    if (is_listing_wasted(chance)) return visit_some(action, chance, visit);
    window_->advance_everyone(action.day);
    window_->selector().select(
        population_->size(),
        [states = population_->people.state.data()](std::size_t person) {
          return !is_negative<M>(states[person]);
        },
        [&](std::span<const Person> listed) {
          for_some(action, chance, listed.size(),
                   [&](std::uint64_t i) { visit(listed[i], action.day); });
        });
  }

  /// Returns true if the action is known to reach nobody, as the gap that was drawn ahead can show.
  /// The action then counts as done.
  bool pass_if_nobody_is_reached(const Action& action) {
    Progress& progress = regimens_[action.regimen];
    const auto size = static_cast<std::uint64_t>(plan_->population);
    if (progress.chance != action.chance || progress.gap < size) return action.chance == 0;
    progress.gap -= size;
    return true;
  }

 private:
  struct Progress {
    double chance = 0;
    double spacing = 0;
    std::uint64_t gap = 0;  // the trials before the next success
  };

  static constexpr double listing_cost = 0.5;

  /// Returns the rough nanoseconds that it takes to advance everyone and look at each.
  [[nodiscard]] double look_cost() const { return 60 + 0.05 * plan_->population; }

  /// Calls visit(trial) for each of `count` trials with probability `chance`.
  template <class Visit>
  void for_some(const Action& action, double chance, std::uint64_t count, const Visit& visit) {
    Progress& progress = regimens_[action.regimen];
    BulkStream& stream = *stream_;
    const auto gap = [&stream](double spacing) {
      // The cap is far beyond all the trials of a run.
      const double trials = stream.exponential() * spacing;
      if (!(trials < 0x1p62)) [[unlikely]]
        return std::uint64_t{1} << 62;
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(trials));
    };
    if (progress.chance != chance) [[unlikely]] {
      progress.chance = chance;
      progress.spacing = Bound::exactly(chance).spacing;
      progress.gap = gap(progress.spacing);
    }
    std::uint64_t trial = progress.gap;
    for (const double spacing = progress.spacing; trial < count; trial += 1 + gap(spacing)) {
      visit(trial);
    }
    progress.gap = trial - count;
  }

  const Plan<M>* plan_ = nullptr;
  Population<M>* population_ = nullptr;
  WindowSimulator<M>* window_ = nullptr;
  BulkStream* stream_ = nullptr;
  std::vector<Progress> regimens_;
};

}  // namespace fadeout
