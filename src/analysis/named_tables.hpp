// The tidy tables of a result, by the names that users ask for them with.
#pragma once

#include <string>
#include <vector>

#include "analysis/stored_files.hpp"
#include "results/table.hpp"

namespace fadeout {

inline const std::vector<std::string> table_names{
    "points", "series",        "replicates",  "samples", "sensitivity",
    "places", "place_series",  "calibration", "burden",  "years",
    "costs",  "burden_totals", "information", "answer"};

/// Writes a table of the one result among `files`. One that it lacks is an InputError.
void write_named_table(TableWriter& out, const StoredFiles& files, const std::string& name);

}  // namespace fadeout
