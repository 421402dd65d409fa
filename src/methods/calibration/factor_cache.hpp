// The factors that a process knows, by the fingerprint of their calibration. Its threads share
// them.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "parallel/bytes.hpp"

namespace fadeout {

/// The factor of the whole region, and then that of each place if they differ.
using Factors = std::vector<double>;

class FactorCache {
 public:
  [[nodiscard]] std::optional<Factors> find(std::uint64_t key) const;
  void store(std::uint64_t key, Factors factors);

  /// Returns the factors, from calibrate() if need be. A thread that asks while another is at that
  /// work waits for it.
  Factors get(std::uint64_t key, const std::function<Factors()>& calibrate);

  /// These carry all that one process knows to another.
  void write(ByteWriter& out) const;
  void read(ByteReader& in);

 private:
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::unordered_map<std::uint64_t, Factors> factors_;
  std::set<std::uint64_t> under_way_;
};

}  // namespace fadeout
