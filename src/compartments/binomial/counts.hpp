// The people in each compartment, for many runs side by side, and random moves between
// compartments.
#pragma once

#include "compartments/binomial/case_classes.hpp"
#include "compartments/binomial/lanes.hpp"
#include "compartments/plan.hpp"

namespace fadeout {

/// `Classes` is LaneClasses, or LinkedClasses in a region.
template <CompartmentModel M, class Classes = LaneClasses<M>>
class LaneCounts {
  static constexpr std::size_t states = M::states.size();

 public:
  using Row = std::int32_t*;

  Classes classes;

  /// Sizes the counts, and leaves every compartment empty.
  void reset(const Plan<M>& plan, std::size_t lanes) {
    layout_ = plan.compartments();
    lanes_ = lanes;
    people_.reset(layout_.size(), lanes);
    sums_.reset(first_total + states, lanes);
    is_open_.assign(plan.fixes_past ? layout_.size() : 0, 0);
    open(0);
  }

  /// Returns whether draws are made for a compartment. In a plan that fixes its past, that begins
  /// only once a move has led there, so that later rounds shift no earlier draw.
  [[nodiscard]] bool is_open(std::size_t compartment) const {
    return is_open_.empty() || is_open_[compartment] != 0;
  }

  void copy_lane(const LaneCounts& source, std::size_t from, std::size_t to) {
    people_.copy_lane(source.people_, from, to);
    sums_.copy_lane(source.sums_, from, to);
    classes.copy_lane(source.classes, from, to);
  }

  /// Drops a lane. The last lane takes its place.
  void retire(std::size_t lane) {
    --lanes_;
    people_.move(lanes_, lane);
    sums_.move(lanes_, lane);
    classes.move(lanes_, lane);
  }

  [[nodiscard]] const Compartments<M>& layout() const { return layout_; }
  [[nodiscard]] std::size_t lanes() const { return lanes_; }
  [[nodiscard]] std::size_t stride() const { return people_.stride(); }
  Row operator[](std::size_t compartment) { return people_[compartment]; }

  /// Returns each lane's new cases on the latest day.
  Row new_cases() { return sums_[new_today]; }
  [[nodiscard]] const std::int32_t* new_cases() const { return sums_[new_today]; }

  /// Returns each lane's people in a state, as of the latest add_up().
  [[nodiscard]] const std::int32_t* total(std::size_t state) const {
    return is_divided(state) ? sums_[first_total + state] : people_[state];
  }

  /// Returns a function from a lane to its people by state, for use in a loop over lanes.
  [[nodiscard]] auto people_by_lane() const {
    PerState<M, const std::int32_t*> rows{};
    for (std::size_t state = 0; state < states; ++state) rows[state] = total(state);
    return [rows](std::size_t lane) {
      PerState<M, std::int32_t> people{};
      unrolled<states>([&](auto state) { people[state] = rows[state][lane]; });
      return people;
    };
  }

  /// Returns one lane's people by state, without those who are protected.
  [[nodiscard]] PerState<M, double> unprotected_people(std::size_t lane) const {
    PerState<M, double> people{};
    for (std::size_t first = 0; first < layout_.size(); first += layout_.stride()) {
      layout_.for_each([&](std::size_t at, std::size_t state, bool is_protected) {
        if (!is_protected) people[state] += people_[first + at][lane];
      });
    }
    return people;
  }

  /// Returns one lane's suppressed cases. They count in no state's total.
  [[nodiscard]] std::int32_t suppressed(std::size_t lane) const {
    std::int32_t cases = 0;
    layout_.for_all_suppressed([&](std::size_t at) { cases += people_[at][lane]; });
    return cases;
  }

  /// Adds up the compartments of each state.
  void add_up() {
    if (!incubates<M> && layout_.size() == states) return;
    vectorised([&] {
      for (std::size_t first = 0; first < lanes_; first += lane_group) {
        PerState<M, std::array<std::int32_t, lane_group>> sums{};
        for (std::size_t group = 0; group < layout_.size(); group += layout_.stride()) {
          layout_.for_each([&](std::size_t at, auto state, bool) {
            const std::int32_t* row = people_[group + at] + first;
#pragma omp simd
            for (std::size_t i = 0; i < lane_group; ++i) sums[state][i] += row[i];
          });
        }
        unrolled<states>([&](auto state) {
          std::ranges::copy(sums[state], sums_[first_total + state] + first);
        });
      }
    });
  }

  /// Returns a row of zeros for the caller to add to. It is valid until the next call.
  Row empty_row() {
    std::fill_n(sums_[pooled], padded_lanes(lanes_), 0);
    return sums_[pooled];
  }

  void add(Row to, const std::int32_t* more) const {
    for_lanes(lanes_, [=](std::size_t lane) { to[lane] += more[lane]; });
  }

  /// Draws how many of each lane's `people` are chosen. The row is valid until the next draw.
  const std::int32_t* draw(LaneStreams& streams, const std::int32_t* people, const double* chance) {
    streams.binomials(people, chance, sums_[drawn], lanes_);
    return sums_[drawn];
  }

  /// Moves each person in compartment `from` to `to` with their lane's chance. Returns how many
  /// moved in each lane.
  const std::int32_t* move(LaneStreams& streams, std::size_t from, std::size_t to,
                           const double* chance) {
    Row moved = sums_[drawn];
    if (!is_open(from)) {
      std::fill_n(moved, padded_lanes(lanes_), 0);
      return moved;
    }
    if (!is_open(to)) open(to);
    classes.draw_moves(streams, from, to, people_[from], chance, moved, lanes_);
    for_lanes(lanes_, [moved, source = people_[from], target = people_[to]](std::size_t lane) {
      source[lane] -= moved[lane];
      target[lane] += moved[lane];
    });
    return moved;
  }

  /// Calls import_cases(), and counts all whom it makes infectious as imported.
  template <class Import>
  void as_imported(const Import& import_cases) {
    const auto count = [&](int sign) {
      for (std::size_t at = infectious_state<M>; classes.is_used() && at < layout_.size();
           at += layout_.stride()) {
        classes.count_imported(at, people_[at], sign, lanes_);
      }
    };
    count(-1);
    import_cases();
    count(1);
  }

  /// Moves `count` people of one lane, chosen at random without replacement. list(f) must call
  /// f(from, to) for each compartment to choose from and its destination.
  template <class List>
  void move_some(std::size_t lane, std::int64_t count, Stream stream, const List& list) {
    std::int64_t available = 0;
    list([&](std::size_t from, std::size_t) { available += people_[from][lane]; });
    for (; count > 0 && available > 0; --count) {
      auto rank = static_cast<std::int64_t>(stream.below(static_cast<std::uint64_t>(available--)));
      list([&](std::size_t from, std::size_t to) {
        const bool chosen = rank >= 0 && rank < people_[from][lane];
        rank -= people_[from][lane];
        if (!chosen) return;
        --people_[from][lane];
        ++people_[to][lane];
      });
    }
  }

 private:
  // These are the rows of sums_. From `first_total` on there is one per state.
  static constexpr std::size_t drawn = 0;
  static constexpr std::size_t pooled = 1;
  static constexpr std::size_t new_today = 2;
  static constexpr std::size_t first_total = 3;

  /// Returns whether a state's people are in several compartments, and have to be added up.
  [[nodiscard]] bool is_divided(std::size_t state) const {
    return layout_.groups() > 1 || has_role<M>(state, Role::incubating) ||
           (layout_.protections > 0 && has_role<M>(state, Role::negative));
  }

  /// Opens a compartment, and the plain ones of its group.
  void open(std::size_t compartment) {
    if (is_open_.empty()) return;
    is_open_[compartment] = 1;
    std::fill_n(&is_open_[compartment - compartment % layout_.stride()], layout_.first_protected(),
                1);
  }

  std::vector<std::uint8_t> is_open_;  // It is empty if all compartments are.
  Compartments<M> layout_;
  std::size_t lanes_ = 0;
  LaneRows<std::int32_t> people_;
  LaneRows<std::int32_t> sums_;
};

}  // namespace fadeout
