#include "results/memory.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

/// Calls f with a zero of the element's type.
template <class F>
auto with_type(Element element, const F& f) {
  if (element == Element::real) return f(double{});
  if (element == Element::short_real) return f(float{});
  return element == Element::integer ? f(std::int32_t{}) : f(std::int8_t{});
}

}  // namespace

MemoryResults::MemoryResults(std::string name)
    : name_(std::move(name)),
      attributes_{{"format_version", format_version}, {"fadeout_version", FADEOUT_VERSION}} {}

ResultSink::Id MemoryResults::add(const VariableSpec& spec, std::vector<std::size_t> shape) {
  std::size_t bytes = size_of(spec.element);
  for (const std::size_t side : shape) bytes *= side;
  variables_.push_back({spec, std::move(shape), std::vector<std::byte>(bytes)});
  return {variables_.size() - 1};
}

ResultSink::Id MemoryResults::add_dimension(const VariableSpec& coordinate, std::uint64_t length) {
  return add(coordinate, {length});
}

void MemoryResults::add_dimension(const VariableSpec& coordinate,
                                  std::span<const std::string> names) {
  add_texts(coordinate, names);
}

void MemoryResults::add_texts(const VariableSpec& variable, std::span<const std::string> texts) {
  variables_.push_back({variable, {texts.size()}, {}, {texts.begin(), texts.end()}});
}

ResultSink::Id MemoryResults::add_variable(const VariableSpec& variable) {
  std::vector<std::size_t> sides;
  sides.reserve(variable.dimensions.size());
  for (const std::string& dimension : variable.dimensions) sides.push_back(shape(dimension)[0]);
  return add(variable, std::move(sides));
}

ResultSink::Id MemoryResults::add_bytes(const VariableSpec& variable, std::uint64_t /*most*/) {
  return add(variable, {0});
}

void MemoryResults::end_bytes(Id variable, std::uint64_t size) {
  const std::uint64_t pages = add_pages(VariableSpec(variables_[variable.index].spec), size);
  variables_[variable.index].shape = {pages, page_bytes};
  variables_[variable.index].elements.resize(pages * page_bytes);
}

ResultSink::Id MemoryResults::id_of(const std::string& name) const {
  return {static_cast<std::size_t>(&variable_named(name) - variables_.data())};
}

void MemoryResults::set_attribute(const std::string& name, const Attribute& value) {
  attributes_[name] = value;
}

void MemoryResults::write_elements(Id variable, Element element, std::uint64_t first,
                                   std::span<const std::byte> bytes) {
  Variable& target = variables_[variable.index];
  const std::size_t offset = first * size_of(element);
  if (target.shape[0] == 0 && element == Element::byte)
    target.elements.resize(offset + bytes.size());
  if (element != target.spec.element || offset + bytes.size() > target.elements.size()) {
    throw std::logic_error("a write does not fit the data set " + target.spec.name);
  }
  std::copy_n(bytes.data(), bytes.size(), target.elements.data() + offset);
}

std::vector<std::string> MemoryResults::names() const {
  std::vector<std::string> all;
  all.reserve(variables_.size());
  for (const Variable& variable : variables_) all.push_back(variable.spec.name);
  return all;
}

bool MemoryResults::has(const std::string& name) const {
  return std::ranges::any_of(variables_,
                             [&](const Variable& one) { return one.spec.name == name; });
}

const MemoryResults::Variable& MemoryResults::variable_named(const std::string& name) const {
  for (const Variable& variable : variables_) {
    if (variable.spec.name == name) return variable;
  }
  reject({path()}, "there is no data set '{}'", name);
}

std::vector<std::size_t> MemoryResults::shape(const std::string& name) const {
  return variable_named(name).shape;
}

std::vector<double> MemoryResults::numbers(const std::string& name, std::uint64_t first,
                                           std::uint64_t count) const {
  const Variable& variable = variable_named(name);
  const std::size_t size = variable.elements.size() / size_of(variable.spec.element);
  if (first > size || count > size - first) {
    reject({path()}, "cannot read {} numbers from position {} of '{}', which has {}", count, first,
           name, size);
  }
  return with_type(variable.spec.element, [&](auto element) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
      std::memcpy(&element, &variable.elements[(first + i) * sizeof element], sizeof element);
      values[i] = element;
    }
    return values;
  });
}

std::vector<std::string> MemoryResults::texts(const std::string& name) const {
  const Variable& variable = variable_named(name);
  if (variable.texts.empty()) reject({path()}, "the data set '{}' holds numbers, not text", name);
  return variable.texts;
}

std::optional<std::string> MemoryResults::find_attribute(const std::string& name) const {
  const auto found = attributes_.find(name);
  if (found == attributes_.end()) return std::nullopt;
  if (const auto* whole = std::get_if<int>(&found->second)) return number_text(*whole);
  if (const auto* real = std::get_if<double>(&found->second)) return number_text(*real);
  return std::get<std::string>(found->second);
}

}  // namespace fadeout
