// The models that the program knows.
#pragma once

#include <filesystem>
#include <span>

#include "simulation/model.hpp"

namespace fadeout {

/// Adds a model to the built-in ones. Call it before any scenario is read.
void register_model(Model model);

std::span<const Schema* const> model_schemas();

const Model& model_of(const Scenario& scenario);

}  // namespace fadeout
