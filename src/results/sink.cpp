#include "results/sink.hpp"

#include <numeric>

namespace fadeout {

std::size_t size_of(Element element) {
  if (element == Element::real) return sizeof(double);
  return element == Element::byte ? 1 : sizeof(float);
}

void ResultSink::add_index(const std::string& name, const std::string& meaning,
                           std::uint64_t length) {
  constexpr std::uint64_t piece = 1 << 16;
  const Id id = add_dimension({name, {}, meaning, Element::integer}, length);
  std::vector<std::int32_t> numbers;
  for (std::uint64_t first = 0; first < length; first += piece) {
    numbers.resize(std::min(piece, length - first));
    std::iota(numbers.begin(), numbers.end(), static_cast<std::int32_t>(first));
    write(id, first, numbers);
  }
}

std::uint64_t ResultSink::add_pages(const VariableSpec& variable, std::uint64_t size) {
  const std::uint64_t pages = (size + page_bytes - 1) / page_bytes;
  add_index(variable.dimensions.at(0), "page of " + variable.name, pages);
  add_index(variable.dimensions.at(1), "byte of a page", page_bytes);
  return pages;
}

}  // namespace fadeout
