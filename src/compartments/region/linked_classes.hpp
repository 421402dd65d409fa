// Tells imported, introduced and indigenous cases apart in the binomial kernel of a region.
//
// It keeps how many of each compartment's infectious people were imported. Travel makes such cases
// common, so unlike LaneClasses it draws their moves apart from the others', in vectors. Cases
// from outside the region are rare, and are followed as in LaneClasses, which changes no other
// draw.
#pragma once

#include <cstdint>

#include "compartments/binomial/lanes.hpp"
#include "compartments/compartments.hpp"
#include "random/counts.hpp"

namespace fadeout {

template <CompartmentModel M>
class LinkedClasses {
 public:
  void reset(const Compartments<M>& layout, std::size_t lanes, bool traces_outside) {
    layout_ = layout;
    outside_streams_.resize(traces_outside ? lanes : 0);
    if (traces_outside) outside_.reset(layout.infectious_compartments(), lanes);
    streams_.resize(lanes);
    imported_.reset(layout.infectious_compartments(), lanes);
    drawn_.reset(2, lanes);
    totals_.reset(3, lanes);
  }

  void seed(std::size_t lane, const StreamKey& key) {
    streams_.seed(lane, key, Purpose::case_classes);
    if (traces_outside()) outside_streams_[lane] = Stream(key, Purpose::outside_cases);
  }

  void copy_lane(const LinkedClasses& source, std::size_t from, std::size_t to) {
    imported_.copy_lane(source.imported_, from, to);
    if (traces_outside()) outside_.copy_lane(source.outside_, from, to);
    totals_.copy_lane(source.totals_, from, to);
  }

  [[nodiscard]] static constexpr bool is_used() { return true; }
  [[nodiscard]] double brought_in(std::size_t lane) const { return totals_[all_brought_in][lane]; }
  [[nodiscard]] double caught_away(std::size_t lane) const {
    return totals_[all_caught_away][lane];
  }
  [[nodiscard]] double introduced(std::size_t lane) const { return totals_[all_introduced][lane]; }

  /// Returns each lane's imported cases among a compartment's infectious people.
  std::int32_t* imported(std::size_t compartment) {
    return imported_[layout_.infectious_rank(compartment)];
  }

  /// Returns those of them who came from outside the region, if they are traced.
  std::int32_t* outside(std::size_t compartment) {
    return outside_[layout_.infectious_rank(compartment)];
  }

  /// Sets the rows of the two chances in Force, for the coming step.
  void set_chances(const double* caught_away, const double* introduced) {
    away_chance_ = caught_away;
    introduced_chance_ = introduced;
  }

  /// Draws how many of the `people` in compartment `from` go to `to`, into `moved`.
  void draw_moves(LaneStreams& streams, std::size_t from, std::size_t to,
                  const std::int32_t* people, const double* chance, std::int32_t* moved,
                  std::size_t lanes) {
    if (!layout_.holds_infectious(from)) return streams.binomials(people, chance, moved, lanes);
    std::int32_t* source = imported(from);
    std::int32_t* others = drawn_[0];
    std::int32_t* leaving = drawn_[1];
    streams.binomials(source, chance, leaving, lanes);
    if (traces_outside()) move_outside_cases(from, to, leaving, lanes);
    for_lanes(lanes, [=](std::size_t lane) {
      others[lane] = people[lane] - source[lane];
      source[lane] -= leaving[lane];
    });
    streams.binomials(others, chance, moved, lanes);
    add(moved, leaving, lanes);
    if (layout_.holds_infectious(to)) add(imported(to), leaving, lanes);
  }

  /// Counts `cases` as brought into a compartment by an importation. With `sign` -1 it takes them
  /// back.
  void count_imported(std::size_t compartment, const std::int32_t* cases, int sign,
                      std::size_t lanes) {
    for_lanes(lanes,
              [=, own = imported(compartment), all = totals_[all_brought_in]](std::size_t lane) {
                own[lane] += sign * cases[lane];
                all[lane] += sign * cases[lane];
              });
    if (!traces_outside()) return;
    for_lanes(lanes, [=, own = outside(compartment)](std::size_t lane) {
      own[lane] += sign * cases[lane];
    });
  }

  /// Draws the classes of the new cases that arrive in a compartment.
  void classify(std::size_t compartment, const std::int32_t* cases, std::size_t lanes) {
    std::int32_t* away = drawn_[0];
    std::int32_t* introduced = drawn_[1];
    streams_.binomials(cases, away_chance_, away, lanes);
    if (layout_.holds_infectious(compartment)) add(imported(compartment), away, lanes);
    std::int32_t* at_home = away;
    for_lanes(lanes, [=, all = totals_[all_caught_away]](std::size_t lane) {
      all[lane] += away[lane];
      at_home[lane] = cases[lane] - away[lane];
    });
    streams_.binomials(at_home, introduced_chance_, introduced, lanes);
    for_lanes(lanes, [=, all = totals_[all_introduced]](std::size_t lane) {
      all[lane] += introduced[lane];
    });
  }

 private:
  // Rows of totals_.
  static constexpr std::size_t all_brought_in = 0;
  static constexpr std::size_t all_caught_away = 1;
  static constexpr std::size_t all_introduced = 2;

  [[nodiscard]] bool traces_outside() const { return !outside_streams_.empty(); }

  /// Draws the cases from outside among the imported cases that are `leaving` a compartment.
  void move_outside_cases(std::size_t from, std::size_t to, const std::int32_t* leaving,
                          std::size_t lanes) {
    const std::int32_t* all = imported(from);
    std::int32_t* source = outside(from);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (std::min(source[lane], leaving[lane]) == 0) continue;
      const std::int32_t moved =
          draw_hypergeometric(outside_streams_[lane], all[lane], source[lane], leaving[lane]);
      source[lane] -= moved;
      if (layout_.holds_infectious(to)) outside(to)[lane] += moved;
    }
  }

  static void add(std::int32_t* to, const std::int32_t* more, std::size_t lanes) {
    for_lanes(lanes, [=](std::size_t lane) { to[lane] += more[lane]; });
  }

  Compartments<M> layout_;
  LaneStreams streams_;
  LaneRows<std::int32_t> imported_;
  LaneRows<std::int32_t> outside_;
  std::vector<Stream> outside_streams_;
  LaneRows<std::int32_t> drawn_;
  LaneRows<double> totals_;
  const double* away_chance_ = nullptr;
  const double* introduced_chance_ = nullptr;
};

}  // namespace fadeout
