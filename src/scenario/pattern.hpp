// Regular expressions from the C library, since <regex> takes many seconds to compile.
#pragma once

#include <regex.h>

#include <string>
#include <vector>

namespace fadeout {

class Pattern {
 public:
  /// Takes an extended regular expression of POSIX.
  explicit Pattern(const std::string& expression);
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;
  ~Pattern();

  /// Returns the text and then each bracketed part of it, if all of the text matches, and otherwise
  /// an empty list. A part that had no share in the match is empty.
  [[nodiscard]] std::vector<std::string> parts_of(const std::string& text) const;

 private:
  regex_t compiled_{};
};

}  // namespace fadeout
