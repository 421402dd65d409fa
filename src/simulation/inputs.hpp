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
    if (!is_set(value)) fail_for_missing(key, why);
    return value;
  }

  /// Returns the list that stands for a key's value. It is empty if there is none.
  [[nodiscard]] std::span<const double> list(const Parameter& key) const {
    return section_.list(values_, key);
  }

  [[nodiscard]] int whole(const Parameter& key) const { return static_cast<int>(need(key)); }

  /// Returns the position in Scenario::products of the one that the table names.
  [[nodiscard]] std::size_t product() const {
    return static_cast<std::size_t>(need(*section_.parameters.back()));
  }

  /// Throws InputError with the message "file:line: key = value: `why`".
  [[noreturn]] void fail(const Parameter& key, std::string_view why) const;

  /// Fails for `key` unless the scenario's model and kernel have the capability that it asks for.
  void require(Capability wanted, const Parameter& key) const;
  /// Does the same for work that chooses its own kernel.
  void require_of_model(Capability wanted, const Parameter& key) const;

  [[nodiscard]] Inputs of(const Section& other) const { return {scenario_, other, values_}; }
  [[nodiscard]] const Section& section() const { return section_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

 private:
  [[noreturn]] void fail_for_missing(const Parameter& key, std::string_view why) const;
  [[nodiscard]] const Where& where(const Parameter& key) const;
  /// Returns "table.key = value", or only the key if it has no value.
  [[nodiscard]] std::string assignment(const Parameter& key) const;

  const Scenario& scenario_;
  const Section& section_;
  Values values_;
};

}  // namespace fadeout
