// What a model or a kernel can do. Each declares its capabilities once, and the code that needs one
// asks for it by name. scenario/limits.hpp turns the declarations into refusals and the manual's
// table.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace fadeout {

enum class Capability : std::uint8_t {
  // The kernels are in the order of `Kernel`.
  individual_kernel,
  binomial_kernel,
  /// A model with this kernel has a System that implements simulation/deterministic.hpp.
  deterministic_kernel,

  fit,           ///< by likelihood
  bayesian_fit,  ///< Its runs must be able to pause, and to follow a course.
  drift,
  forecast,
  calibration,  ///< The model's Schema must list its keys of transmission.
  splitting,
  districts,
  strategies,
  places,
  given_start,  ///< Without it, runs always start from the equilibrium.
  burn_in,
  demography,
  unequal_exposure,
  age_groups,
  single_ages,
  covert_infections,

  reactive_interventions,
  treatment_by_age,
  correlation,
  never_treated,
  protection,
  suppression,
  long_rounds,
  overlapping_rounds,
  survival_cuts,
  follow_up,
  importation_by_cases,
  burden,  ///< The model's runs must keep a ledger.
  severe_disease,
  surveillance,  ///< Treated cases are reported, and tests can follow them.
  relapses,      ///< No scenario asks for this.

  /// System::defer() saves time for settings that differ only in their interventions. No scenario
  /// asks for this.
  shared_past,
};

class Capabilities {
 public:
  constexpr Capabilities(std::initializer_list<Capability> list = {}) {
    for (const Capability one : list) bits_ |= bit(one);
  }

  [[nodiscard]] constexpr bool has(Capability one) const { return (bits_ & bit(one)) != 0; }

  constexpr Capabilities& operator|=(Capabilities more) {
    bits_ |= more.bits_;
    return *this;
  }

  constexpr Capabilities& operator-=(Capabilities less) {
    bits_ &= ~less.bits_;
    return *this;
  }

 private:
  static constexpr std::uint64_t bit(Capability one) {
    return std::uint64_t{1} << static_cast<unsigned>(one);
  }

  std::uint64_t bits_ = 0;
};

/// Capabilities that a model, a kernel or another capability goes without, and why.
struct Lack {
  Capabilities lacked;
  std::string_view reason;  ///< It follows "because", and may end with advice.
};

}  // namespace fadeout
