#include "simulation/inputs.hpp"

#include "scenario/limits.hpp"

namespace fadeout {

void Inputs::fail(const Parameter& key, std::string_view why) const {
  reject(where(key), "{}: {}", assignment(key), why);
}

void Inputs::require(Capability wanted, const Parameter& key) const {
  if (!can(scenario_, wanted)) fadeout::require(scenario_, wanted, where(key), assignment(key));
}

void Inputs::require_of_model(Capability wanted, const Parameter& key) const {
  if (!can(scenario_, wanted))
    fadeout::require_of_model(scenario_, wanted, where(key), assignment(key));
}

void Inputs::fail_for_missing(const Parameter& key, std::string_view why) const {
  reject(section_.where, "'{}' is missing{}{}", assignment(key), why,
         section_.table.exists() ? "; if its table has it under another name, say so with `columns`"
                                 : "");
}

const Where& Inputs::where(const Parameter& key) const {
  const auto slot = section_.slot(key);
  return slot ? scenario_.slots[*slot].where : section_.where;
}

std::string Inputs::assignment(const Parameter& key) const {
  const double value = (*this)[key];
  return fmt::format("{}{}{}{}", section_.name, section_.name.empty() ? "" : ".", key.key,
                     is_set(value) ? " = " + number_text(value) : "");
}

}  // namespace fadeout
