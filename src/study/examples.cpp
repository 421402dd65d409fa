#include "study/examples.hpp"

#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {

std::span<const Example> examples() {
  // CMake makes this list from jobs/scenarios.
  static constexpr Example all[]{
#include "examples.inc"
  };
  return all;
}

std::map<std::string, std::string> example_site_file() {
  // CMake makes this list from jobs/site-file.
  return {
#include "site_file.inc"
  };
}

const Example& example_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Example& example : examples()) {
    if (name == names.emplace_back(example.name) || name == names.back() + ".toml") return example;
  }
  throw InputError(fmt::format("unknown example '{}'; {}", name, suggest(name, names)));
}

}  // namespace fadeout
