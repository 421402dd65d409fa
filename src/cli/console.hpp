// Text for standard output and standard error.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace fadeout {

/// Replaces control characters, which could move a terminal's cursor.
std::string printable(std::string_view text);

/// Writes all of `text`, or throws.
void put(std::string_view text, std::FILE* out = stdout);

/// Writes a line to standard error, after the program's name.
void tell(std::string_view text);

}  // namespace fadeout
