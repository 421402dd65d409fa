// The factors that a process knows, by the fingerprint of their calibration. Its threads share
// them.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "parallel/bytes.hpp"

namespace fadeout {

/// What a calibration finds.
struct Calibration {
  /// The factor of the whole region, and then that of each place if they differ.
  std::vector<double> factors;
  /// With a table of surveys: the standard error of the matched prevalence, and then the model's
  /// value for each survey.
  std::vector<double> fit{};

  static auto fields(auto& self) { return std::tie(self.factors, self.fit); }
};

class FactorCache {
 public:
  [[nodiscard]] std::optional<Calibration> find(std::uint64_t key) const;
  void store(std::uint64_t key, Calibration found);

  /// Returns the factors, from calibrate() if need be. A thread that asks while another is at that
  /// work waits for it.
  Calibration get(std::uint64_t key, const std::function<Calibration()>& calibrate);

  /// These carry all that one process knows to another.
  void write(ByteWriter& out) const;
  void read(ByteReader& in);

 private:
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::unordered_map<std::uint64_t, Calibration> factors_;
  std::set<std::uint64_t> under_way_;
};

}  // namespace fadeout
