// Writes an HDF5 file that is also netCDF-4. Failures throw std::system_error.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "results/hdf5/compression.hpp"

namespace fadeout {

inline constexpr int format_version = 1;

enum class Element : std::uint8_t { real, integer, byte };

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
};

class Hdf5Writer {
 public:
  /// A variable of this file.
  struct Id {
    std::size_t index = 0;
  };

  explicit Hdf5Writer(const std::filesystem::path& path, const Compression& compression = {});
  ~Hdf5Writer();

  Id add_dimension(const VariableSpec& coordinate, std::uint64_t length);
  void add_dimension(const VariableSpec& coordinate, std::span<const std::string> names);
  Id add_variable(const VariableSpec& variable);

  /// Writes the elements from `first`, in row-major order. Consecutive writes are gathered.
  /// Writes may come in any order, but in a compressed file no element may be written twice.
  void write(Id variable, std::uint64_t first, std::span<const double> values);
  void write(Id variable, std::uint64_t first, std::span<const std::int32_t> values);
  void write(Id variable, std::uint64_t first, std::span<const std::byte> values);

  void write(Id variable, std::uint64_t at, double value) {
    write(variable, at, std::span(&value, 1));
  }
  void write(Id variable, std::uint64_t at, std::int32_t value) {
    write(variable, at, std::span(&value, 1));
  }

  void set_attribute(const std::string& name, const std::variant<std::string, int, double>& value);

  /// Bytes that have been handed to the system so far.
  [[nodiscard]] std::uint64_t written() const;

  void close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fadeout
