#include "models/imperial/events/microscopy.hpp"

#include <algorithm>
#include <bit>

#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

constexpr double unit = 0x1p-32;

/// Each case adds this to a sum too, so that one sum gives both their number and their chances.
constexpr std::uint64_t one_case = std::uint64_t{1} << 42;

/// Returns a word whose low 52 bits are `one_case` plus the chance in whole units. The addition
/// rounds to those, since a unit is the last bit of its result.
std::uint64_t in_units(double chance) {
  return std::bit_cast<std::uint64_t>(chance + (0x1p52 + one_case) * unit);
}

template <std::size_t Days>
using Counts = std::array<std::uint64_t, Days>;

/// The chances of some cases on each of `Days` days. With one day the loops run in vectors over the
/// cases, and otherwise over the days.
template <std::size_t Days>
struct Chances {
  static constexpr std::size_t most_cases = Days == 1 ? 512 : 256;
  /// The cases that sum_of() takes at once. Fewer would leave it waiting for its sums.
  static constexpr std::size_t step = Days;
  static constexpr std::size_t lookahead = 16;

  /// `by_age` is the table of weights.
  void find(const Case* cases, const double* by_age, std::array<double, Days> clocks,
            double floor) {
    for (std::size_t i = 0, count = size; i < count; ++i) {
      const double* weights = by_age + ages[i];
      if constexpr (Days > 1) __builtin_prefetch(by_age + ages[i + lookahead] + Days / 2);
#pragma GCC ivdep
#pragma GCC unroll 1
      for (std::size_t day = 0; day < Days; ++day) {
        found[i][day] =
            in_units(falling(floor, weights[day] * (cases[i].concealment * clocks[day])));
      }
    }
  }

  /// Returns the sums over the cases for whom is_in(age) holds.
  template <class IsIn>
  [[nodiscard]] Counts<Days> sum_of(const IsIn& is_in) const {
    Counts<Days> sums{};
    for (std::size_t first = 0, count = size; first < count; first += step) {
#pragma GCC unroll 1
      for (std::size_t day = 0; day < Days; ++day) {
        std::uint64_t sum = 0;
#pragma GCC unroll 8
        for (std::size_t i = 0; i < step; ++i)
          sum += found[first + i][day] &
                 (is_in(ages[first + i] + static_cast<std::int64_t>(day)) ? ~0UL : 0);
        sums[day] += sum;
      }
    }
    return sums;
  }

  alignas(64) std::array<Counts<Days>, most_cases> found;
  std::array<std::int64_t, most_cases + lookahead> ages;  // on the first day
  std::size_t size;
};

}  // namespace

void Microscopy::start(const Tables& tables, int day) {
  follow(tables);
  day_ = day;
  outlook_end_ = day;
  counted_on_.fill(day - static_cast<int>(days_ahead));
  clock_ = per_clock_ = 1;
  daily_factor_ = stable::exp(-tables.human.detection_shape / tables.human.detection_immunity_days);
  // Age only hides a case. Waning immunity shows it, and fastest where half of its effect is left.
  const Falciparum& human = tables.human;
  fastest_rise_ =
      (1 - human.detection_floor) / 4 * human.detection_shape / human.detection_immunity_days;
  at_most_ = 0;
}

void Microscopy::set_clock_back(std::span<Case> cases) {
  for (Case& one : cases) one.concealment = one.concealment > 1e-100 ? one.concealment * clock_ : 0;
  clock_ = 1;
}

template <std::size_t Days>
void Microscopy::add_up(std::span<const Case> cases, std::span<const AgeBand> ages,
                        std::int64_t sign, std::span<Sums> sums, std::size_t today) const {
  std::array<double, Days> clocks{clock_};
  for (std::size_t day = 1; day < Days; ++day) clocks[day] = clocks[day - 1] * daily_factor_;
  const auto add = [&](Sums& to, const Counts<Days> from) {
    for (std::size_t day = 0; day < Days && today + day < days_ahead; ++day) {
      const std::uint64_t sum = from[day] % (std::uint64_t{1} << 52);
      to.cases[today + day] += sign * static_cast<std::int64_t>(sum / one_case);
      to.positive[today + day] += sign * static_cast<std::int64_t>(sum % one_case);
    }
  };
  vectorised([&] {
    Chances<Days> chances;
    for (std::size_t first = 0; first < cases.size(); first += chances.size) {
      const std::size_t size = std::min(chances.most_cases, cases.size() - first);
      chances.size = size;
      for (std::size_t i = 0; i < size; ++i) chances.ages[i] = day_ - cases[first + i].birth;
      std::fill_n(&chances.ages[size], chances.lookahead, 0);
      for (std::size_t i = size; i % chances.step != 0; ++i) chances.found[i] = {};
      chances.find(&cases[first], tables_->detection_weight.data(), clocks,
                   tables_->human.detection_floor);
      add(sums[0], chances.sum_of([](std::int64_t /*age*/) { return true; }));
      for (std::size_t band = 0; band < ages.size(); ++band) {
        add(sums[band + 1], chances.sum_of([own = ages[band]](std::int64_t age) {
          return (age >= own.from) & (age < own.to);
        }));
      }
    }
  });
}

void Microscopy::look_ahead(std::span<const Case> cases, std::span<const AgeBand> ages) {
  outlook_first_ = outlook_end_ = day_;
  for (double clock = clock_; clock >= least_clock && outlook_end_ - day_ < int{days_ahead};
       clock *= daily_factor_)
    ++outlook_end_;
  outlook_ages_.assign(ages.begin(), ages.end());
  outlook_.assign(ages.size() + 1, {});
  add_up<days_ahead>(cases, ages, 1, outlook_, 0);
}

double Microscopy::count(std::span<const Case> cases, std::span<const AgeBand> ages,
                         std::span<BandCounts> bands) {
  const int days_since = day_ - std::exchange(counted_on_[ages.empty() ? 0 : 1], day_);
  const std::span<const Case> come = come_.take();
  const std::span<const Case> gone = gone_.take();
  std::size_t today = 0;
  if (day_ < outlook_end_ && ages.size() <= outlook_ages_.size()) {
    today = static_cast<std::size_t>(day_ - outlook_first_);
    add_up<days_ahead>(come, outlook_ages_, 1, outlook_, today);
    add_up<days_ahead>(gone, outlook_ages_, -1, outlook_, today);
  } else if (!ages.empty() ? days_since <= 2 : days_since == 1) {
    look_ahead(cases, ages);
  } else {
    outlook_end_ = day_;
    outlook_.assign(ages.size() + 1, {});
    add_up<1>(cases, ages, 1, outlook_, 0);
  }
  for (std::size_t band = 0; band < ages.size(); ++band) {
    bands[band].infected += static_cast<double>(outlook_[band + 1].cases[today]);
    bands[band].positive += static_cast<double>(outlook_[band + 1].positive[today]) * unit;
  }
  return at_most_ = static_cast<double>(outlook_[0].positive[today]) * unit;
}

}  // namespace fadeout::individuals::imperial
