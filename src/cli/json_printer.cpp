#include <cmath>
#include <utility>

#include "cli/printer.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

class JsonPrinter final : public Printer {
 public:
  using Printer::Printer;

  void begin(TableHead head) override {
    add(closer_);
    shape_ = head.shape;
    names_.clear();
    for (const Column& column : head.columns) names_.push_back(quoted(column.name) + ": ");
    if (shape_ != Shape::alone) add(std::exchange(separator_, ",\n"));
    if (shape_ == Shape::rows || shape_ == Shape::keyed) add(quoted(head.name) + ": ");
    closer_ = shape_ == Shape::fields ? "" : shape_ == Shape::keyed ? "\n}" : "\n]";
    add(shape_ == Shape::fields ? "" : shape_ == Shape::keyed ? "{" : "[");
    has_rows_ = false;
  }

  void row(std::span<const Cell> cells) override {
    const bool nested = shape_ != Shape::fields;
    const std::size_t first = shape_ == Shape::keyed ? 1 : 0;
    if (nested) add(std::exchange(has_rows_, true) ? ",\n  " : "\n  ");
    if (first > 0) add(fmt::format("{}: ", text_of(cells[0])));
    if (nested) add("{");
    for (std::size_t i = first; i < cells.size(); ++i) {
      if (i > first) add(nested ? ", " : ",\n");
      add(names_[i]);
      add(text_of(cells[i]));
    }
    if (nested) add("}");
  }

  void finish(std::span<const std::string> notes) override {
    add(closer_);
    if (shape_ != Shape::alone) add(",\n\"notes\": [");
    for (const std::string& note : notes) {
      if (shape_ == Shape::alone) {
        tell(note);
      } else {
        add(&note == notes.data() ? "\n  " : ",\n  ");
        add(quoted(note));
      }
    }
    add(shape_ == Shape::alone ? "\n" : "]\n}\n");
    flush();
  }

 private:
  static std::string quoted(const std::string& text) {
    std::string out = "\"";
    for (const char c : as_utf8(text)) {
      const auto code = static_cast<unsigned char>(c);
      if (c == '"' || c == '\\') out += '\\';
      out += code < 0x20 ? fmt::format("\\u{:04x}", code) : std::string(1, c);
    }
    return out + '"';
  }

  static std::string text_of(const Cell& cell) {
    if (const auto* text = std::get_if<std::string>(&cell)) return quoted(*text);
    if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "true" : "false";
    const double value = std::get<double>(cell);
    return std::isfinite(value) ? number_text(value) : "null";
  }

  Shape shape_ = Shape::rows;
  std::vector<std::string> names_;
  std::string_view separator_ = "{\n";
  std::string_view closer_;
  bool has_rows_ = false;
};

}  // namespace

std::unique_ptr<Printer> make_json_printer(std::FILE* out) {
  return std::make_unique<JsonPrinter>(out);
}

}  // namespace fadeout
