// Reads the values of one table of a scenario at one design point, and reports errors in them.
#pragma once

#include <string>

#include "scenario/scenario.hpp"

namespace fadeout {

class Inputs {
 public:
  Inputs(const Scenario& scenario, const Section& section, Values values)
      : scenario_(scenario), section_(section), values_(values) {}

  [[nodiscard]] bool has(const Parameter& key) const {
    return is_set(section_.given(values_, key));
  }

  /// Returns the value or its default, which may be `unset`.
  [[nodiscard]] double operator[](const Parameter& key) const { return section_.get(values_, key); }

  /// Returns the value or its default, and throws InputError if there is neither.
  [[nodiscard]] double need(const Parameter& key, std::string_view why = "") const {
    const double value = (*this)[key];
    if (!is_set(value)) reject(section_.where, "'{}' is missing{}", name(key), why);
    return value;
  }

  /// Returns the list that stands for a key's value. It is empty if there is none.
  [[nodiscard]] std::span<const double> list(const Parameter& key) const {
    return section_.list(values_, key);
  }

  [[nodiscard]] int whole(const Parameter& key) const { return static_cast<int>(need(key)); }

  /// Throws InputError with the message "file:line: key = value: `why`".
  [[noreturn]] void fail(const Parameter& key, std::string_view why) const {
    const auto slot = section_.slot(key);
    reject(slot ? scenario_.slots[*slot].where : section_.where, "{}{}: {}", name(key),
           is_set((*this)[key]) ? " = " + number_text((*this)[key]) : "", why);
  }

  /// Throws InputError about `key` unless the scenario uses the individual kernel or `other`.
  void need_individual(const Parameter& key, Kernel other = Kernel::individual) const {
    if (scenario_.kernel == Kernel::individual || scenario_.kernel == other) return;
    const auto named = [](Kernel kernel) { return kernel_names[static_cast<std::size_t>(kernel)]; };
    fail(key, fmt::format("the {} kernel cannot represent this; use kernel = \"individual\"{}",
                          named(scenario_.kernel),
                          other == Kernel::individual ? "" : " or \"" + named(other) + '"'));
  }

  [[nodiscard]] Inputs of(const Section& other) const { return {scenario_, other, values_}; }
  [[nodiscard]] const Section& section() const { return section_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

 private:
  [[nodiscard]] std::string name(const Parameter& key) const {
    return (section_.name.empty() ? "" : section_.name + '.') + std::string(key.key);
  }

  const Scenario& scenario_;
  const Section& section_;
  Values values_;
};

}  // namespace fadeout
