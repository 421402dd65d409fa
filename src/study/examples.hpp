// The worked examples, which are built in.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

namespace fadeout {

struct Example {
  std::string_view name;
  std::string_view text;  ///< Its first line is a comment that says what it is.

  [[nodiscard]] std::string_view description() const { return text.substr(2, text.find('\n') - 2); }
};

std::span<const Example> examples();

/// Returns the CSV texts of a made-up site file, by their tables.
std::map<std::string, std::string> example_site_file();

/// An unknown name is an InputError.
const Example& example_named(const std::string& name);

}  // namespace fadeout
