#include <cmath>

#include "cli/printer.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

class CsvPrinter final : public Printer {
 public:
  using Printer::Printer;

  void begin(TableHead head) override {
    ++tables_;
    std::vector<Cell> names;
    names.reserve(head.columns.size());
    for (const Column& column : head.columns) names.emplace_back(column.name);
    row(names);
  }

  void row(std::span<const Cell> cells) override {
    if (tables_ > 1) return;
    for (const Cell& cell : cells) {
      if (const auto* text = std::get_if<std::string>(&cell)) add(quoted(*text));
      if (const auto* flag = std::get_if<bool>(&cell)) add(*flag ? "true" : "false");
      if (const auto* value = std::get_if<double>(&cell); value && !std::isnan(*value)) {
        add(number_text(*value));
      }
      add(&cell == &cells.back() ? "\n" : ",");
    }
  }

  void finish(std::span<const std::string> notes) override {
    flush();
    for (const std::string& note : notes) tell(note);
  }

 private:
  /// Quotes a cell if need be. Text that looks like a formula gets a leading apostrophe, which
  /// tells a spreadsheet that it is plain text.
  static std::string quoted(std::string text) {
    const std::string_view bare = trimmed(text);
    if (text.find_first_of("\t\r") == 0 || bare.find_first_of("=+-@") == 0)
      text.insert(text.begin(), '\'');
    if (text.find_first_of(",;\"\n\r\t") == std::string::npos) return text;
    return '"' + replaced(std::move(text), "\"", "\"\"") + '"';
  }

  int tables_ = 0;
};

}  // namespace

std::unique_ptr<Printer> make_csv_printer(std::FILE* out) {
  return std::make_unique<CsvPrinter>(out);
}

}  // namespace fadeout
