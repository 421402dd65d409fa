#include "results/source.hpp"

#include "scenario/diagnostics.hpp"

namespace fadeout {

std::size_t ResultSource::length(const std::string& name) const {
  if (!has(name)) return 0;
  std::size_t size = 1;
  for (const std::size_t side : shape(name)) size *= side;
  return size;
}

std::vector<double> ResultSource::numbers(const std::string& name) const {
  return numbers(name, 0, length(name));
}

std::string ResultSource::attribute(const std::string& name) const {
  std::optional<std::string> text = find_attribute(name);
  if (!text) reject({path()}, "the file has no attribute '{}'", name);
  return std::move(*text);
}

}  // namespace fadeout
