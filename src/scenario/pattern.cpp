#include "scenario/pattern.hpp"

#include <stdexcept>

namespace fadeout {

Pattern::Pattern(const std::string& expression) {
  if (regcomp(&compiled_, expression.c_str(), REG_EXTENDED) != 0)
    throw std::logic_error("a faulty regular expression: " + expression);
}

Pattern::~Pattern() { regfree(&compiled_); }

std::vector<std::string> Pattern::parts_of(const std::string& text) const {
  std::vector<regmatch_t> found(compiled_.re_nsub + 1);
  // The match is the longest there is, so it is the whole text if that can match.
  if (regexec(&compiled_, text.c_str(), found.size(), found.data(), 0) != 0 ||
      found[0].rm_so != 0 || found[0].rm_eo != std::ssize(text))
    return {};
  std::vector<std::string> parts;
  parts.reserve(found.size());
  for (const regmatch_t& part : found) {
    parts.push_back(part.rm_so < 0
                        ? std::string()
                        : std::string(text.begin() + part.rm_so, text.begin() + part.rm_eo));
  }
  return parts;
}

}  // namespace fadeout
