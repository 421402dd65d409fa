// A workbook is a zip archive of XML files, which are called its parts. This reads a part as a
// stream of tags and text, within limits on size and memory.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace fadeout {

/// The parts that are read may unpack to this many bytes in all, and their cells may take as many.
inline constexpr std::size_t largest_workbook = std::size_t{256} << 20;

/// An opening tag. Its name and those of its attributes are without their namespace.
class XmlTag {
 public:
  XmlTag(const char* name, const char** attributes);

  [[nodiscard]] std::string_view name() const { return name_; }

  /// Returns an attribute's value, or an empty text.
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
  [[nodiscard]] bool is_true(std::string_view attribute) const;

 private:
  std::string_view name_;
  const char** attributes_;
};

class XmlListener {
 public:
  virtual ~XmlListener() = default;

  virtual void open(const XmlTag& tag) = 0;
  virtual void close(std::string_view /*name*/) {}
  /// Takes the text between two tags, which may come in several pieces.
  virtual void text(std::string_view /*piece*/) {}
};

class WorkbookArchive {
 public:
  /// `bytes` must outlive the archive. `source` names them in errors.
  WorkbookArchive(std::string_view bytes, std::string source);

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] bool has(const std::string& part) const;

  /// Tells the listener what a part holds. A part that is missing or damaged is an InputError.
  void read(const std::string& part, XmlListener& listener);

  /// Counts memory that a listener is about to take, and refuses the workbook if it is too much.
  void charge(std::size_t bytes);

  [[noreturn]] void refuse_as_damaged(std::string_view why) const;

 private:
  [[noreturn]] void refuse_as_too_large() const;

  std::string source_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
  std::size_t charged_ = 0;
};

}  // namespace fadeout
