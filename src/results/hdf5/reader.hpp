// Reads a result file or a shard. Whatever is wrong with the file is an InputError that names it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fadeout {

class Hdf5Reader {
 public:
  /// Opens either kind.
  explicit Hdf5Reader(const std::filesystem::path& path);
  Hdf5Reader(Hdf5Reader&&) noexcept;
  Hdf5Reader& operator=(Hdf5Reader&&) noexcept;
  ~Hdf5Reader();

  /// Opens a file that must hold the results of a whole study.
  static Hdf5Reader results(const std::filesystem::path& path);

  [[nodiscard]] const std::string& path() const;

  /// Of the data sets, in the order of their creation.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::vector<std::size_t> shape(const std::string& name) const;

  /// A dimension's length, or 0 if the file lacks it.
  [[nodiscard]] std::size_t length(const std::string& dimension) const;

  /// The end of the compressed chunk that holds an element, or `element + 1` if there is none. A
  /// read that ends there uses all that had to be inflated for it.
  [[nodiscard]] std::uint64_t chunk_end(const std::string& name, std::uint64_t element) const;

  /// The elements from `first`, in row-major order.
  [[nodiscard]] std::vector<double> numbers(const std::string& name, std::uint64_t first,
                                            std::uint64_t count) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  void read_bytes(const std::string& name, std::uint64_t first, std::span<std::byte> bytes) const;

  /// A root attribute, with a number as its text.
  [[nodiscard]] std::optional<std::string> find_attribute(const std::string& name) const;
  [[nodiscard]] std::string attribute(const std::string& name) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fadeout
