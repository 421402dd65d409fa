// Crowding kills late larvae at 5 a day at equilibrium, and at hundreds a day when the rains stop.
// So the equations are stiff, and take the L-stable Rosenbrock method RODAS3 (Sandu et al. 1997).
// A step is a day, halved until its estimated error is small enough.
#include "individuals/larvae.hpp"

#include <algorithm>
#include <cmath>

#include "random/simd.hpp"
#include "random/stable_math.hpp"

namespace fadeout::individuals {
namespace {

LifeStages operator+(const LifeStages& a, const LifeStages& b) {
  return {a.early + b.early, a.late + b.late, a.pupae + b.pupae, a.adults + b.adults};
}

LifeStages operator*(double factor, const LifeStages& a) {
  return {factor * a.early, factor * a.late, factor * a.pupae, factor * a.adults};
}

/// Unlike std::max(), this takes values, and so leaves no branch in a loop that is to run in
/// vectors.
double larger(double a, double b) { return a < b ? b : a; }

double or_none(double count) { return count > 1e-30 ? count : 0; }

LifeStages or_none(const LifeStages& a) {
  return {or_none(a.early), or_none(a.late), or_none(a.pupae), or_none(a.adults)};
}

/// A day without any habitat would divide by 0. In this one, every larva dies all the same.
constexpr double least_capacity = 1e-6;

/// The equations of one day, with their constants as rates.
struct Equations {
  Equations(const Entomology& e, double capacity, double adult_death_rate)
      : moulting(1 / e.early_larva_days),
        pupating(1 / e.late_larva_days),
        emerging(0.5 / e.pupa_days),
        early_loss(moulting + e.early_larva_death_rate),
        late_loss(pupating + e.late_larva_death_rate),
        pupa_loss(2 * emerging + e.pupa_death_rate),
        adult_loss(adult_death_rate),
        early_crowding(e.early_larva_death_rate / capacity),
        late_crowding(e.late_larva_death_rate * e.late_larva_crowding / capacity),
        egg_rate(e.egg_rate) {}

  double moulting, pupating, emerging;
  double early_loss, late_loss, pupa_loss, adult_loss;
  double early_crowding, late_crowding;
  double egg_rate;
};

/// One step. Only whole adults lay eggs, and the fraction that does not is held at its first value,
/// which keeps the equations smooth within the step.
class Step {
 public:
  Step(const Equations& equations, const LifeStages& y, double length)
      : e_(equations),
        egg_rate_(y.adults < 1 ? 0 : e_.egg_rate),
        fraction_(y.adults - std::floor(y.adults)) {
    const double per_day = 1 / length;
    factorise(y, 2 * per_day);
    const LifeStages first = slope(y);
    const LifeStages k1 = solve(first);
    const LifeStages k2 = solve(first + 4 * per_day * k1);
    const LifeStages carried = per_day * (k1 + -1 * k2);
    const LifeStages k3 = solve(slope(y + 2 * k1) + carried);
    const LifeStages second_order = y + 2 * k1 + k3;
    const LifeStages k4 = solve(slope(second_order) + carried + -8.0 / 3 * per_day * k3);
    end = second_order + k4;

    // Late larvae forget an error within hours, and adults are what the rest of the model reads.
    const auto ratio = [](double change, double value, double tolerance) {
      return std::abs(change) / (tolerance * larger(value, 0) + 1e-6);
    };
    error = ratio(k4.early, end.early, 1e-3);
    error = larger(error, ratio(k4.late, end.late, 1e-2));
    error = larger(error, ratio(k4.pupae, end.pupae, 1e-2));
    error = larger(error, ratio(k4.adults, end.adults, 1e-4));
  }

  LifeStages end;
  double error;  ///< over the largest that is allowed

 private:
  [[nodiscard]] LifeStages slope(const LifeStages& y) const {
    const double larvae = y.early + y.late;
    return {
        egg_rate_ * (y.adults - fraction_) - (e_.early_loss + e_.early_crowding * larvae) * y.early,
        e_.moulting * y.early - (e_.late_loss + e_.late_crowding * larvae) * y.late,
        e_.pupating * y.late - e_.pupa_loss * y.pupae,
        e_.emerging * y.pupae - e_.adult_loss * y.adults};
  }

  /// Prepares to solve with `shift` times the identity, less the Jacobian. Pupae and adults follow
  /// from late larvae, which leaves a system of two.
  void factorise(const LifeStages& y, double shift) {
    per_pupa_ = 1 / (shift + e_.pupa_loss);
    per_adult_ = 1 / (shift + e_.adult_loss);
    const double adults_per_larva = e_.pupating * per_pupa_ * e_.emerging * per_adult_;
    const double a = shift + e_.early_loss + e_.early_crowding * (2 * y.early + y.late);
    const double b = e_.early_crowding * y.early - egg_rate_ * adults_per_larva;
    const double c = e_.late_crowding * y.late - e_.moulting;
    const double d = shift + e_.late_loss + e_.late_crowding * (y.early + 2 * y.late);
    const double scale = 1 / (a * d - b * c);
    inverse_ = {d * scale, -b * scale, -c * scale, a * scale};
  }

  [[nodiscard]] LifeStages solve(const LifeStages& right) const {
    const double first = right.early + egg_rate_ * per_adult_ *
                                           (right.adults + e_.emerging * per_pupa_ * right.pupae);
    const double late = inverse_[2] * first + inverse_[3] * right.late;
    const double pupae = per_pupa_ * (right.pupae + e_.pupating * late);
    return {inverse_[0] * first + inverse_[1] * right.late, late, pupae,
            per_adult_ * (right.adults + e_.emerging * pupae)};
  }

  const Equations& e_;
  double egg_rate_;
  double fraction_;
  double per_pupa_ = 0;
  double per_adult_ = 0;
  std::array<double, 4> inverse_{};
};

using ByLane = std::array<double, breeding_lanes>;

struct alignas(64) StagesByLane {
  ByLane early, late, pupae, adults;

  LifeStages operator[](std::size_t lane) const {
    return {early[lane], late[lane], pupae[lane], adults[lane]};
  }

  void set(std::size_t lane, const LifeStages& stages) {
    early[lane] = stages.early;
    late[lane] = stages.late;
    pupae[lane] = stages.pupae;
    adults[lane] = stages.adults;
  }
};

/// The days of several populations, each counted from its own first. Spare lanes and days repeat
/// others.
struct BreedingLanes {
  explicit BreedingLanes(std::span<const Breeding> populations)
      : entomology(*populations[0].entomology) {
    for (const Breeding& own : populations) days = std::max(days, own.end - own.first);
    for (std::size_t lane = 0; lane < breeding_lanes; ++lane) {
      const Breeding& own = populations[std::min(lane, populations.size() - 1)];
      mornings[0].set(lane, own.stages);
      for (std::size_t day = 0; day < days; ++day) {
        const std::size_t from = std::min(own.first + day, own.end - 1);
        capacity[day][lane] = own.capacity[from];
        adult_death_rate[day][lane] = own.adult_death_rate[from];
      }
    }
  }

  /// Takes a step of a whole day in every lane, and returns how many of those are not good enough.
  std::int64_t try_step(std::size_t day) {
    std::int64_t rough = 0;
#pragma GCC ivdep
    for (std::size_t lane = 0; lane < breeding_lanes; ++lane) {
      const Equations equations(entomology, larger(capacity[day][lane], least_capacity),
                                adult_death_rate[day][lane]);
      const Step step(equations, mornings[day][lane], 1);
      mornings[day + 1].set(lane, or_none(step.end));
      errors[lane] = step.error;
      rough += step.error <= 1 ? 0 : 1;
    }
    return rough;
  }

  std::array<StagesByLane, longest_stretch + 1> mornings;
  std::array<ByLane, longest_stretch> capacity, adult_death_rate;
  ByLane errors;
  Entomology entomology;
  std::size_t days = 0;
};

}  // namespace

std::optional<LarvalEquilibrium> larval_equilibrium(const Entomology& e, double adult_death_rate) {
  const double crowding = e.late_larva_crowding;
  const double late_deaths = e.late_larva_death_rate;
  const double late =
      2 * adult_death_rate * e.late_larva_days * (1 + e.pupa_days * e.pupa_death_rate);
  const double v = crowding * late_deaths / e.early_larva_death_rate -
                   e.early_larva_days / e.late_larva_days +
                   (crowding - 1) * late_deaths * e.early_larva_days;
  const double early_per_late =
      -v / 2 + std::sqrt(v * v / 4 + crowding * e.egg_rate * late_deaths * e.early_larva_days /
                                         (e.early_larva_death_rate * late));
  const double surplus = early_per_late / (late_deaths * e.early_larva_days) -
                         1 / (late_deaths * e.late_larva_days) - 1;
  if (surplus <= 0) return std::nullopt;
  return {{{early_per_late * late, late, 2 * e.pupa_days * adult_death_rate, 1},
           crowding * (early_per_late + 1) * late / surplus}};
}

LifeStages after_a_day(LifeStages stages, const Entomology& entomology, double capacity,
                       double adult_death_rate) {
  constexpr double shortest = 0x1p-50;
  const Equations equations(entomology, std::max(capacity, least_capacity), adult_death_rate);
  for (double done = 0, length = 1; done < 1;) {
    const Step step(equations, stages, length);
    if (!(step.error <= 1) && length > shortest) {
      length /= 2;
      continue;
    }
    stages = or_none(step.end);
    done += length;
    if (step.error < 0.2) length *= 2;
    length = std::min(length, 1 - done);
  }
  return stages;
}

bool breed_alike(const Entomology& one, const Entomology& other) {
  const auto constants = [](const Entomology& e) {
    return std::tie(e.early_larva_days, e.late_larva_days, e.pupa_days, e.early_larva_death_rate,
                    e.late_larva_death_rate, e.pupa_death_rate, e.late_larva_crowding, e.egg_rate);
  };
  return &one == &other || constants(one) == constants(other);
}

void breed_together(std::span<Breeding> populations) {
  if (populations.size() == 1) {
    Breeding& own = populations[0];
    for (std::size_t day = own.first; day < own.end; ++day) {
      own.stages =
          after_a_day(own.stages, *own.entomology, own.capacity[day], own.adult_death_rate[day]);
      own.set_morning(day + 1, own.stages);
    }
    return;
  }
  BreedingLanes lanes(populations);
  for (std::size_t day = 0; day < lanes.days; ++day) {
    std::int64_t rough = 0;
    vectorised([&] { rough = lanes.try_step(day); });
    for (std::size_t lane = 0; rough > 0 && lane < populations.size(); ++lane) {
      if (lanes.errors[lane] <= 1) continue;
      lanes.mornings[day + 1].set(
          lane, after_a_day(lanes.mornings[day][lane], lanes.entomology, lanes.capacity[day][lane],
                            lanes.adult_death_rate[day][lane]));
    }
  }
  for (std::size_t lane = 0; Breeding & own : populations) {
    for (std::size_t day = own.first + 1; day <= own.end; ++day)
      own.set_morning(day, lanes.mornings[day - own.first][lane]);
    own.stages = lanes.mornings[own.end - own.first][lane++];
  }
}

LifeStages after_a_day_without_habitat(const LifeStages& stages, const Entomology& entomology,
                                       double adult_death_rate) {
  const double left = stable::exp(-1.0);
  const double gap = adult_death_rate - 1;
  const double emerged = stages.pupae / (2 * entomology.pupa_days) * left *
                         (gap == 0 ? 1 : -stable::expm1(-gap) / gap);
  return {or_none(left * stages.early), or_none(left * stages.late), or_none(left * stages.pupae),
          or_none(stages.adults * stable::exp(-adult_death_rate) + emerged)};
}

}  // namespace fadeout::individuals
