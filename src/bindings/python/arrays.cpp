#include "bindings/python/arrays.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "bindings/python/background.hpp"

namespace nb = nanobind;

namespace fadeout::python {
namespace {

nb::object values_of(MemoryResults::Variable& variable) {
  if (!variable.texts.empty()) return nb::cast(variable.texts);
  using Bytes = std::vector<std::byte>;
  auto bytes = std::make_unique<Bytes>(std::move(variable.elements));
  void* const data = bytes->data();
  const nb::capsule owner(bytes.release(),
                          [](void* own) noexcept { delete static_cast<Bytes*>(own); });
  const Element element = variable.spec.element;
  const nb::dlpack::dtype type = element == Element::real         ? nb::dtype<double>()
                                 : element == Element::short_real ? nb::dtype<float>()
                                 : element == Element::byte       ? nb::dtype<std::int8_t>()
                                                                  : nb::dtype<std::int32_t>();
  return nb::cast(nb::ndarray<nb::numpy>(data, variable.shape.size(), variable.shape.data(), owner,
                                         nullptr, type));
}

/// These are the attributes that the result file has.
nb::dict attributes_of(const VariableSpec& spec) {
  nb::dict attributes;
  if (!spec.meaning.empty()) attributes["long_name"] = spec.meaning;
  if (!spec.unit.empty()) attributes["unit"] = spec.unit;
  if (spec.is_key) attributes["key"] = spec.name;
  if (spec.missing) attributes["missing_value"] = *spec.missing;
  if (spec.fill) attributes["_FillValue"] = *spec.fill;
  return attributes;
}

}  // namespace

nb::tuple arrays_of(MemoryResults& results) {
  nb::list variables;
  for (MemoryResults::Variable& variable : results.take_variables()) {
    const VariableSpec& spec = variable.spec;
    variables.append(nb::make_tuple(
        spec.name, spec.dimensions.empty() ? std::vector{spec.name} : spec.dimensions,
        values_of(variable), attributes_of(spec)));
  }
  nb::dict attributes;
  for (const auto& [name, value] : results.take_attributes()) {
    const auto* text = std::get_if<std::string>(&value);
    attributes[name.c_str()] = text != nullptr ? text_for(*text) : nb::cast(value);
  }
  return nb::make_tuple(variables, attributes);
}

std::shared_ptr<const ResultSource> source_of(const std::string& name, const nb::dict& variables,
                                              const nb::dict& attributes) {
  const auto results = std::make_shared<MemoryResults>(name);
  for (const auto [key, values] : variables) {
    const VariableSpec spec{nb::cast<std::string>(key)};
    if (nb::isinstance<nb::list>(values)) {
      results->add_texts(spec, nb::cast<std::vector<std::string>>(values));
      continue;
    }
    const auto array = nb::cast<nb::ndarray<const double, nb::c_contig>>(values);
    const std::vector<std::size_t> shape(array.shape_ptr(), array.shape_ptr() + array.ndim());
    results->write(results->add(spec, shape), 0, std::span(array.data(), array.size()));
  }
  for (const auto [key, value] : attributes)
    results->set_attribute(nb::cast<std::string>(key), nb::cast<std::string>(nb::str(value)));
  return results;
}

}  // namespace fadeout::python
