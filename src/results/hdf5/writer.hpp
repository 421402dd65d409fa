// Writes an HDF5 file that is also netCDF-4. Failures throw std::system_error.
#pragma once

#include <filesystem>
#include <memory>

#include "results/hdf5/compression.hpp"
#include "results/sink.hpp"

namespace fadeout {

class Hdf5Writer final : public ResultSink {
 public:
  explicit Hdf5Writer(const std::filesystem::path& path, const Compression& compression = {});
  ~Hdf5Writer() override;

  Id add_dimension(const VariableSpec& coordinate, std::uint64_t length) override;
  void add_dimension(const VariableSpec& coordinate, std::span<const std::string> names) override;
  Id add_variable(const VariableSpec& variable) override;
  void add_texts(const VariableSpec& variable, std::span<const std::string> texts) override;
  Id add_bytes(const VariableSpec& variable, std::uint64_t most) override;
  void end_bytes(Id variable, std::uint64_t size) override;
  [[nodiscard]] Id id_of(const std::string& name) const override;
  void write_elements(Id variable, Element element, std::uint64_t first,
                      std::span<const std::byte> bytes) override;
  void set_attribute(const std::string& name, const Attribute& value) override;

  void close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fadeout
