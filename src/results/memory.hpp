// Holds the data sets of a result in memory, and reads them back as a file would.
#pragma once

#include <map>

#include "results/sink.hpp"
#include "results/source.hpp"

namespace fadeout {

class MemoryResults final : public ResultSink, public ResultSource {
 public:
  struct Variable {
    VariableSpec spec;
    std::vector<std::size_t> shape;
    std::vector<std::byte> elements;
    std::vector<std::string> texts;  // A variable of texts has these instead of elements.
  };

  /// `name` is how errors refer to the results.
  explicit MemoryResults(std::string name = "results in memory");

  /// Adds a variable of any shape, whatever its dimensions are.
  Id add(const VariableSpec& spec, std::vector<std::size_t> shape);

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

  using ResultSource::numbers;
  [[nodiscard]] std::string path() const override { return name_; }
  [[nodiscard]] std::vector<std::string> names() const override;
  [[nodiscard]] bool has(const std::string& name) const override;
  [[nodiscard]] std::vector<std::size_t> shape(const std::string& name) const override;
  [[nodiscard]] std::vector<double> numbers(const std::string& name, std::uint64_t first,
                                            std::uint64_t count) const override;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const override;
  [[nodiscard]] std::optional<std::string> find_attribute(const std::string& name) const override;

  /// These hand over all that was written, and leave nothing.
  std::vector<Variable> take_variables() { return std::move(variables_); }
  std::map<std::string, Attribute> take_attributes() { return std::move(attributes_); }

 private:
  [[nodiscard]] const Variable& variable_named(const std::string& name) const;

  std::string name_;
  std::vector<Variable> variables_;
  std::map<std::string, Attribute> attributes_;
};

}  // namespace fadeout
