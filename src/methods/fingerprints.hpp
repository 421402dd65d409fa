// Checksums of what decides a result. They depend on no order of keys, rows or strategies, so work
// that was stored under one is found again in any scenario that needs the same. Journals and shards
// hold them, so changing them changes those formats.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

/// Returns a checksum of two numbers, which depends on their order.
std::uint64_t mixed(std::uint64_t first, std::uint64_t second);
std::uint64_t fingerprint_of(std::string_view text);

class Fingerprints {
 public:
  /// The scenario must outlive this.
  explicit Fingerprints(const Scenario& scenario);

  /// Covers all of the scenario but its values, what varies them, and what is reported.
  [[nodiscard]] std::uint64_t of_model() const { return model_; }

  /// Covers one key and its value.
  [[nodiscard]] std::uint64_t of_value(std::size_t slot, double value) const;

  /// Covers the model and a setting's values. A product that the setting does not name is left out.
  [[nodiscard]] std::uint64_t of_setting(Values values) const;

  /// Does the same, but leaves out the values that cannot change the setting's calibration.
  [[nodiscard]] std::uint64_t of_calibration(Values values) const;

 private:
  [[nodiscard]] std::uint64_t sum_of(Values values, const std::vector<std::uint8_t>& is_left_out,
                                     std::span<const std::uint64_t> districts) const;

  const Scenario& scenario_;
  std::uint64_t model_;
  std::vector<std::uint64_t> districts_;               // of the rows that each has in the tables
  std::vector<std::uint64_t> districts_to_calibrate_;  // the same, without those of [burden]
  std::vector<std::uint64_t> keys_;                    // by slot
  /// These are by shared slot. The second also leaves out the costs and [burden].
  std::vector<std::uint8_t> left_out_of_setting_;
  std::vector<std::uint8_t> left_out_of_calibration_;
};

}  // namespace fadeout
