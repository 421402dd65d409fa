// Reads a table of field measurements, with the options that name its columns and fill its gaps.
#pragma once

#include "field/estimate.hpp"
#include "field/formulas.hpp"

namespace fadeout {

class MeasurementTable {
 public:
  MeasurementTable(const EstimateRequest& request, Remarks& remarks);

  [[nodiscard]] const InputTable& csv() const { return table_; }
  [[nodiscard]] const std::vector<Measurements>& rows() const { return rows_; }

  /// Returns the columns that are not measurements, and so are passed on as labels.
  [[nodiscard]] const std::vector<std::size_t>& labels() const { return labels_; }
  [[nodiscard]] std::optional<std::size_t> species_column() const { return columns_.back(); }
  [[nodiscard]] std::string species_of(std::size_t row) const;
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

 private:
  void read_measurements();
  void apply_constants(const EstimateRequest& request);
  void choose_labels(const EstimateRequest& request);

  InputTable table_;
  std::vector<std::optional<std::size_t>> columns_;  // for each measurement, and then the species
  std::vector<std::size_t> labels_;
  std::vector<Measurements> rows_;
  std::vector<std::string> notes_;
};

}  // namespace fadeout
