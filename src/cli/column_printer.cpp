// Writes one table by column, in a form that R reads without parsing any text.
//
//     the number of columns and of rows, as doubles in this machine's byte order
//     for each column: its name, its type, the number of its distinct texts, those texts, its
//     values
//
// Names, types and texts end with a zero byte. The type is number, flag or text. A value is a
// double: NaN if it is missing, and for a text its position among the distinct ones, from 1.

#include <cmath>
#include <unordered_map>

#include "cli/printer.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

class ColumnPrinter final : public Printer {
 public:
  using Printer::Printer;

  void begin(TableHead head) override {
    for (const Column& column : head.columns) columns_.push_back({column.name});
  }

  void row(std::span<const Cell> cells) override {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      Values& column = columns_[i];
      if (const auto* number = std::get_if<double>(&cells[i])) {
        column.values.push_back(std::isfinite(*number) ? *number : std::nan(""));
      } else if (const auto* flag = std::get_if<bool>(&cells[i])) {
        column.type = "flag";
        column.values.push_back(*flag ? 1 : 0);
      } else {
        const auto& text = std::get<std::string>(cells[i]);
        const auto [known, is_new] = column.positions.try_emplace(text, column.texts.size() + 1);
        if (is_new) column.texts.push_back(text);
        column.type = "text";
        column.values.push_back(static_cast<double>(known->second));
      }
    }
  }

  void finish(std::span<const std::string> /*notes*/) override {
    add_numbers(std::array{static_cast<double>(columns_.size()),
                           static_cast<double>(columns_[0].values.size())});
    for (const Values& column : columns_) {
      add_text(column.name);
      add_text(column.type);
      add_numbers(std::array{static_cast<double>(column.texts.size())});
      for (const std::string& text : column.texts) add_text(text);
      add_numbers(column.values);
    }
    flush();
  }

 private:
  struct Values {
    std::string name;
    std::string type = "number";
    std::vector<double> values{};
    std::vector<std::string> texts{};
    std::unordered_map<std::string, std::size_t> positions{};
  };

  void add_text(const std::string& text) { add(as_utf8(text) + '\0'); }

  void add_numbers(std::span<const double> numbers) {
    add({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()});
  }

  std::vector<Values> columns_;
};

}  // namespace

std::unique_ptr<Printer> make_column_printer(std::FILE* out) {
  return std::make_unique<ColumnPrinter>(out);
}

}  // namespace fadeout
