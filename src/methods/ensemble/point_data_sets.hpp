// One point's part of each data set that its summary decides, side by side in one buffer. A worker
// fills it, and rank 0 only has to copy each slice to its place in the result.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "results/catalogue.hpp"

namespace fadeout {

class PointDataSets final : public ResultSink {
 public:
  struct Slice {
    std::string name;
    Element element;
    Range bytes;

    [[nodiscard]] std::uint64_t elements() const { return bytes.count / size_of(element); }
  };

  explicit PointDataSets(const Experiment& experiment);

  [[nodiscard]] const Catalogue& catalogue() const { return *catalogue_; }
  [[nodiscard]] std::span<const Slice> slices() const { return slices_; }
  [[nodiscard]] std::uint64_t size() const {
    return slices_.empty() ? 0 : slices_.back().bytes.end();
  }

  /// Returns where a data set is in the buffer, or an empty range.
  [[nodiscard]] Range bytes_of(const std::string& name) const;

  /// Returns the bytes that a point with so many replicates has in all data sets of the result.
  [[nodiscard]] std::uint64_t size_in_result(std::uint64_t replicates) const;

  /// Sets every slice to 0, and returns the buffer that the writes then go to.
  std::span<const std::byte> clear();

  /// Does the same, but starts from the data sets of a summary.
  std::span<const std::byte> load(std::span<const std::byte> data_sets);

  /// Writes an outcome by sample, and whether it can have indices.
  void write_response(std::size_t outcome, const Response& response);

  Id add_dimension(const VariableSpec& coordinate, std::uint64_t length) override;
  void add_dimension(const VariableSpec& coordinate, std::span<const std::string> names) override;
  Id add_variable(const VariableSpec& variable) override;
  void write_elements(Id variable, Element element, std::uint64_t first,
                      std::span<const std::byte> bytes) override;

  // A summary has none of these.
  void add_texts(const VariableSpec& /*variable*/,
                 std::span<const std::string> /*texts*/) override {}
  Id add_bytes(const VariableSpec& /*variable*/, std::uint64_t /*most*/) override { return none; }
  void end_bytes(Id /*variable*/, std::uint64_t /*size*/) override {}
  [[nodiscard]] Id id_of(const std::string& /*name*/) const override { return none; }
  void set_attribute(const std::string& /*name*/, const Attribute& /*value*/) override {}

 private:
  static constexpr Id none{~std::size_t{0}};

  const Experiment& experiment_;
  std::map<std::string, std::uint64_t> lengths_;
  std::vector<Slice> slices_;
  std::optional<Catalogue> catalogue_;
  std::vector<std::byte> buffer_;
};

/// The data set in which a result keeps, for each point in turn, the size of its summary's kept
/// part, and that part. Without data sets by run, the runs of Experiment::paired_outcomes() follow.
inline const std::string kept_data_set = "tallies";

/// Returns the bytes that a run has in the data sets of a result.
std::uint64_t bytes_per_run(const Experiment& experiment);

}  // namespace fadeout
