#include "models/vivax/equilibrium.hpp"

#include <algorithm>
#include <numeric>

#include "random/simd.hpp"
#include "scenario/date.hpp"

namespace fadeout::individuals::vivax {

namespace {

constexpr std::size_t mothers_class = 199;

/// This model, unlike the simulation, has a sixth state, of protection after treatment.
constexpr std::size_t protected_state = state_count;
constexpr double protection_loss = 0.1;

constexpr std::size_t in_a = number_of(State::asymptomatic);
constexpr std::size_t in_u = number_of(State::subpatent);
constexpr std::size_t in_s = number_of(State::susceptible);
constexpr std::size_t in_d = number_of(State::clinical);
constexpr std::size_t in_t = number_of(State::treated);

using States = std::array<double, state_count + 1>;
using Block = std::array<States, state_count + 1>;  // by column
using ByBatches = std::array<double, most_batches + 2>;

States times(const Block& matrix, const States& x) {
  States product{};
  for (std::size_t column = 0; column < x.size(); ++column) {
    for (std::size_t row = 0; row < x.size(); ++row)
      product[row] += matrix[column][row] * x[column];
  }
  return product;
}

/// Each column's diagonal outweighs the rest, so this needs no pivots.
void invert(Block& matrix) {
#pragma GCC unroll 6
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    const double per_pivot = 1 / std::exchange(matrix[k][k], 1);
    for (double& entry : matrix[k]) entry *= per_pivot;
#pragma GCC unroll 6
    for (std::size_t other = 0; other < matrix.size(); ++other) {
      if (other == k) continue;
      const double factor = std::exchange(matrix[other][k], 0);
      for (std::size_t i = 0; i < matrix.size(); ++i) matrix[other][i] -= factor * matrix[k][i];
    }
  }
}

/// What an infection does to the people of one cell.
struct Course {
  double patent;
  double clinical;
  double treated;

  /// Returns where people are after one, from where they were.
  [[nodiscard]] States of(const States& x) const {
    const double unseen = x[in_s] + x[in_u];
    const double seen = patent * unseen + x[in_a];
    States after = x;
    after[in_s] = 0;
    after[in_u] = (1 - patent) * unseen;
    after[in_a] = (1 - clinical) * seen;
    after[in_d] += (1 - treated) * clinical * seen;
    after[in_t] += treated * clinical * seen;
    return after;
  }
};

}  // namespace

/// Solves one group of exposure, a class of age at a time from the youngest.
class Equilibrium::Group {
 public:
  Group(Equilibrium& all, const Vivax& human, std::size_t group, double eir, double treated)
      : all_(all),
        human_(human),
        group_(group),
        width_(all.width_),
        biting_(relative_biting(human, group)),
        on_adult_(human.infection_chance * biting_ * eir / days_per_year),
        treated_(treated),
        deaths_(1 / human.life_days),
        ageing_(deaths_ / stable::expm1(class_days * deaths_)) {}

  void solve(std::span<const double> biting_by_class) {
    // Births come in as if they aged in from a class below the first.
    shares_ = {deaths_ / ageing_};
    for (std::size_t i = 0; i < class_count; ++i) add_immunity(i, on_adult_ * biting_by_class[i]);
    states_[0][in_s] = deaths_ / ageing_;
    for (std::size_t i = 0; i < class_count; ++i) {
      solve_states(i, on_adult_ * biting_by_class[i]);
      add_states(i, biting_by_class[i]);
    }
  }

 private:
  [[nodiscard]] Cell* cells(std::size_t i) const {
    return &all_.cells_[(group_ * class_count + i) * width_];
  }
  [[nodiscard]] double leaving(std::size_t i) const {
    return deaths_ + (i + 1 < class_count ? ageing_ : 0);
  }
  [[nodiscard]] double loss(std::size_t batches) const {
    return static_cast<double>(batches) * per_hypnozoite_days_;
  }

  /// Returns the rate of the infections that leave the batches as they are.
  [[nodiscard]] double in_place(std::size_t batches, double bites) const {
    return static_cast<double>(batches) * per_relapse_days_ + (batches + 1 == width_ ? bites : 0);
  }

  /// Replaces what flows into each number of batches by what stays there. It leaves at the rate
  /// `out`, and moves up by bites and down by loss.
  void balance(ByBatches& flow, double out, double bites) const {
    ByBatches from_above;
    double carried = 0;
    for (std::size_t b = 0; b < width_; ++b) {
      const double per_rate = 1 / (out + loss(b) + (b + 1 < width_ ? bites : 0) - bites * carried);
      flow[b] = (flow[b] + (b > 0 ? bites * flow[b - 1] : 0)) * per_rate;
      from_above[b] = carried = loss(b + 1) * per_rate;
    }
    for (std::size_t b = width_ - 1; b-- > 0;) flow[b] += from_above[b] * flow[b + 1];
  }

  void add_immunity(std::size_t i, double bites) {
    for (std::size_t b = 0; b < width_; ++b) shares_[b] *= ageing_;
    balance(shares_, leaving(i), bites);
    ByBatches infections;
    ByBatches per_share;
    for (std::size_t b = 0; b < width_; ++b) {
      per_share[b] = shares_[b] > 1e-280 ? 1 / shares_[b] : 0;
      infections[b] = (b > 0 ? bites * shares_[b - 1] * per_share[b] : 0) + in_place(b, bites);
    }
    const auto add = [&](std::size_t kind, double Cell::*immunity, double boost_days,
                         double life_days) {
      ByBatches& total = immunity_[kind];
      for (std::size_t b = 0; b < width_; ++b)
        total[b] =
            shares_[b] * infections[b] / (infections[b] * boost_days + 1) + ageing_ * total[b];
      balance(total, leaving(i) + 1 / life_days, bites);
      for (std::size_t b = 0; b < width_; ++b) cells(i)[b].*immunity = total[b] * per_share[b];
      if (i != mothers_class) return;
      all_.at_birth_[group_][kind] = human_.clinical_maternal_share *
                                     std::accumulate(total.begin(), total.end(), 0.0) /
                                     std::accumulate(shares_.begin(), shares_.end(), 0.0);
    };
    add(0, &Cell::parasite_immunity, human_.parasite_boost_days, human_.parasite_immunity_days);
    add(1, &Cell::clinical_immunity, human_.clinical_boost_days, human_.clinical_immunity_days);
  }

  void work_out_chances(std::size_t i) {
    const auto [parasite, clinical] = all_.at_birth_[group_];
    for (std::size_t b = 0; b < width_; ++b) {
      patent_[b] = cells(i)[b].parasite_immunity + parasite * all_.maternal_left_[i];
      clinical_[b] = cells(i)[b].clinical_immunity + clinical * all_.maternal_left_[i];
    }
    vectorised([this, padded = (width_ + 3) / 4 * 4, &human = human_] {
#pragma omp simd
      for (std::size_t b = 0; b < padded; ++b) clearing_[b] = 1 / subpatent_days(human, patent_[b]);
#pragma omp simd
      for (std::size_t b = 0; b < padded; ++b) patent_[b] = patent_chance(human, patent_[b]);
#pragma omp simd
      for (std::size_t b = 0; b < padded; ++b) clinical_[b] = clinical_chance(human, clinical_[b]);
    });
  }

  [[nodiscard]] Course course(std::size_t batches) const {
    return {patent_[batches], clinical_[batches], treated_};
  }

  /// Returns the net rates at which people leave the cells of one number of batches.
  [[nodiscard]] Block outflow(std::size_t i, std::size_t b, double bites) const {
    const double stays = in_place(b, bites);
    Block matrix;
    for (std::size_t from = 0; from < matrix.size(); ++from) {
      States one{};
      one[from] = -stays;
      matrix[from] = course(b).of(one);
      matrix[from][from] += leaving(i) + loss(b) + stays + (b + 1 < width_ ? bites : 0);
    }
    const auto move = [&](std::size_t from, std::size_t to, double rate) {
      matrix[from][from] += rate;
      matrix[from][to] -= rate;
    };
    move(in_u, in_s, clearing_[b]);
    move(in_a, in_u, 1 / human_.asymptomatic_days);
    move(in_d, in_a, 1 / human_.clinical_days);
    move(in_t, protected_state, 1 / human_.treated_days);
    move(protected_state, in_s, protection_loss);
    return matrix;
  }

  // The system is tridiagonal in blocks, and is solved as balance() solves its own.
  void solve_states(std::size_t i, double bites) {
    work_out_chances(i);
    for (std::size_t b = 0; b < width_; ++b) {
      Block matrix = outflow(i, b, bites);
      States& own = states_[b];
      for (double& share : own) share *= ageing_;
      if (b > 0) {
        const States bitten = course(b - 1).of(states_[b - 1]);
        for (std::size_t k = 0; k < own.size(); ++k) {
          own[k] += bites * bitten[k];
          const States back = course(b - 1).of(inverses_[b - 1][k]);
          for (std::size_t row = 0; row < own.size(); ++row)
            matrix[k][row] -= bites * loss(b) * back[row];
        }
      }
      invert(matrix);
      own = times(matrix, own);
      inverses_[b] = matrix;
    }
    for (std::size_t b = width_ - 1; b-- > 0;) {
      const States from_above = times(inverses_[b], states_[b + 1]);
      for (std::size_t k = 0; k < from_above.size(); ++k)
        states_[b][k] += loss(b + 1) * from_above[k];
    }
  }

  void add_states(std::size_t i, double biting_at_age) {
    States sum{};
    double batches = 0;
    for (std::size_t b = 0; b < width_; ++b) {
      for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += states_[b][k];
      batches +=
          static_cast<double>(b) * std::accumulate(states_[b].begin(), states_[b].end(), 0.0);
    }
    const double drawn = std::accumulate(sum.begin(), sum.begin() + state_count, 0.0);
    double so_far = 0;
    for (std::size_t b = 0; b < width_; ++b) {
      for (std::size_t k = 0; k < state_count; ++k)
        cells(i)[b].up_to[k] = static_cast<float>((so_far += states_[b][k]) * (1 / drawn));
    }
    const double weight = group_weights[group_];
    const double share = weight * (drawn + sum[protected_state]);
    const double found = share * (sum[in_a] + sum[in_d] + sum[in_t]) / drawn;
    all_.people[i] += share;
    all_.positive[i] += found;
    all_.prevalence += found;
    all_.batches += weight * batches;
    all_.infectivity +=
        weight * biting_ * biting_at_age *
        (human_.clinical_infectivity * sum[in_d] + human_.treated_infectivity * sum[in_t] +
         human_.asymptomatic_infectivity * sum[in_a] + human_.subpatent_infectivity * sum[in_u]);
  }

  Equilibrium& all_;
  const Vivax& human_;
  std::size_t group_;
  std::size_t width_;
  double biting_;
  double on_adult_;  // the rate at which bites infect
  double treated_;
  double deaths_;
  double ageing_;
  double per_relapse_days_ = 1 / human_.relapse_days;
  double per_hypnozoite_days_ = 1 / human_.hypnozoite_days;

  // These are of the latest class. The immunities are totals over its people.
  ByBatches shares_{};
  std::array<ByBatches, 2> immunity_{};
  ByBatches patent_{}, clinical_{}, clearing_{};
  std::array<States, most_batches + 1> states_{};
  std::array<Block, most_batches + 1> inverses_{};
};

Equilibrium::Equilibrium(const Vivax& human, double eir, double treated)
    : SteadyState(class_count),
      width_(static_cast<std::size_t>(human.max_batches) + 1),
      cells_(group_count * class_count * width_) {
  std::vector<double> biting;
  for (std::size_t i = 0; i < class_count; ++i) {
    const double age = class_days * (static_cast<double>(i) + 0.5);
    biting.push_back(biting_at_age(human, age));
    maternal_left_.push_back(age < 200 * human.clinical_maternal_days
                                 ? stable::exp(-age / human.clinical_maternal_days)
                                 : 0);
  }
  for (std::size_t group = 0; group < group_count; ++group)
    Group(*this, human, group, eir, treated).solve(biting);
  infectivity /= std::inner_product(biting.begin(), biting.end(), people.begin(), 0.0);
}

Equilibrium::Draw Equilibrium::draw(std::size_t group, int age, double uniform) const {
  const std::size_t i = std::min(static_cast<std::size_t>(age) * 2 / 73, class_count - 1);
  const std::span<const Cell> all = cells(group, i);
  std::uint8_t own = 0;
  while (own + 1U < all.size() && uniform >= all[own].up_to.back()) ++own;
  const Cell& cell = all[own];
  const auto state = std::count_if(cell.up_to.begin(), cell.up_to.end() - 1,
                                   [&](float bound) { return uniform >= bound; });
  return {static_cast<State>(state),
          own,
          cell.parasite_immunity,
          cell.clinical_immunity,
          at_birth_[group][0] * maternal_left_[i],
          at_birth_[group][1] * maternal_left_[i]};
}

}  // namespace fadeout::individuals::vivax
