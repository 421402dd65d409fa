// The options of the commands that read a table without a scenario.
#pragma once

#include "cli/arguments.hpp"

namespace fadeout {

inline constexpr Option column_option{"column", "NAME=COLUMN", "the table's own name for a column",
                                      true};
inline constexpr Option where_option{"where", "COLUMN=VALUE", "use only the rows with this value",
                                     true};
inline constexpr Option sheet_option{"sheet", "NAME", "the sheet of a workbook that has several"};
inline constexpr Option date_order_option{"date-order", "ORDER",
                                          "day_first or month_first, for dates such as 03/04/1971"};
inline constexpr Option confirm_option{"confirm", "SUBJECT", "accept what a warning describes",
                                       true};

/// Reads --column, --where, --sheet and --date-order. Several values for one column are
/// alternatives.
TableChoices table_choices(const Arguments& arguments);

/// Returns remarks that know what --confirm has confirmed.
Remarks remarks_for(const Arguments& arguments);

/// Writes what was read, and any warnings, to standard error.
void tell_remarks(const Remarks& remarks);

}  // namespace fadeout
