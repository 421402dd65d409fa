#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/printer.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

class TextPrinter final : public Printer {
 public:
  using Printer::Printer;

  void say(const std::string& text) override {
    start_paragraph();
    add(printable(text) + '\n');
  }

  void begin(TableHead head) override {
    start_paragraph();
    if (!head.title.empty()) add(printable(head.title) + '\n');
    head_ = std::move(head);
    widths_.assign(head_.columns.size(), 0);
    is_text_.assign(head_.columns.size(), false);
    if (head_.shape == Shape::fields) return;
    std::vector<std::string>& headings = lines_.emplace_back();
    for (const Column& column : head_.columns) headings.push_back(heading_of(column));
  }

  void row(std::span<const Cell> cells) override {
    if (head_.shape == Shape::fields) return fields(cells);
    std::vector<std::string>& line = lines_.emplace_back();
    std::vector digits(cells.size(), usual_digits);
    for (std::size_t low = 1; low + 1 < cells.size(); ++low) {
      const auto* from = std::get_if<double>(&cells[low]);
      const auto* to = std::get_if<double>(&cells[low + 1]);
      if (head_.columns[low].heading != "95% low" || from == nullptr || to == nullptr) continue;
      std::fill_n(&digits[low - 1], 3, digits_for_interval(*from, *to));
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (std::holds_alternative<std::string>(cells[i])) is_text_[i] = true;
      line.push_back(text_of(cells[i], digits[i]));
    }
    if (lines_.size() == 10'000) lay_out();
  }

  void finish(std::span<const std::string> notes) override {
    lay_out();
    if (!notes.empty()) add("\n");
    for (const std::string& note : notes) add(printable(note) + '\n');
    flush();
  }

 private:
  void start_paragraph() {
    lay_out();
    if (std::exchange(started_, true)) add("\n");
  }

  static std::string heading_of(const Column& column) {
    return printable(column.heading.empty() ? column.name : column.heading);
  }

  static std::size_t width_of(std::string_view text) {
    // A character's later bytes take no room, nor do the combining accents, which start with 0xCC.
    return static_cast<std::size_t>(std::ranges::count_if(
        text, [](unsigned char c) { return (c & 0xC0) != 0x80 && c != 0xCC; }));
  }

  static std::string text_of(const Cell& cell, int digits = usual_digits) {
    if (const auto* text = std::get_if<std::string>(&cell))
      return replaced(printable(*text), "\n", " ");
    if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "yes" : "no";
    const double value = std::get<double>(cell);
    return std::isnan(value) ? "-" : rounded_text(value, digits);
  }

  void fields(std::span<const Cell> cells) {
    widths_.assign(2, 0);
    is_text_.assign(2, true);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const Column& column = head_.columns[i];
      if (column.heading != "-") lines_.push_back({heading_of(column), text_of(cells[i])});
    }
    head_.columns = {"", ""};
  }

  void lay_out() {
    for (const std::vector<std::string>& line : lines_) {
      for (std::size_t i = 0; i < line.size(); ++i)
        widths_[i] = std::max(widths_[i], width_of(line[i]));
    }
    for (const std::vector<std::string>& line : lines_) {
      std::string text;
      for (std::size_t i = 0; i < line.size(); ++i) {
        if (head_.columns[i].heading == "-") continue;
        const std::string padding(widths_[i] - width_of(line[i]), ' ');
        text += (is_text_[i] ? line[i] + padding : padding + line[i]) + "  ";
      }
      add(text.erase(text.find_last_not_of(' ') + 1) + '\n');
    }
    lines_.clear();
  }

  bool started_ = false;
  TableHead head_;
  std::vector<std::size_t> widths_;
  std::vector<bool> is_text_;
  std::vector<std::vector<std::string>> lines_;
};

}  // namespace

std::unique_ptr<Printer> make_text_printer(std::FILE* out) {
  return std::make_unique<TextPrinter>(out);
}

}  // namespace fadeout
