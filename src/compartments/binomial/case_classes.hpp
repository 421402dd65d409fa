// Tells imported, introduced and indigenous cases apart in the binomial kernel.
//
// It keeps how many of each compartment's infectious people were imported. People in a compartment
// are alike, so the imported among those who leave it are a hypergeometric draw. Each lane has a
// stream of its own for these draws, which therefore change no other number.
#pragma once

#include "compartments/binomial/lanes.hpp"
#include "compartments/compartments.hpp"
#include "random/counts.hpp"

namespace fadeout {

template <CompartmentModel M>
class LaneClasses {
 public:
  /// `remembered_days` is as for LaneHistory, or 0 if no case can be imported.
  void reset(const Compartments<M>& layout, std::size_t lanes, std::size_t remembered_days) {
    layout_ = layout;
    is_used_ = remembered_days > 0;
    totals_.reset(2, lanes);
    if (!is_used_) return;
    imported_.reset(layout.infectious_compartments(), lanes);
    parts_.reset(remembered_days, lanes);
    streams_.resize(lanes);
  }

  [[nodiscard]] bool is_used() const { return is_used_; }
  [[nodiscard]] double imported(std::size_t lane) const { return totals_[all_imported][lane]; }
  [[nodiscard]] double introduced(std::size_t lane) const { return totals_[all_introduced][lane]; }

  void seed(std::size_t lane, const StreamKey& key) {
    if (is_used_) streams_[lane] = Stream(key, Purpose::case_classes);
  }

  void move(std::size_t from, std::size_t to) {
    if (!is_used_) return;
    totals_.move(from, to);
    imported_.move(from, to);
    parts_.move(from, to);
    streams_[to] = streams_[from];
  }

  void copy_lane(const LaneClasses& source, std::size_t from, std::size_t to) {
    if (!is_used_) return;
    totals_.copy_lane(source.totals_, from, to);
    imported_.copy_lane(source.imported_, from, to);
    parts_.copy_lane(source.parts_, from, to);
  }

  /// Draws how many of the `people` in compartment `from` go to `to`, into `moved`.
  void draw_moves(LaneStreams& streams, std::size_t from, std::size_t to,
                  const std::int32_t* people, const double* chance, std::int32_t* moved,
                  std::size_t lanes) {
    streams.binomials(people, chance, moved, lanes);
    if (!is_used_ || !layout_.holds_infectious(from)) return;
    std::int32_t* source = row_of(from);
    std::int32_t* target = layout_.holds_infectious(to) ? row_of(to) : nullptr;
    for (const std::size_t lane :
         listed(lanes, [&](std::size_t i) { return std::min(moved[i], source[i]) > 0; })) {
      const std::int32_t leaving =
          draw_hypergeometric(streams_[lane], people[lane], source[lane], moved[lane]);
      source[lane] -= leaving;
      if (target != nullptr) target[lane] += leaving;
    }
  }

  /// Counts `cases` as imported into a compartment. With `sign` -1 it takes them back.
  void count_imported(std::size_t compartment, const std::int32_t* cases, int sign,
                      std::size_t lanes) {
    for_lanes(lanes, [=, own = row_of(compartment), all = totals_[all_imported]](std::size_t lane) {
      own[lane] += sign * cases[lane];
      all[lane] += sign * cases[lane];
    });
  }

  /// Records the imported cases' part of a day's `infectious` people.
  void note_day(int day, const std::int32_t* infectious, std::size_t lanes) {
    double* part = parts_.on(day);
    std::fill_n(part, lanes, 0);
    for (std::size_t group = 0; group < layout_.size(); group += layout_.stride()) {
      for_lanes(lanes, [=, own = row_of(group + infectious_state<M>)](std::size_t lane) {
        part[lane] += own[lane];
      });
    }
    for_lanes(lanes, [=](std::size_t lane) { part[lane] /= infectious[lane] + 0x1p-1000; });
  }

  /// Draws which new cases are introduced. source_day(lane) is the day of the cases that caused
  /// them.
  template <class SourceDay>
  void classify(const std::int32_t* new_cases, const SourceDay& source_day, std::size_t lanes) {
    for (const std::size_t lane : listed(lanes, [&](std::size_t i) { return new_cases[i] > 0; })) {
      totals_[all_introduced][lane] +=
          draw_binomial(streams_[lane], new_cases[lane], parts_.on(source_day(lane))[lane]);
    }
  }

 private:
  // Rows of totals_.
  static constexpr std::size_t all_imported = 0;
  static constexpr std::size_t all_introduced = 1;

  std::int32_t* row_of(std::size_t compartment) {
    return imported_[layout_.infectious_rank(compartment)];
  }

  /// Lists the lanes that pass a test, without a branch that the processor would mispredict.
  template <class Test>
  std::span<const std::uint16_t> listed(std::size_t lanes, const Test& passes) {
    std::size_t count = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      list_[count] = static_cast<std::uint16_t>(lane);
      count += passes(lane) ? 1U : 0U;
    }
    return std::span(list_).first(count);
  }

  Compartments<M> layout_;
  bool is_used_ = false;
  LaneRows<double> totals_;
  LaneRows<std::int32_t>
      imported_;  // by group: its infectious people, and then its suppressed ones
  LaneHistory parts_;
  std::vector<Stream> streams_;
  std::array<std::uint16_t, max_lanes> list_{};
};

}  // namespace fadeout
