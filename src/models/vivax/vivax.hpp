// Describes the model of vivax to the rest of the program.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/model.hpp"

namespace fadeout::individuals::vivax {

/// This is a ParasiteReader.
void read_parasite(const Inputs& in, Conditions& conditions);

Model model();

}  // namespace fadeout::individuals::vivax
