// The deterministic model whose equilibrium at a given EIR the simulation starts from (Griffin et
// al. 2014; Griffin 2016). It is near the simulation's own equilibrium, but not on it.
#pragma once

#include <span>
#include <vector>

#include "individuals/parasite.hpp"
#include "models/imperial/formulas.hpp"

namespace fadeout::individuals::imperial {

class Equilibrium : public SteadyState {
 public:
  /// The people of one group of exposure in one class of age.
  struct Class {
    double infection_immunity = 0;
    double clinical_immunity = 0;
    double severe_immunity = 0;
    double detection_immunity = 0;
    double maternal_clinical = 0;
    double maternal_severe = 0;
    double concealment = 0;
    double infection_rate = 0;
    /// The chance of each state or an earlier one. The last state takes what is left.
    std::array<double, state_count - 1> states_up_to{};

    /// Returns the state for a uniform variate.
    [[nodiscard]] State state_at(double uniform) const {
      int state = 0;
      for (const double bound : states_up_to) state += uniform >= bound ? 1 : 0;
      return static_cast<State>(state);
    }
  };

  /// `treated` is the share of clinical cases that is treated.
  Equilibrium(const Falciparum& human, double eir, double treated);

  /// Returns the class that someone starts from, which is one above that of their own age.
  [[nodiscard]] const Class& at(std::size_t group, int age) const {
    return classes_[group * class_count +
                    std::min(static_cast<std::size_t>(age) * 2 / 73 + 1, class_count - 1)];
  }

 private:
  static constexpr std::size_t class_count = 1000;

  struct AgeClass {
    double biting;
    double detection_weight;
  };

  void add_acquired_immunity(const Falciparum& human, std::span<const AgeClass> ages,
                             std::size_t group, double eir);
  void add_maternal_immunity(const Falciparum& human, std::size_t group);
  void add_states(const Falciparum& human, std::span<const AgeClass> ages, std::size_t group,
                  double treated);

  std::vector<Class> classes_;
};

}  // namespace fadeout::individuals::imperial
