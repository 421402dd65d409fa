// Reads back the data sets that a ResultSink took. Whatever is missing or damaged is an InputError.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace fadeout {

class ResultSource {
 public:
  virtual ~ResultSource() = default;

  /// Returns the name by which errors refer to these results.
  [[nodiscard]] virtual std::string path() const = 0;

  /// Returns the names of the data sets, in the order of their creation.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  [[nodiscard]] virtual bool has(const std::string& name) const = 0;
  [[nodiscard]] virtual std::vector<std::size_t> shape(const std::string& name) const = 0;

  /// Returns the number of elements of a data set or a dimension, or 0 if it does not exist.
  [[nodiscard]] std::size_t length(const std::string& name) const;

  /// Returns the end of the compressed chunk that holds an element, or `element + 1` if there is
  /// none. A read that ends there uses all that had to be inflated for it.
  [[nodiscard]] virtual std::uint64_t chunk_end(const std::string& /*name*/,
                                                std::uint64_t element) const {
    return element + 1;
  }

  /// Returns `count` elements from `first`, in row-major order.
  [[nodiscard]] virtual std::vector<double> numbers(const std::string& name, std::uint64_t first,
                                                    std::uint64_t count) const = 0;
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const;
  [[nodiscard]] virtual std::vector<std::string> texts(const std::string& name) const = 0;

  /// Returns a root attribute. A number comes as its text.
  [[nodiscard]] virtual std::optional<std::string> find_attribute(
      const std::string& name) const = 0;
  [[nodiscard]] std::string attribute(const std::string& name) const;
};

}  // namespace fadeout
