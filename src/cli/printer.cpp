#include "cli/printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <system_error>

#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Control characters could move a terminal's cursor.
std::string printable(std::string_view text) {
  std::string out(text);
  std::ranges::replace_if(
      out, [](unsigned char c) { return (c < 0x20 && c != '\n') || c == 0x7F; }, '?');
  return out;
}

class Buffered : public Printer {
 public:
  explicit Buffered(std::FILE* out) : out_(out) {}

 protected:
  void add(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() > 1 << 16) flush();
  }

  void flush() {
    put(buffer_, out_);
    buffer_.clear();
  }

 private:
  std::FILE* out_;
  std::string buffer_;
};

class TextPrinter final : public Buffered {
 public:
  using Buffered::Buffered;

  void begin(TableHead head) override {
    lay_out();
    if (std::exchange(started_, true)) add("\n");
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
    for (const Cell& cell : cells) {
      if (std::holds_alternative<std::string>(cell)) is_text_[line.size()] = true;
      line.push_back(text_of(cell));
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
  static std::string heading_of(const Column& column) {
    return printable(column.heading.empty() ? column.name : column.heading);
  }

  static std::size_t width_of(std::string_view text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
  }

  static std::string text_of(const Cell& cell) {
    if (const auto* text = std::get_if<std::string>(&cell))
      return replaced(printable(*text), "\n", " ");
    if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "yes" : "no";
    const double value = std::get<double>(cell);
    if (std::isnan(value)) return "-";
    const bool whole =
        std::abs(value) < 1e15 && (value == std::floor(value) || std::abs(value) >= 1e4);
    return whole ? fmt::format("{:.0f}", value + 0.0) : fmt::format("{:.4g}", value);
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

class CsvPrinter final : public Buffered {
 public:
  using Buffered::Buffered;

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
  /// A spreadsheet takes a leading apostrophe to mean that what follows is no formula.
  static std::string quoted(std::string text) {
    const std::string_view bare = trimmed(text);
    if (text.find_first_of("\t\r") == 0 || bare.find_first_of("=+-@") == 0) text.insert(0, "'");
    if (text.find_first_of(",;\"\n\r\t") == std::string::npos) return text;
    return '"' + replaced(std::move(text), "\"", "\"\"") + '"';
  }

  int tables_ = 0;
};

class JsonPrinter final : public Buffered {
 public:
  using Buffered::Buffered;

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
    if (first > 0) add(text_of(cells[0]) + ": ");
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
        add((&note == notes.data() ? "\n  " : ",\n  ") + quoted(note));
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

std::unique_ptr<Printer> Printer::make(Format format, std::FILE* out) {
  if (format == Format::csv) return std::make_unique<CsvPrinter>(out);
  if (format == Format::json) return std::make_unique<JsonPrinter>(out);
  return std::make_unique<TextPrinter>(out);
}

void put(std::string_view text, std::FILE* out) {
  if (std::fwrite(text.data(), 1, text.size(), out) == text.size() && std::fflush(out) == 0) return;
  throw std::system_error(errno, std::generic_category(), "cannot write the output");
}

void tell(std::string_view text) {
  const std::string line = "fadeout: " + printable(text) + '\n';
  static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
}

}  // namespace fadeout
