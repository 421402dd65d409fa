// The law that links places. People keep their home and spend shares theta of their time
// elsewhere, and mosquitoes stay:
//
//     v[j] = sum_i theta[i][j] N[i] x[i] / sum_i theta[i][j] N[i]   infectious share of those in j
//     g[j] = the model's inoculation rate, from j's rates and v[j] of `lag` days before
//     h[i] = sum_j theta[i][j] g[j]                                  what a resident of i receives
//
// The delay makes h known for lag + 1 days ahead, so places meet only once in such a window. Each
// has a row with a column for every day and run. Both sums then run along rows in SIMD vectors,
// even for a single run, and each column gets the bits that it would get alone.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <vector>

#include "compartments/region/plan.hpp"
#include "random/simd.hpp"

namespace fadeout {

/// What acts on the residents of one place in a window, by day and then by run.
struct Force {
  const double* inoculation;
  /// The chance that a new case of that step was caught in another place.
  const double* caught_away;
  /// The chance that one who was caught at home got it from a visitor or an imported case.
  const double* introduced;
  /// The chance that a case of either of those two kinds came from one that was brought into the
  /// region. It has a meaning only for the steps that Transmission::traces().
  const double* from_outside;

  [[nodiscard]] Force later(std::ptrdiff_t columns) const {
    return {inoculation + columns, caught_away + columns, introduced + columns,
            from_outside + columns};
  }
};

/// Whether days are those of the run, or of the cycle that repeats before it.
enum class Period : std::uint8_t { run, cycle };

template <LinkableModel M>
class Transmission {
  using Rates = typename M::Rates;

 public:
  /// Starts with no infection on any earlier day. No window may be longer than `max_window`.
  void start(const RegionPlan<M>& region, std::size_t runs, int max_window,
             Period period = Period::run) {
    region_ = &region;
    runs_ = runs;
    period_ = period;
    lag_ = region.common().lag;
    incubation_ = period == Period::run ? static_cast<std::size_t>(region.common().incubation) : 0;
    // Vector control that acts at once is known only a day ahead.
    const bool is_control_unknown =
        period == Period::run && region.has_reactive_control && !M::is_control_delayed;
    max_window_ = is_control_unknown ? 1 : std::min(max_window, lag_ + 1);
    const std::size_t places = region.places.size();
    const std::size_t remembered = static_cast<std::size_t>(lag_ + 1) * runs;
    const std::size_t columns = static_cast<std::size_t>(max_window_) * runs;
    infectious_.reset(places, remembered);
    imported_.reset(places, remembered);
    is_controlled_.assign(region.has_reactive_control ? places * remembered : 0, 0);
    local_.reset(places, columns);
    introduced_.reset(places, columns);
    waiting_.reset(incubation_ > 0 ? 2 * places : 0, incubation_ * runs);
    const bool has_outside = period == Period::run && region.traces_outside();
    first_traced_ =
        has_outside ? region.common().elimination_start : std::numeric_limits<int>::max();
    outside_.reset(has_outside ? places : 0, remembered);
    local_outside_.reset(has_outside ? places : 0, columns);
    waiting_outside_.reset(has_outside ? places : 0, incubation_ * runs);
    scratch_.reset(scratch_rows, columns);
    rates_.assign(scratch_.stride(), {});
    std::fill_n(scratch_[drift], scratch_.stride(), 1);
  }

  /// Multiplies each run's transmission in every place, from the next window on.
  void scale_by(const double* factors) {
    for (std::size_t day = 0; day < static_cast<std::size_t>(max_window_); ++day)
      std::copy_n(factors, runs_, scratch_[drift] + day * runs_);
  }

  /// Copies what a run of a batch of the same size remembers between two windows.
  void copy_run(const Transmission& source, std::size_t from, std::size_t to) {
    for (const auto rows :
         {&Transmission::infectious_, &Transmission::imported_, &Transmission::outside_,
          &Transmission::waiting_, &Transmission::waiting_outside_})
      (this->*rows).copy_run(source.*rows, from, to, runs_);
    for (std::size_t first = 0; first < is_controlled_.size(); first += runs_)
      is_controlled_[first + to] = source.is_controlled_[first + from];
  }

  /// Gives each place the infectious shares that its start has before day 0.
  void remember_starts() {
    for (std::size_t place = 0; place < region_->places.size(); ++place) {
      for (int day = -lag_; const double share : region_->places[place].plan.start.history) {
        std::fill_n(infectious(place, day++), runs_, share);
      }
    }
  }

  /// Returns the length of the longest window that can open on a day.
  [[nodiscard]] int days_ahead(int day) const {
    return std::min(max_window_, lag_ + 1 - day % (lag_ + 1));
  }

  /// These return where each run's share of a day goes: that of the infectious residents, and that
  /// of the imported cases among them. The days that a window leads to are adjacent. Write them
  /// only after the place's force_on().
  double* infectious(std::size_t place, int day) { return infectious_[place] + column_of(day); }
  double* imported(std::size_t place, int day) { return imported_[place] + column_of(day); }

  /// Does the same for the cases from outside the region, if RegionPlan::traces_outside().
  double* outside(std::size_t place, int day) { return outside_[place] + column_of(day); }

  /// Returns whether the new cases of the step from a day bear on the region's elimination, and
  /// need Force::from_outside for that.
  [[nodiscard]] bool traces(int day) const { return day >= first_traced_; }

  /// Notes whether a place's reactive vector control is in force on a day.
  void set_control(std::size_t place, int day, std::size_t run, bool is_in_force) {
    if (is_controlled_.empty()) return;
    controls(place)[column_of(M::is_control_delayed ? day : day - lag_) + run] =
        is_in_force ? 1 : 0;
  }

  /// Returns whether any resident was infectious on the latest lag + 1 days.
  [[nodiscard]] bool was_infectious(std::size_t place, std::size_t run) const {
    for (int day = 0; day <= lag_; ++day) {
      if (infectious_[place][column_of(day) + run] > 0) return true;
    }
    return false;
  }

  /// Works out g in every place, for the steps that start on `days` days from `first_day`.
  void open(int first_day, int days) {
    first_day_ = first_day;
    columns_ = static_cast<std::size_t>(days) * runs_;
    is_tracing_ = traces(first_day + days + static_cast<int>(incubation_));
    for (int i = 0; i < days; ++i) {
      const auto first = static_cast<std::size_t>(i) * runs_;
      std::fill_n(scratch_[scale_now] + first, runs_, scale_on(first_day + i));
      std::fill_n(scratch_[scale_then] + first, runs_, scale_on(first_day + i - lag_));
    }
    vectorised([&] {
      const PlaceKind<M>* expanded = nullptr;
      for (const std::uint32_t place : region_->by_kind) {
        const PlaceKind<M>& kind = region_->kind_of(place);
        if (std::exchange(expanded, &kind) != &kind) {
          (period_ == Period::run ? kind.rates : kind.cycle)
              .expand(first_day, days, runs_, rates_.data());
        }
        find_local_rates(place);
        if (period_ == Period::run && !kind.under_response.empty()) apply_response(place);
        if (is_tracing_) find_outside_rates(place);
      }
    });
  }

  /// Returns the force on one place in the open window. Call it once for each place. The result is
  /// valid until the next call.
  Force force_on(std::size_t place) {
    vectorised([&] {
      double* const h = scratch_[inoculation];
      double* const part = scratch_[caught_away];
      add_rows(region_->links.visits, place, local_, 0, h);
      const double* const scale = scratch_[scale_now];
      const double* const g = local_[place];
      const double away = region_->links.visits.sum[place];
      const std::size_t columns = rounded_columns();
#pragma GCC ivdep
      for (std::size_t i = 0; i < columns; ++i) {
        const double elsewhere = scale[i] * h[i];
        h[i] = at_home(scale[i], away) * g[i] + elsewhere;
        part[i] = elsewhere / (h[i] + tiny);
      }
    });
    if (is_tracing_) find_outside_chances(place);
    if (incubation_ > 0) {
      delay(scratch_[caught_away], waiting_[2 * place]);
      delay(introduced_[place], waiting_[2 * place + 1]);
    }
    return {scratch_[inoculation], scratch_[caught_away], introduced_[place],
            scratch_[from_outside]};
  }

  /// Returns the mean h of all people, for one run and one day of the open window.
  [[nodiscard]] double mean_inoculation(int day, std::size_t run) const {
    const Links& links = region_->links;
    const double scale = scale_on(day);
    const std::size_t column = static_cast<std::size_t>(day - first_day_) * runs_ + run;
    double sum = 0;
    for (std::size_t place = 0; place < links.residents.size(); ++place) {
      const double present =
          links.residents[place] * links.at_home(place, scale) + scale * links.visitors.sum[place];
      sum += present * local_[place][column];
    }
    return sum / region_->population;
  }

 private:
  /// Loops work on whole vectors of this many columns, so they may read a little beyond a row.
  static constexpr std::size_t vector = 4;

  static constexpr double tiny = 0x1p-1000;  // It avoids 0 / 0 without a branch.

  // Rows of scratch_.
  enum : std::uint8_t {
    scale_now,
    scale_then,
    present_share,
    inoculation,
    caught_away,
    from_outside,
    drift,
    scratch_rows
  };

  class Rows {
   public:
    void reset(std::size_t rows, std::size_t columns) {
      columns_ = columns;
      stride_ = (columns + vector - 1) / vector * vector;
      values_.assign(rows * stride_ + vector, 0);
    }
    void copy_run(const Rows& source, std::size_t from, std::size_t to, std::size_t runs) {
      for (std::size_t row = 0; row + vector < values_.size(); row += stride_) {
        for (std::size_t first = row; first < row + columns_; first += runs)
          values_[first + to] = source.values_[first + from];
      }
    }
    [[nodiscard]] std::size_t stride() const { return stride_; }
    double* operator[](std::size_t row) { return &values_[row * stride_]; }
    const double* operator[](std::size_t row) const { return &values_[row * stride_]; }

   private:
    std::size_t columns_ = 0;
    std::size_t stride_ = 0;
    AlignedVector<double> values_;
  };

  static double at_home(double scale, double away) {
    const double rest = 1 - scale * away;
    return rest > 0 ? rest : 0;
  }

  /// The step from day t reads the share of day t - lag, and its result takes that column.
  [[nodiscard]] std::size_t column_of(int day) const {
    return static_cast<std::size_t>((day + lag_) % (lag_ + 1)) * runs_;
  }

  [[nodiscard]] std::size_t rounded_columns() const {
    return (columns_ + vector - 1) / vector * vector;
  }

  [[nodiscard]] double scale_on(int day) const {
    return period_ == Period::run ? region_->scale_on(day) : region_->scale_in_cycle(day);
  }

  std::uint8_t* controls(std::size_t place) {
    return &is_controlled_[place * static_cast<std::size_t>(lag_ + 1) * runs_];
  }

  /// Sets `out` to the weighted sum of the rows that a place is linked to, from column `first` on.
  void add_rows(const SparseRows& links, std::size_t place, const Rows& rows, std::size_t first,
                double* out) const {
    using Vector [[gnu::vector_size(vector * sizeof(double))]] = double;
    const std::size_t columns = rounded_columns();
    for (std::size_t done = 0; done < columns;) {
      // The sums of this many vectors stay in registers while the links go by.
      const auto add = [&](auto count) {
        Vector sums[count];
        unrolled<count>([&](auto i) { sums[i] = Vector{}; });
        for (std::size_t k = links.first[place]; k < links.first[place + 1]; ++k) {
          const double* row = rows[links.place[k]] + first + done;
          unrolled<count>([&, weight = links.weight[k]](auto i) {
            Vector values;
            std::memcpy(&values, row + i * vector, sizeof(values));
            sums[i] += weight * values;
          });
        }
        unrolled<count>(
            [&](auto i) { std::memcpy(out + done + i * vector, &sums[i], sizeof(Vector)); });
        return count * vector;
      };
      if (columns - done >= 8 * vector) {
        done += add(std::integral_constant<std::size_t, 8>{});
      } else if (columns - done >= 3 * vector) {
        done += add(std::integral_constant<std::size_t, 3>{});
      } else {
        done += add(std::integral_constant<std::size_t, 1>{});
      }
    }
  }

  void find_local_rates(std::size_t place) {
    const Links& links = region_->links;
    const std::size_t first = column_of(first_day_ - lag_);
    double* const v = scratch_[present_share];
    add_rows(links.visitors, place, infectious_, first, v);
    const double* const x = infectious_[place] + first;
    const double* const imported = imported_[place] + first;
    const double* const scale = scratch_[scale_then];
    double* const introduced = introduced_[place];
    double* const g = local_[place];
    const Rates* const rates = rates_.data();
    const double* const factor = scratch_[drift];
    const double people = links.residents[place];
    const double away = links.visits.sum[place];
    const double visitors = links.visitors.sum[place];
    const double level = region_->places[place].level;
    const std::size_t columns = rounded_columns();
#pragma GCC ivdep
    for (std::size_t i = 0; i < columns; ++i) {
      const double residents = people * at_home(scale[i], away);
      const double visiting_cases = scale[i] * v[i];
      const double cases = residents * x[i] + visiting_cases;
      introduced[i] = (residents * imported[i] + visiting_cases) / (cases + tiny);
      v[i] = cases / (residents + scale[i] * visitors + tiny);
      g[i] = scaled_inoculation<M>(rates[i], v[i], level * factor[i]);
    }
  }

  /// Works out g again for the days and runs with reactive vector control.
  void apply_response(std::size_t place) {
    const std::uint8_t* is_in_force = controls(place) + column_of(first_day_ - lag_);
    for (std::size_t i = 0; i < columns_; ++i) {
      if (is_in_force[i] == 0) continue;
      const Rates& rates =
          region_->kind_of(place).under_response.on(first_day_ + static_cast<int>(i / runs_));
      local_[place][i] = scaled_inoculation<M>(rates, scratch_[present_share][i],
                                               region_->places[place].level * scratch_[drift][i]);
    }
  }

  /// Works out the part of g that cases from outside the region cause. It follows g itself.
  [[gnu::noinline]] void find_outside_rates(std::size_t place) {
    const Links& links = region_->links;
    const std::size_t first = column_of(first_day_ - lag_);
    double* const part = local_outside_[place];
    add_rows(links.visitors, place, outside_, first, part);
    for (std::size_t i = 0; i < columns_; ++i) {
      const double scale = scratch_[scale_then][i];
      const double residents = links.residents[place] * at_home(scale, links.visits.sum[place]);
      const double cases =
          scratch_[present_share][i] * (residents + scale * links.visitors.sum[place]);
      part[i] = local_[place][i] * (residents * outside_[place][first + i] + scale * part[i]) /
                (cases + tiny);
    }
  }

  /// Works out Force::from_outside, while the other two chances are still those of the same step.
  [[gnu::noinline]] void find_outside_chances(std::size_t place) {
    double* const chance = scratch_[from_outside];
    add_rows(region_->links.visits, place, local_outside_, 0, chance);
    for (std::size_t i = 0; i < columns_; ++i) {
      const double scale = scratch_[scale_now][i];
      const double rate =
          at_home(scale, region_->links.visits.sum[place]) * local_outside_[place][i] +
          scale * chance[i];
      const double away = scratch_[caught_away][i];
      const double not_indigenous = away + (1 - away) * introduced_[place][i];
      chance[i] = std::min(rate / (scratch_[inoculation][i] * not_indigenous + tiny), 1.0);
    }
    if (incubation_ > 0) delay(chance, waiting_outside_[place]);
  }

  /// Exchanges the window's values for those of one incubation period before, which `ring` holds.
  void delay(double* values, double* ring) const {
    const std::size_t size = incubation_ * runs_;
    std::size_t at = static_cast<std::size_t>(first_day_) * runs_ % size;
    for (std::size_t i = 0; i < columns_; ++i, at = at + 1 == size ? 0 : at + 1)
      std::swap(values[i], ring[at]);
  }

  const RegionPlan<M>* region_ = nullptr;
  std::size_t runs_ = 0;
  Period period_ = Period::run;
  int lag_ = 0;
  std::size_t incubation_ = 0;
  int max_window_ = 1;
  int first_day_ = 0;
  int first_traced_ = 0;
  bool is_tracing_ = false;  // whether a case that is caught in the open window may be traced
  std::size_t columns_ = 0;  // of the open window
  // These hold the latest lag + 1 days, as a ring.
  Rows infectious_;
  Rows imported_;
  Rows outside_;
  std::vector<std::uint8_t> is_controlled_;
  // These hold the open window.
  Rows local_;  // g
  Rows local_outside_;
  Rows introduced_;
  Rows scratch_;
  std::vector<Rates> rates_;
  Rows waiting_;  // the two chances of a case's class, for as long as it incubates
  Rows waiting_outside_;
};

}  // namespace fadeout
