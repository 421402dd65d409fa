// Reads a large CSV file of which the user wants only some rows, without ever holding the others.
#pragma once

#include <filesystem>
#include <span>

#include "scenario/tables/table_choices.hpp"

namespace fadeout {

/// A file's bytes, in which most unwanted rows are empty lines. One row with each unwanted label
/// stays, and so does any row that is at all unusual. So the table gives the errors and warnings
/// that the whole one would.
struct ThinnedFile {
  std::string bytes;
  std::map<std::size_t, std::size_t> repeats;  ///< by line, how many more rows that one stands for
};

/// `expected` are the names that the header may have. A small file or a workbook comes back whole.
ThinnedFile read_thinned(const std::filesystem::path& path, std::span<const std::string> expected,
                         std::span<const TableChoices::Condition> conditions);

/// Returns whether a cell holds a value of a condition.
bool matches(std::string_view cell, const std::string& value);

}  // namespace fadeout
