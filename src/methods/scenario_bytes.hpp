// How a job sends its scenario to the other ranks.
#pragma once

#include "models/registry.hpp"
#include "parallel/bytes.hpp"
#include "scenario/load.hpp"

namespace fadeout {

inline void write_revision(ByteWriter& out, const Scenario& scenario) {
  out.put(latest_revision);
  out.put(scenario.revision);
}

inline void write_scenario(ByteWriter& out, const Scenario& scenario) {
  out.put_text(confirm_text(scenario) + resolved_text(scenario) + fit_text(scenario) +
               solve_text(scenario));
}

/// Reads what write_revision() and then write_scenario() wrote.
inline Scenario read_scenario(ByteReader& in) {
  if (in.get<int>() != latest_revision) {
    throw std::runtime_error("this rank runs a build of fadeout whose results differ");
  }
  const int revision = in.get<int>();
  Scenario scenario = parse_scenario(in.get_text(), "scenario", model_schemas());
  scenario.revision = revision;
  return scenario;
}

}  // namespace fadeout
