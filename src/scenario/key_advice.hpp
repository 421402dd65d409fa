// Advice for a key that fadeout does not know.
#pragma once

#include <span>
#include <string>

namespace fadeout {

/// Names the known key that has the meaning of `found`, and says how its value differs. Failing
/// that, it guesses at a slip of spelling or lists the known keys.
std::string advise_on_key(const std::string& found, std::span<const std::string> known);

}  // namespace fadeout
