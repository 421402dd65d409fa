// Finds the totals and means that spreadsheets and pandas add to a table.
#pragma once

#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// Returns whether a label, such as "Total" or "all species", can stand for other rows.
bool is_summary_label(std::string_view label);

/// Leaves out each row that sums up others, with a warning. In a table with times, a row with such
/// a label stays unless it has no time of its own or shares it with at least two other rows.
void leave_out_summary_rows(InputTable& table, std::span<const std::size_t> time_columns);

}  // namespace fadeout
