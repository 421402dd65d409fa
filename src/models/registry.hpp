// The models that the program knows.
#pragma once

#include <span>

#include "simulation/system.hpp"

namespace fadeout {

std::span<const Schema* const> model_schemas();

const Model& model_of(const Scenario& scenario);

/// What the scenario's [output] asks of its model.
OutputSpec outputs_of(const Scenario& scenario);

}  // namespace fadeout
