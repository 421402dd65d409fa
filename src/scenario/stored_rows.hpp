// The form in which a resolved scenario holds a table: the key `rows`, with the names of the
// columns, and a text of numbers for each site. It reads many times faster than TOML's lists.
#pragma once

#include "scenario/scenario.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {

/// Returns the lines of TOML for a table.
std::string rows_text(const SiteTable& table, std::span<const std::string> header,
                      const Scenario& scenario);

std::vector<std::string> header_of_rows(const Entry& rows);

/// Reads `rows`, whose values must lie in the ranges of their columns. A cell may be empty if its
/// range has no key. Unless `header` is empty, those must be the columns.
SiteTable read_stored_rows(const Entry& rows, std::span<const std::string> header,
                           std::span<const Parameter> ranges, const Scenario& scenario);

/// Returns an entry's `rows`, after checking that nothing else in it describes a table.
std::optional<Entry> stored_rows_in(const Entry& entry);

}  // namespace fadeout
