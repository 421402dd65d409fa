// Reads the values of one table of a scenario at one design point, and reports errors in them.
#pragma once

#include <string>

#include "scenario/scenario.hpp"

namespace fadeout {

class Inputs {
 public:
  Inputs(const Scenario& scenario, const Section& section, Values values)
      : scenario_(scenario), section_(section), values_(values) {}

  [[nodiscard]] bool has(const Parameter& key) const { return is_set(given(key)); }

  /// Returns whether the key has a value, a list or a column.
  [[nodiscard]] bool gives(const Parameter& key) const {
    return has(key) || !list(key).empty() || !by_round(key).empty();
  }

  /// Returns the value or its default, which may be `unset`.
  [[nodiscard]] double operator[](const Parameter& key) const {
    const double value = given(key);
    return is_set(value) ? value : key.fallback;
  }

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

  [[nodiscard]] std::span<const double> by_round(const Parameter& key) const {
    return section_.by_round(values_, key);
  }

  /// Returns inputs in which a key that differs by round has its value of one round.
  [[nodiscard]] Inputs in_round(std::size_t round) const {
    Inputs own = *this;
    own.round_ = round;
    return own;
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

  [[nodiscard]] Inputs of(const Section& other) const {
    Inputs own(scenario_, other, values_);
    own.round_ = round_;
    return own;
  }
  [[nodiscard]] Values values() const { return values_; }
  [[nodiscard]] const Section& section() const { return section_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

 private:
  [[nodiscard]] double given(const Parameter& key) const {
    const double value = section_.given(values_, key);
    if (is_set(value) || !round_) return value;
    const std::span<const double> rounds = by_round(key);
    return *round_ < rounds.size() ? rounds[*round_] : unset;
  }

  [[noreturn]] void fail_for_missing(const Parameter& key, std::string_view why) const;
  [[nodiscard]] const Where& where(const Parameter& key) const;
  /// Returns "table.key = value", or only the key if it has no value.
  [[nodiscard]] std::string assignment(const Parameter& key) const;

  const Scenario& scenario_;
  const Section& section_;
  Values values_;
  std::optional<std::size_t> round_;
};

}  // namespace fadeout
