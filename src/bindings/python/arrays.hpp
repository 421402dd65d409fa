// Converts the data sets of a result to NumPy's arrays, and back.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>

#include "results/memory.hpp"

namespace fadeout::python {

/// Returns a list of (name, dimensions, values, attributes), and the result's own attributes. The
/// arrays take over the result's memory.
nanobind::tuple arrays_of(MemoryResults& results);

/// Copies a result that Python holds. Each variable is an array or a list of texts.
std::shared_ptr<const ResultSource> source_of(const std::string& name,
                                              const nanobind::dict& variables,
                                              const nanobind::dict& attributes);

}  // namespace fadeout::python
