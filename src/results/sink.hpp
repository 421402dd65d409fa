// Where the data sets of a result go: an HDF5 file, or memory.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fadeout {

inline constexpr int format_version = 1;

inline constexpr std::uint64_t page_bytes = 256;

enum class Element : std::uint8_t { real, integer, byte, short_real };

struct VariableSpec {
  std::string name;
  std::vector<std::string> dimensions;
  std::string meaning;
  Element element = Element::real;
  std::string unit;
  bool is_key = false;  ///< whether the name is a key of the scenario

  /// Whether compression first groups the elements' bytes by significance. That helps with whole
  /// numbers and smooth series, but hides the repeats among values that recur exactly.
  bool shuffle = true;

  /// Whole numbers that netCDF readers should take as missing: one for a value that does not exist,
  /// or one for a value that was not computed. No reader copes with both in one data set.
  std::optional<std::int32_t> missing;
  std::optional<std::int32_t> fill;
};

std::size_t size_of(Element element);

using Attribute = std::variant<std::string, int, double>;

class ResultSink {
 public:
  /// Identifies a variable of this sink.
  struct Id {
    std::size_t index = 0;
  };

  virtual ~ResultSink() = default;

  /// Adds a dimension. It is also a variable, which holds the coordinates.
  virtual Id add_dimension(const VariableSpec& coordinate, std::uint64_t length) = 0;
  virtual void add_dimension(const VariableSpec& coordinate,
                             std::span<const std::string> names) = 0;
  virtual Id add_variable(const VariableSpec& variable) = 0;
  /// Adds and writes a variable of texts along one dimension.
  virtual void add_texts(const VariableSpec& variable, std::span<const std::string> texts) = 0;
  /// Adds a variable of up to `most` bytes, whose size is known only once end_bytes() is called. It
  /// has two dimensions of its own: pages, and the bytes of a page.
  virtual Id add_bytes(const VariableSpec& variable, std::uint64_t most) = 0;
  virtual void end_bytes(Id variable, std::uint64_t size) = 0;
  [[nodiscard]] virtual Id id_of(const std::string& name) const = 0;
  virtual void set_attribute(const std::string& name, const Attribute& value) = 0;

  /// Writes the elements from `first`, in row-major order. Writes are fastest in order, but may
  /// come in any. No element may be written twice.
  void write(Id variable, std::uint64_t first, std::span<const double> values) {
    write_elements(variable, Element::real, first, std::as_bytes(values));
  }
  void write(Id variable, std::uint64_t first, std::span<const float> values) {
    write_elements(variable, Element::short_real, first, std::as_bytes(values));
  }
  void write(Id variable, std::uint64_t first, std::span<const std::int32_t> values) {
    write_elements(variable, Element::integer, first, std::as_bytes(values));
  }
  void write(Id variable, std::uint64_t first, std::span<const std::byte> values) {
    write_elements(variable, Element::byte, first, values);
  }
  void write(Id variable, std::uint64_t at, double value) {
    write(variable, at, std::span(&value, 1));
  }
  void write(Id variable, std::uint64_t at, std::int32_t value) {
    write(variable, at, std::span(&value, 1));
  }

  virtual void write_elements(Id variable, Element element, std::uint64_t first,
                              std::span<const std::byte> bytes) = 0;

  /// Adds a dimension whose coordinates count from 0.
  void add_index(const std::string& name, const std::string& meaning, std::uint64_t length);

 protected:
  /// Adds the two dimensions of a variable of bytes, and returns its number of pages.
  std::uint64_t add_pages(const VariableSpec& variable, std::uint64_t size);
};

}  // namespace fadeout
