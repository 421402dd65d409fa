// How a calibrated study fits its surveys.
#pragma once

#include "analysis/tables.hpp"

namespace fadeout {

/// Writes a row for each point and survey. A study without a table of surveys is an InputError.
void write_calibration(TableWriter& out, const StoredStudy& study, const TableOptions& options);

/// Writes the report's two tables: the fit of each site, with the worst first, and the surveys of
/// the sites that are drawn.
void write_site_fits(TableWriter& out, const StoredStudy& study);

}  // namespace fadeout
