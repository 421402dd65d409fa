#include "methods/solve/crossing.hpp"

#include <algorithm>
#include <cmath>

#include "random/stable_math.hpp"

namespace fadeout::solving {
namespace {

/// The outcome at one of the values, on the scale on which it is taken as straight.
struct Level {
  double mean;
  double noise;
  std::vector<double> by_sample;  // Its variation is that of `mean`, but its own mean differs.
};

Level level_of(const Question& question, const Tally& tally) {
  Level own{tally.mean(), tally.noise(), tally.sample_means()};
  if (!question.is_probability) return own;
  // Half a run on either side keeps the logit finite, and removes most of its bias.
  const bool is_counted = question.reading == Reading::yes_or_no;
  const double counted = tally.runs() * tally.futures.worth;
  const double share = is_counted ? (own.mean * counted + 0.5) / (counted + 1)
                                  : std::clamp(own.mean, 1e-300, 1 - 1e-9);
  const double spread = share * (1 - share);
  const bool is_unanimous = own.mean == 0 || own.mean == 1;
  const bool is_binomial = question.samples == 1 && tally.futures.count == 1;
  own.noise = is_counted && (is_binomial || is_unanimous) ? 1 / (spread * counted)
                                                          : own.noise / spread / spread;
  // The futures of one past cannot say more than as many independent runs.
  if (is_counted && tally.futures.count > 1 && question.samples == 1)
    own.noise =
        std::max(own.noise, 1 / (spread * tally.runs() * static_cast<double>(tally.futures.count)));
  // Splitting that found no fade-out says nothing of how small the chance is.
  if (!is_counted && own.mean == 0) own.noise = unbounded;
  own.mean = stable::logit(share);
  for (double& value : own.by_sample) value /= spread;
  return own;
}

class Line {
 public:
  Line(const Question& question, std::span<const Tally> tallies)
      : question_(question),
        levels_{level_of(question, tallies[0]), level_of(question, tallies[1]),
                level_of(question, tallies[2])},
        target_(question.is_probability ? stable::logit(question.target) : question.target),
        z_(student_975(std::max(tallies[1].runs() - 1, 1.0))) {}

  [[nodiscard]] double rise() const { return levels_[2].mean - levels_[0].mean; }
  [[nodiscard]] double error_of_rise() const { return half_width({-1, 0, 1}); }

  // Below, a position is the distance from the middle value, as a share of that between the outer
  // two.

  [[nodiscard]] double root() const { return (target_ - levels_[1].mean) / rise(); }

  [[nodiscard]] bool is_limited_by_samples() const {
    return half_width({0, 1, 0}) > 2 * half_width_from_chance({0, 1, 0});
  }

  /// Returns the end of the interval on the way from the root to `limit`.
  [[nodiscard]] double end_towards(double limit) const {
    double inside = root();
    double outside = limit;
    if (!differs_at(limit)) return limit;
    for (int halving = 0; halving < 60 && std::abs(outside - inside) > 1e-4; ++halving) {
      const double middle = (inside + outside) / 2;
      (differs_at(middle) ? outside : inside) = middle;
    }
    return outside;
  }

 private:
  using Weights = std::array<double, 3>;

  [[nodiscard]] bool differs_at(double position) const {
    return std::abs(levels_[1].mean + position * rise() - target_) >
           half_width({-position, 1, position});
  }

  // These give half the 95% interval of a weighted sum of the three levels.

  [[nodiscard]] double half_width_from_chance(const Weights& weights) const {
    double variance = 0;
    for (std::size_t i = 0; i < weights.size(); ++i)
      variance += weights[i] * weights[i] * levels_[i].noise;
    return z_ * std::sqrt(variance);
  }

  [[nodiscard]] double half_width(const Weights& weights) const {
    if (question_.samples == 1) return half_width_from_chance(weights);
    std::vector<double> sums(question_.samples);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (std::size_t sample = 0; sample < sums.size(); ++sample)
        sums[sample] += weights[i] * levels_[i].by_sample[sample];
    }
    return std::fmax(half_width_from_chance(weights), question_.over_samples(sums).half_width());
  }

  const Question& question_;
  std::array<Level, 3> levels_;
  double target_;
  double z_;
};

}  // namespace

std::optional<Crossing> crossing(const Question& question, std::span<const double, 3> values,
                                 std::span<const Tally> tallies, bool is_rising) {
  const Line line(question, tallies);
  // A slope that is only just significant would give an interval of any length.
  if (!((is_rising ? line.rise() : -line.rise()) > 1.25 * line.error_of_rise()))
    return std::nullopt;
  const double span = values[2] - values[0];
  const auto position = [&](double value) { return (value - values[1]) / span; };
  const auto value = [&](double at) {
    return std::clamp(values[1] + at * span, question.min, question.max);
  };
  return Crossing{{value(line.root()), value(line.end_towards(position(question.min))),
                   value(line.end_towards(position(question.max)))},
                  line.is_limited_by_samples()};
}

}  // namespace fadeout::solving
