// The figures of [burden] that the report draws.
#pragma once

#include "analysis/allocation/plan_tables.hpp"
#include "analysis/answer_in_words.hpp"

namespace fadeout {

/// These write the tables that src/report/fadeout_report/burden_data.py reads.
void write_report_burden(TableWriter& out, const StoredStudy& study, const Answer& answer);
void write_report_plan(TableWriter& out, const Allocation& allocation, const PlanTables& tables);

}  // namespace fadeout
