// Reads a result file or a shard. Whatever is wrong with the file is an InputError that names it.
#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "fadeout/scenario/error.hpp"
#include "results/source.hpp"

namespace fadeout {

/// HDF5 could not lock a file, which says nothing about the file's content.
struct Hdf5LockError : InputError {
  using InputError::InputError;
};

class Hdf5Reader final : public ResultSource {
 public:
  /// Opens a result or a shard.
  explicit Hdf5Reader(const std::filesystem::path& path);
  Hdf5Reader(Hdf5Reader&&) noexcept;
  Hdf5Reader& operator=(Hdf5Reader&&) noexcept;
  ~Hdf5Reader() override;

  /// Opens a file that must hold the results of a whole study.
  static std::shared_ptr<const ResultSource> open_whole(const std::filesystem::path& path);

  using ResultSource::numbers;
  [[nodiscard]] std::string path() const override;
  [[nodiscard]] std::vector<std::string> names() const override;
  [[nodiscard]] bool has(const std::string& name) const override;
  [[nodiscard]] std::vector<std::size_t> shape(const std::string& name) const override;
  [[nodiscard]] std::uint64_t chunk_end(const std::string& name,
                                        std::uint64_t element) const override;
  [[nodiscard]] std::vector<double> numbers(const std::string& name, std::uint64_t first,
                                            std::uint64_t count) const override;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const override;
  [[nodiscard]] std::optional<std::string> find_attribute(const std::string& name) const override;

  void read_bytes(const std::string& name, std::uint64_t first, std::span<std::byte> bytes) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fadeout
