// Reads one sheet of an .xlsx workbook into rows of text, which then mean what they would in CSV.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "scenario/remarks.hpp"
#include "scenario/tables/csv.hpp"

namespace fadeout {

struct Sheet {
  std::string source;          ///< the file's name, and the sheet's if there are others
  std::vector<Csv::Row> rows;  ///< those that are not empty, each with its number as its line
};

/// Returns whether the bytes of a file start as a workbook's do.
inline bool is_workbook(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

/// Returns the names of the sheets that can have cells.
std::vector<std::string> sheet_names(std::string_view bytes, const std::string& source);

/// Reads the sheet that has `name` as its name, or else as its position from 1. Without a name,
/// only one visible sheet may have any values.
Sheet read_sheet(std::string_view bytes, const std::string& source, const std::string& name,
                 const Remarks& remarks);

}  // namespace fadeout
