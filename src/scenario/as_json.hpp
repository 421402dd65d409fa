// A scenario's TOML as JSON, for languages that lack a faithful reader of TOML.
#pragma once

#include <string>
#include <string_view>

namespace fadeout {

/// Keeps the keys in the order of the text, since that is the order of a grid. Below the top level,
/// a dotted key stays one name. A date becomes {"$date": "2027-01-01"}, and a whole number that a
/// double cannot hold becomes text. `source` names the text in errors.
std::string toml_as_json(std::string_view text, const std::string& source);

}  // namespace fadeout
