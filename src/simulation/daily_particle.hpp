// Wraps any run that can be copied and advanced by a day as a Particle, for use in splitting.
#pragma once

#include "simulation/system.hpp"

namespace fadeout {

/// `Run` must have next_day(), reseed(key), and infections(), which is 0 only once it has faded
/// out.
template <class Run>
class DailyParticle final : public Particle {
 public:
  DailyParticle(Run run, int last_day) : run_(std::move(run)), last_day_(last_day) {}

  void copy_from(const Particle& other) override {
    *this = static_cast<const DailyParticle&>(other);
  }
  void reseed(const StreamKey& key) override { run_.reseed(key); }

  double advance(double level, std::span<const double> weight,
                 const std::atomic<bool>& stop) override {
    for (double least = unbounded;; ++day_) {
      const double score = run_.infections() * weight[static_cast<std::size_t>(day_)];
      least = std::min(least, score);
      if (score < level || score == 0 || day_ == last_day_) return least;
      throw_if_stopped(&stop);
      run_.next_day();
    }
  }

 private:
  Run run_;
  int day_ = 0;
  int last_day_;
};

}  // namespace fadeout
