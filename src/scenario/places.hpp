// The values of a scenario as one of its places has them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// The shared values of a setting, with those of one place after another in their stead. Going to
/// the next place takes a time that does not grow with the number of values.
class PlaceValues {
 public:
  PlaceValues(const Scenario& scenario, Values values)
      : scenario_(scenario),
        values_(values),
        own_(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(scenario.shared_slots)) {}

  /// A place's own way to start replaces any other. In a scenario without places, place 0 has the
  /// shared values. The result is valid until the next call.
  Values of(std::size_t place);

  /// Changes a value until the next call of of().
  void set(std::size_t slot, double value) {
    own_[slot] = value;
    changed_.push_back(slot);
  }

 private:
  const Scenario& scenario_;
  Values values_;
  std::vector<double> own_;
  std::vector<std::size_t> changed_;
};

/// Returns a place's own value, or else the shared one, which may be `unset`.
double place_value(const Scenario& scenario, Values values, std::size_t place, std::size_t slot);

/// Returns each place's population.
std::vector<double> place_populations(const Scenario& scenario, Values values);

/// Returns their sum. Throws InputError if a place has none.
double total_population(const Scenario& scenario, Values values);

/// Returns why a place cannot have a value of its own for a shared slot, or nothing if it can.
std::optional<std::string> objection_to_own_value(const Scenario& scenario, std::size_t slot);

/// Returns a line that names a place, to append to an error. It is empty without places.
std::string in_place(const Scenario& scenario, std::size_t place);

}  // namespace fadeout
