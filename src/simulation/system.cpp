#include "simulation/system.hpp"

#include "simulation/packer.hpp"

namespace fadeout {
namespace {

[[noreturn]] void refuse_outbreaks() {
  throw InputError("this model cannot be fitted to an outbreak's cases; fit it to surveys");
}

}  // namespace

std::unique_ptr<Packer> System::packer() const { return nullptr; }

double System::equilibrium_prevalence(Values /*values*/) {
  throw InputError("this model has no equilibrium to calibrate; give calibrate.on");
}

std::vector<double> System::conversion_chances() {
  throw InputError(
      "this model cannot be fitted to the conversions of infants; give surveys instead");
}

std::vector<double> System::expected_cases(std::span<const CaseCount> /*counts*/,
                                           const Counting& /*counting*/) {
  refuse_outbreaks();
}

int System::incubation_interval() const { refuse_outbreaks(); }

}  // namespace fadeout
