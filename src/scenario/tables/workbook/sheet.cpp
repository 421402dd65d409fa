#include "scenario/tables/workbook/sheet.hpp"

#include <algorithm>

#include "scenario/names.hpp"
#include "scenario/tables/workbook/contents.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Tab = WorkbookContents::Tab;

class SheetReader final : public XmlListener {
 public:
  SheetReader(WorkbookArchive& archive, const WorkbookContents& contents, const Tab& tab)
      : archive_(archive), contents_(contents) {
    sheet_.source = archive.source() + (contents.tabs.size() > 1 ? '[' + tab.name + ']' : "");
    if (!tab.part.empty()) archive.read(tab.part, *this);
  }

  [[nodiscard]] bool is_empty() const { return sheet_.rows.empty() && uncalculated_.empty(); }

  Sheet sheet() && {
    if (!uncalculated_.empty()) {
      reject({sheet_.source},
             "the formula in cell {} has never been calculated; open the workbook in a spreadsheet "
             "program, recalculate it and save it",
             uncalculated_);
    }
    if (is_empty()) reject({sheet_.source}, "the sheet is empty");
    return std::move(sheet_);
  }

  void open(const XmlTag& tag) override {
    value_.open(tag.name());
    if (tag.name() == "c") {
      open_cell(tag);
    } else if (tag.name() == "v") {
      cell_.has_value = true;
    } else if (tag.name() == "f") {
      cell_.has_formula = true;
    } else if (tag.name() == "row") {
      const std::size_t line = tag["r"].empty() ? line_ + 1 : index_in(tag["r"], archive_);
      if (line <= line_) archive_.refuse_as_damaged("its rows are out of order");
      line_ = line;
      next_column_ = 0;
      is_hidden_ = tag.is_true("hidden");
    } else if (tag.name() == "mergeCell") {
      repeat_merged_label(tag["ref"]);
    }
  }

  void text(std::string_view piece) override {
    archive_.charge(piece.size());
    value_.add(piece);
  }

  void close(std::string_view name) override {
    value_.close(name);
    if (name != "c") return;
    std::string text = cell_text(value_.take());
    if (text.empty()) return;
    if (sheet_.rows.empty() || sheet_.rows.back().line != line_) {
      archive_.charge(2 * sizeof(Csv::Row));
      sheet_.rows.push_back({.line = line_, .is_hidden = is_hidden_});
    }
    put(sheet_.rows.back(), cell_.column, std::move(text));
  }

 private:
  struct Cell {
    std::size_t column = 0;
    std::string type;
    NumberFormat format;
    bool has_value = false;
    bool has_formula = false;
  };

  struct Position {
    std::size_t column = 0;
    std::size_t line = 0;
  };

  /// Reads a cell's name, such as AB12.
  [[nodiscard]] Position position_of(std::string_view name) const {
    const std::size_t letters = name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (letters == 0 || letters > 3) archive_.refuse_as_damaged("a cell has no proper name");
    std::size_t column = 0;
    for (const char letter : name.substr(0, letters))
      column = 26 * column + static_cast<std::size_t>(letter - 'A') + 1;
    return {column - 1, index_in(name.substr(letters), archive_)};
  }

  [[nodiscard]] std::string cell_name() const {
    std::string letters;
    for (std::size_t rest = cell_.column + 1; rest > 0; rest = (rest - 1) / 26)
      letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
    return letters + std::to_string(line_);
  }

  void open_cell(const XmlTag& tag) {
    cell_ = {tag["r"].empty() ? next_column_ : position_of(tag["r"]).column, std::string(tag["t"])};
    if (cell_.column < next_column_) archive_.refuse_as_damaged("its cells are out of order");
    next_column_ = cell_.column + 1;
    const std::size_t style = tag["s"].empty() ? 0 : index_in(tag["s"], archive_);
    if (style < contents_.formats.size()) {
      cell_.format = contents_.formats[style];
    } else if (style > 0) {
      archive_.refuse_as_damaged(fmt::format("the format of cell {} is missing", cell_name()));
    }
    value_.take();
  }

  std::string cell_text(std::string value) {
    // Libraries cannot work out a formula. Some then store no value for it, and others store 0.
    const bool is_blank = value.empty() && (cell_.type != "str" || !cell_.has_value);
    if (cell_.has_formula && uncalculated_.empty() &&
        (is_blank || (contents_.awaits_calculation && value == "0"))) {
      uncalculated_ = cell_name();
    }
    if (value.empty()) return value;
    if (cell_.type == "b") return value == "1" || value == "true" ? "TRUE" : "FALSE";
    if (cell_.type == "d") return value.substr(0, value.find('T'));
    if (cell_.type == "s") {
      const std::size_t index = index_in(value, archive_);
      if (index < contents_.texts.size()) return contents_.texts[index];
    } else if (!cell_.type.empty() && cell_.type != "n") {
      return value;
    } else if (const std::optional<double> number = parse_number(value)) {
      return cell_.format.text(*number, contents_.counts_from_1904);
    }
    archive_.refuse_as_damaged(fmt::format("the value of cell {} cannot be read", cell_name()));
  }

  void put(Csv::Row& row, std::size_t column, std::string text) {
    const std::size_t width = std::max(row.cells.size(), column + 1);
    archive_.charge((width - row.cells.size()) * sizeof(std::string) + text.size());
    row.cells.resize(width);
    row.cells[column] = std::move(text);
  }

  /// A label that spans several rows, such as their province, holds for each of them. A number is
  /// not repeated, since it may be their sum; a year is a label.
  void repeat_merged_label(std::string_view range) {
    const std::size_t colon = range.find(':');
    if (colon == std::string_view::npos) return;
    const auto [column, first] = position_of(range.substr(0, colon));
    const std::size_t last = position_of(range.substr(colon + 1)).line;
    auto row = std::ranges::lower_bound(sheet_.rows, first, {}, &Csv::Row::line);
    if (row == sheet_.rows.end() || row->line != first || column >= row->cells.size()) return;
    const std::string label = row->cells[column];
    const bool is_year = label.size() == 4 && (label.starts_with("19") || label.starts_with("20"));
    if (label.empty() || label.ends_with('%') || (parse_number(label) && !is_year)) return;
    for (++row; row != sheet_.rows.end() && row->line <= last; ++row) put(*row, column, label);
  }

  WorkbookArchive& archive_;
  const WorkbookContents& contents_;
  Sheet sheet_;
  std::string uncalculated_;  // the first cell with a formula and no value
  std::size_t line_ = 0;
  std::size_t next_column_ = 0;
  bool is_hidden_ = false;
  Cell cell_;
  RichText value_;
};

const Tab& tab_named(const std::string& name, std::span<const Tab> tabs, const Where& where) {
  std::vector<std::string> names;
  for (const Tab& tab : tabs) {
    if (tab.name == name) return tab;
    names.push_back(tab.name);
  }
  const std::string plain = plain_name(name);
  if (std::ranges::count(names, plain, plain_name) == 1)
    return *std::ranges::find(tabs, plain, [](const Tab& tab) { return plain_name(tab.name); });
  for (std::size_t position = 1; position <= tabs.size(); ++position) {
    if (name == std::to_string(position)) return tabs[position - 1];
  }
  reject(where, "there is no sheet '{}'; {}", name, suggest(name, names));
}

}  // namespace

std::vector<std::string> sheet_names(std::string_view bytes, const std::string& source) {
  WorkbookArchive archive(bytes, source);
  std::vector<std::string> names;
  for (const Tab& tab : read_workbook_contents(archive).tabs) {
    if (!tab.part.empty()) names.push_back(tab.name);
  }
  return names;
}

Sheet read_sheet(std::string_view bytes, const std::string& source, const std::string& name,
                 const Remarks& remarks) {
  WorkbookArchive archive(bytes, source);
  const WorkbookContents contents = read_workbook_contents(archive);
  if (!name.empty())
    return SheetReader(archive, contents, tab_named(name, contents.tabs, {source})).sheet();

  std::optional<SheetReader> only;
  std::vector<std::string> visible;
  for (const Tab& tab : contents.tabs) {
    if (!tab.is_hidden && !tab.part.empty()) visible.push_back('\'' + tab.name + '\'');
  }
  for (const Tab& tab : contents.tabs) {
    if (tab.is_hidden) continue;
    SheetReader reader(archive, contents, tab);
    if (reader.is_empty()) continue;
    if (only) {
      reject({source}, "this workbook has the sheets {}; choose one, as in {}",
             listed(visible, "and"), remarks.how_to_choose_sheet(tab.name));
    }
    only.emplace(std::move(reader));
  }
  if (!only) reject({source}, "no visible sheet of this workbook has any values");
  return std::move(*only).sheet();
}

}  // namespace fadeout
