// Regular expressions, behind an interface that keeps <regex>, which is slow to compile, in one
// file.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace fadeout {

/// Returns the whole text and then each bracketed part of it, if all of the text matches, and
/// otherwise an empty list. A part that took no share in the match is empty.
using Pattern = std::function<std::vector<std::string>(const std::string& text)>;

Pattern make_pattern(const char* expression);

}  // namespace fadeout
