// Computes every figure of the report that is not stored in the result, so that the report only
// draws.
#pragma once

#include "analysis/several_files.hpp"
#include "results/solution.hpp"
#include "results/stored_study.hpp"
#include "results/table.hpp"
#include "scenario/tables/observations.hpp"

namespace fadeout {

/// Reads the surveys of one site from a table. `site` may be empty if the table has only one.
std::vector<Survey> surveys_to_draw(const ObservationSource& source, const Scenario& scenario,
                                    const std::string& site, Remarks& remarks);

/// These write the tables that src/report/fadeout_report/analysis.py reads.
void write_report_data(TableWriter& out, const StoredStudy& study, std::span<const Survey> surveys);
void write_report_data(TableWriter& out, const SolvedStudy& study, bool is_of_a_study);
void write_report_data(TableWriter& out, const SeveralFiles& files);

}  // namespace fadeout
