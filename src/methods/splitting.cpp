#include "methods/splitting.hpp"

#include <algorithm>
#include <utility>

#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// Returns, for each day, how much one infection stands in the way of fade-out: -log of the chance
/// that its line dies out in the days that are left. Without these weights, particles that decline
/// too late to fade out would crowd out those that still can. The choice affects only the variance.
std::vector<double> day_weights(double clearance_rate, int days) {
  constexpr double given_time_enough = 0.25;
  std::vector<double> weights;
  for (int left = days + 1; left > 0; --left) {
    const double ends_in_time = -stable::expm1(-std::max(clearance_rate, 1e-9) * left);
    weights.push_back(given_time_enough - stable::log(ends_in_time));
  }
  return weights;
}

/// A particle and the lowest score that it goes on to reach. No trajectory is stored: the particle
/// waits where it last branched, and its random streams replay the rest.
struct ScoredParticle {
  std::unique_ptr<Particle> run;
  double min_score;
  /// One that was taken over from a past has skipped those days, whose lowest score is this.
  double past_score = unbounded;
  StreamKey key;
};

}  // namespace

double split(System& system, StreamKey key, std::size_t particles, int days, const StopSource& stop,
             ParticlePasts* pasts) {
  const std::vector<double> weights = day_weights(system.clearance_rate(), days);
  Stream chooser(key, Purpose::resampling);
  const std::unique_ptr<Particle> trial = system.start_particle(key);
  const auto explore = [&](ScoredParticle& particle) {
    trial->copy_from(*particle.run);
    particle.min_score = std::min(particle.past_score, trial->advance(0, weights, stop.flag()));
  };
  std::vector<ScoredParticle> all(particles);
  for (std::size_t i = 0; ScoredParticle & particle : all) {
    ++key.branch;
    particle.key = key;
    if (pasts == nullptr) {
      particle.run = system.start_particle(key);
    } else {
      if (i == pasts->runs.size()) {
        pasts->lowest_scores.push_back(
            pasts->runs.emplace_back(system.start_particle(key))
                ->advance(0, std::span(weights).first(static_cast<std::size_t>(pasts->end)),
                          stop.flag()));
      }
      particle.run = system.take_over(*pasts->runs[i]);
      particle.past_score = pasts->lowest_scores[i++];
    }
    explore(particle);
  }

  for (double probability = 1; probability > 0;) {
    std::ranges::stable_sort(all, {}, &ScoredParticle::min_score);
    const double level = all[particles / 2].min_score;
    const auto end = level == 0
                         ? std::ranges::upper_bound(all, level, {}, &ScoredParticle::min_score)
                         : std::ranges::lower_bound(all, level, {}, &ScoredParticle::min_score);
    const auto survivors = static_cast<std::size_t>(end - all.begin());
    probability *= static_cast<double>(survivors) / static_cast<double>(particles);
    if (level == 0 || survivors == 0) return probability;

    for (ScoredParticle& particle : std::span(all).first(survivors)) {
      // It may have crossed the level in the days that it skipped.
      if (std::exchange(particle.past_score, unbounded) < level)
        particle.run = system.start_particle(particle.key);
      particle.run->advance(level, weights, stop.flag());
    }
    for (ScoredParticle& particle : std::span(all).subspan(survivors)) {
      particle.run->copy_from(*all[chooser.below(survivors)].run);
      ++key.branch;
      particle.run->reseed(key);
      particle.past_score = unbounded;
      explore(particle);
    }
  }
  return 0;
}

}  // namespace fadeout
