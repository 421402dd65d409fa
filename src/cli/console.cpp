#include "cli/console.hpp"

#include <algorithm>
#include <system_error>

namespace fadeout {

std::string printable(std::string_view text) {
  std::string out(text);
  std::ranges::replace_if(
      out, [](unsigned char c) { return (c < 0x20 && c != '\n') || c == 0x7F; }, '?');
  return out;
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
