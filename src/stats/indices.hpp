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

/// Result files store these numbers: append only.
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
  double noise_share = unset;  ///< of the variance between samples

  [[nodiscard]] bool has_indices() const { return verdict <= Verdict::noise_unknown; }
};

/// Above this share of noise, more replicates are called for.
inline constexpr double max_noise = 0.2;

/// Whether indices of the response would mean anything. Only every `cluster`-th sample is taken to
/// be independent of the others.
Diagnosis diagnose(const Response& response, std::size_t cluster);

/// First-order indices of all factors, then their total ones, with the noise taken out. Samples
/// come in blocks of A, B, and A with each factor in turn from B.
std::vector<Interval> sobol_indices(const Response& response, std::size_t factors,
                                    const Resampling& resampling);

/// mu* of all factors, then their sigma, per unit of the cube that `trajectories` lie in.
std::vector<Interval> morris_indices(const Response& response,
                                     std::span<const std::vector<double>> trajectories,
                                     const Resampling& resampling);

/// Partial rank correlations. A factor that is constant, or that the others determine, gets NaN.
std::vector<Interval> rank_correlations(const Response& response,
                                        std::span<const std::vector<double>> factors,
                                        const Resampling& resampling);

}  // namespace fadeout
