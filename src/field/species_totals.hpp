// Adds up the vectorial capacity of the species at one place and time.
#pragma once

#include "field/measurement_table.hpp"

namespace fadeout {

/// Gives each row of `out` the total of its place and time, as a further figure.
void add_totals(const MeasurementTable& table, FieldTable& out);

/// Replaces the rows of `out` by one for each place and time, in the form that [[series]] reads.
void sum_rows(const MeasurementTable& table, FieldTable& out, bool zero_missing_months);

}  // namespace fadeout
