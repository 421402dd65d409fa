// Sensitivity indices of one outcome, with bootstrap intervals.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "stats/bootstrap.hpp"

namespace fadeout {

/// An outcome by sample: its mean over the replicates, and the variance of that mean.
struct Response {
  std::vector<double> mean;
  std::vector<double> noise;  ///< NaN if one replicate leaves it unknown
  double resolution = 0;      ///< differences this small are rounding
};

/// Says whether indices can be trusted. Result files store these numbers, so add new ones only at
/// the end.
enum class Verdict : std::uint8_t {
  sound,
  noisy,
  noise_unknown,
  all_noise,
  constant,
  too_few,
  undefined
};

inline constexpr std::array<std::string_view, 7> verdict_names{
    "sound", "noisy", "noise_unknown", "all_noise", "constant", "too_few", "undefined"};

struct Diagnosis {
  Verdict verdict = Verdict::undefined;
  double noise_share = unset;  ///< the share of noise in the variance between samples

  [[nodiscard]] bool has_indices() const { return verdict <= Verdict::noise_unknown; }
};

/// Above this share of noise, more replicates are called for.
inline constexpr double max_noise = 0.2;

/// Judges whether indices of the response would mean anything. Samples come in groups of `cluster`,
/// and only the groups are taken to be independent.
Diagnosis diagnose(const Response& response, std::size_t cluster);

/// Returns the first-order indices of all keys, then their total indices, with the noise taken
/// out. Samples come in blocks of A, B, and A with each key in turn from B.
std::vector<Interval> sobol_indices(const Response& response, std::size_t keys,
                                    const Resampling& resampling);

/// Returns mu* of all keys, then their sigma, per unit of the cube that `trajectories` lie in.
std::vector<Interval> morris_indices(const Response& response,
                                     std::span<const std::vector<double>> trajectories,
                                     const Resampling& resampling);

/// Returns the partial rank correlations. A key gets NaN if it is constant or linked to others,
/// or if the others already explain the response's whole order.
std::vector<Interval> rank_correlations(const Response& response,
                                        std::span<const std::vector<double>> keys,
                                        const Resampling& resampling);

/// Returns the groups of keys in which the ranks of each follow from those of the rest. A
/// constant key is a group of one.
std::vector<std::vector<std::size_t>> linked_keys(std::span<const std::vector<double>> keys);

}  // namespace fadeout
