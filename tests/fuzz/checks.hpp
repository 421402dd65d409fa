// What the fuzzers ask of any input.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "models/registry.hpp"
#include "scenario/load.hpp"

namespace fadeout {

/// Calls f(). An InputError is a proper answer to bad input, and any other exception is a fault.
template <class F>
void unless_refused(const F& f) {
  try {
    f();
  } catch (const InputError&) {
    return;
  }
}

/// A result file stores this text in place of the scenario and its tables, so it must be read
/// without an error, and mean the same.
inline void require_round_trip(const Scenario& scenario) {
  const std::string resolved = resolved_text(scenario);
  try {
    if (resolved_text(parse_scenario(resolved, "r.toml", model_schemas())) == resolved) return;
  } catch (const InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
  }
  fmt::print(stderr, "this text does not resolve to itself:\n{}", resolved);
  __builtin_trap();
}

}  // namespace fadeout
