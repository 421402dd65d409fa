// Validates a study, and estimates what it needs without running it.
#pragma once

#include "fadeout/study/study.hpp"
#include "methods/ensemble/experiment.hpp"
#include "results/table.hpp"

namespace fadeout {

/// Writes one row of figures, and returns notes on them. Warnings go to `options.on_message`. It
/// throws Interrupted if it is stopped.
std::vector<std::string> check_study(TableWriter& out, const Scenario& given,
                                     const RunOptions& options, bool for_people);

}  // namespace fadeout
