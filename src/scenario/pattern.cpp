#include "scenario/pattern.hpp"

#include <regex>

namespace fadeout {

Pattern make_pattern(const char* expression) {
  return [compiled = std::regex(expression)](const std::string& text) {
    std::smatch parts;
    std::regex_match(text, parts, compiled);
    return std::vector<std::string>(parts.begin(), parts.end());
  };
}

}  // namespace fadeout
