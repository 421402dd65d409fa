// What the user says about a table, in a scenario or in a command's options.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// CSV texts that stand for files, by the names that a scenario gives those.
using TablesInMemory = std::map<std::string, std::shared_ptr<const std::string>>;

struct TableChoices {
  /// The table's own name for a column.
  struct Name {
    std::string role;
    std::string column;
    Where where;
  };

  /// A row is kept only if its cell in this column holds one of the values.
  struct Condition {
    std::string column;
    std::vector<std::string> values;
  };

  std::vector<Name> names;
  std::vector<Condition> conditions;
  std::string sheet;  ///< a workbook's sheet, by its name or its position; it may be empty
  DateOrder date_order = DateOrder::unknown;
  std::shared_ptr<const std::string> text;  ///< If it is set, it stands for the file's content.
};

}  // namespace fadeout
