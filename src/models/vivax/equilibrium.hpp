// The equilibrium of the deterministic model of vivax, by exposure, age and batches of hypnozoites.
#pragma once

#include <span>

#include "individuals/parasite.hpp"
#include "models/vivax/parameters.hpp"

namespace fadeout::individuals::vivax {

class Equilibrium : public SteadyState {
 public:
  /// The people of one group and class of age who have one number of batches.
  struct Cell {
    double parasite_immunity = 0;
    double clinical_immunity = 0;
    /// The share of the class who have fewer batches, or these and each state or an earlier one.
    std::array<float, state_count> up_to{};
  };

  struct Draw {
    State state;
    std::uint8_t batches;
    double parasite_immunity, clinical_immunity;
    double maternal_parasite, maternal_clinical;
  };

  /// `treated` is the share of clinical cases that is treated.
  Equilibrium(const Vivax& human, double eir, double treated);

  [[nodiscard]] std::span<const Cell> cells(std::size_t group, std::size_t age_class) const {
    return std::span(cells_).subspan((group * class_count + age_class) * width_, width_);
  }

  /// Returns someone of a group and an age, for a uniform variate.
  [[nodiscard]] Draw draw(std::size_t group, int age, double uniform) const;

 private:
  static constexpr std::size_t class_count = 999;

  class Group;

  std::size_t width_;  // one more than the most batches
  std::vector<Cell> cells_;
  std::vector<double> maternal_left_;  // by class
  std::array<std::array<double, 2>, group_count> at_birth_{};
};

}  // namespace fadeout::individuals::vivax
