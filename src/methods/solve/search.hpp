// Finds the value of a key at which a noisy outcome meets a target.
//
// 1. A scan of the whole range with few runs finds two values on opposite sides of the target.
// 2. Bisection closes in for as long as so few runs can tell the sides apart.
// 3. The latest estimate, and a value on either side of it, get ever more runs, until the interval
//    is narrow enough. The answer comes from the last such step alone, so the search does not bias
//    it.
//
// Once a whole-number key has few candidates left, each of them is tested instead.
#pragma once

#include "methods/solve/question.hpp"
#include "results/solution.hpp"

namespace fadeout::solving {

Solution search(const Question& question, const Simulate& simulate);

}  // namespace fadeout::solving
