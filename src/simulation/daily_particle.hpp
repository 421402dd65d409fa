// Wraps any run that can be copied and advanced by a day as a Particle, for use in splitting.
#pragma once

#include "simulation/system.hpp"

namespace fadeout {

/// `Run` must have next_day(), reseed(key), and infections(), which is 0 only once it has faded
/// out. If it has begin(), that is called before it is read, and must take it to day 0 if need be.
template <class Run>
class DailyParticle final : public Particle {
 public:
  explicit DailyParticle(Run run) : run_(std::move(run)) {}

  Run& run() { return run_; }

  void copy_from(const Particle& other) override {
    *this = static_cast<const DailyParticle&>(other);
  }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    if (weight.empty()) return unbounded;
    if constexpr (requires { run_.begin(); }) run_.begin();
    for (double least = unbounded;; ++day_) {
      const double score = run_.infections() * weight[static_cast<std::size_t>(day_)];
      least = std::min(least, score);
      if (score < level || score == 0 || day_ + 1 == std::ssize(weight)) return least;
      throw_if_stopped(&stop);
      run_.next_day();
    }
  }

 private:
  Run run_;
  int day_ = 0;
};

}  // namespace fadeout
