// Reads the results of a study.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "fadeout/scenario/error.hpp"

namespace fadeout {

/// Gives access to the data sets of a result. It throws InputError if the file is missing, damaged
/// or not a fadeout result, or lacks a name that is asked for. Like HDF5 itself, it is for one
/// thread at a time.
class [[gnu::visibility("default")]] Results {
 public:
  explicit Results(const std::filesystem::path& file);

  /// Returns the names of all data sets.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::vector<std::size_t> shape(const std::string& name) const;

  /// Returns all elements, or `count` of them from `first`, in row-major order.
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& name, std::size_t first,
                                            std::size_t count) const;

  /// Reads a data set of names: `outcome`, `factor` or `age`.
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;

  /// Returns a root attribute, such as "scenario" or "seed", as text.
  [[nodiscard]] std::string attribute(const std::string& name) const;

 private:
  friend class Study;
  struct State;
  explicit Results(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

}  // namespace fadeout
