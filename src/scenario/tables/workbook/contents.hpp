// What the sheets of a workbook have in common: their list, their texts and their formats.
#pragma once

#include <string>
#include <vector>

#include "scenario/tables/workbook/archive.hpp"
#include "scenario/tables/workbook/number_format.hpp"

namespace fadeout {

struct WorkbookContents {
  struct Tab {
    std::string name;
    std::string part;  ///< empty for a sheet without cells, such as a chart
    bool is_hidden = false;
  };

  std::vector<Tab> tabs;
  std::vector<std::string> texts;     ///< Cells refer to these by number,
  std::vector<NumberFormat> formats;  ///< and to these.
  bool counts_from_1904 = false;
  /// Whether a library wrote it, and left its formulas for a spreadsheet program to work out.
  bool awaits_calculation = false;
};

WorkbookContents read_workbook_contents(WorkbookArchive& archive);

/// Gathers a text from its runs, each of which may have a font of its own.
class RichText {
 public:
  void open(std::string_view tag);
  void close(std::string_view tag);
  void add(std::string_view piece);

  /// Returns the text on one line and without spaces at its ends, and starts a new one.
  std::string take();

 private:
  std::string text_;
  bool is_in_text_ = false;
  bool is_in_pronunciation_ = false;
};

/// Reads a whole number, such as a row's. Anything else means that the workbook is damaged.
std::size_t index_in(std::string_view text, const WorkbookArchive& archive);

}  // namespace fadeout
