// Prints tables as aligned text, CSV or JSON. Rows are streamed, and users' text is escaped so that
// it cannot act as a formula or a control code.
#pragma once

#include <memory>

#include "cli/console.hpp"
#include "results/table.hpp"

namespace fadeout {

enum class Format : std::uint8_t { table, csv, json };

/// Prints a document of one or more tables and some notes. CSV holds the first table alone, and its
/// notes go to standard error.
class Printer : public TableWriter {
 public:
  static std::unique_ptr<Printer> make(Format format, std::FILE* out = stdout);

  explicit Printer(std::FILE* out) : out_(out) {}

  /// Ends the document. Throws if it could not be written.
  virtual void finish(std::span<const std::string> notes) = 0;
  void finish() { finish({}); }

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

std::unique_ptr<Printer> make_text_printer(std::FILE* out);
std::unique_ptr<Printer> make_csv_printer(std::FILE* out);
std::unique_ptr<Printer> make_json_printer(std::FILE* out);
std::unique_ptr<Printer> make_column_printer(std::FILE* out);

inline std::unique_ptr<Printer> Printer::make(Format format, std::FILE* out) {
  if (format == Format::csv) return make_csv_printer(out);
  return format == Format::json ? make_json_printer(out) : make_text_printer(out);
}

}  // namespace fadeout
