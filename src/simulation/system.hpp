// The one interface between a model and the rest of the program.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "random/stream.hpp"
#include "scenario/scenario.hpp"
#include "simulation/output_spec.hpp"

namespace fadeout {

inline constexpr std::int32_t never = -1;

/// What one run comes to.
struct Outcome {
  std::int32_t fadeout_day = never;
  double new_cases = 0;
  double final_prevalence = 0;
  double peak_prevalence = 0;
};

/// Thrown out of a kernel once its stop flag is raised.
struct Interrupted : std::exception {};

/// `stop` may be null.
inline void throw_if_stopped(const std::atomic<bool>* stop) {
  if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted{};
}

/// Consecutive replicates of one design point. Run i has the key `first` with i added to its
/// replicate, and ends in outcomes[i].
struct Batch {
  StreamKey first;
  std::span<Outcome> outcomes;
  Recorder& recorder;
  const std::atomic<bool>& stop;

  [[nodiscard]] StreamKey key(std::size_t run) const {
    return {first.seed, first.sample, first.replicate + run};
  }
  void poll() const { throw_if_stopped(&stop); }
};

/// A run that can be paused and cloned. Its score on day t is weight[t] times its overt and covert
/// infections, and is 0 just if it has faded out.
class Particle {
 public:
  virtual ~Particle() = default;

  /// Takes the state and the streams of another path of the same simulator.
  virtual void copy_from(const Particle& other) = 0;
  virtual void reseed(const StreamKey& key) = 0;

  /// Runs until the score is below `level` or the run is over. Returns the least score on the way.
  virtual double advance(double level, std::span<const double> weight,
                         const std::atomic<bool>& stop) = 0;
};

/// New cases counted on the days after `after` up to and including `last`.
struct CaseCount {
  int after;
  int last;
  double cases;
};

/// A figure that `fadeout check` prints.
struct Fact {
  std::string name;
  double value;
};

/// What can be said of a design point without running it.
struct PointPreflight {
  double nanoseconds = 0;  ///< of one run to the last day: rough, but the same on every machine
  double setup_nanoseconds = 0;  ///< of prepare(), likewise
  double bytes = 0;              ///< of one thread's state
  std::vector<std::string> warnings;
  int last_change = 1;  ///< the latest results revision that changed the point's numbers
};

class Packer;

/// One thread's engine for one scenario: a plan and the scratch memory of a kernel. The scenario
/// and the readout must outlive it.
class System {
 public:
  virtual ~System() = default;

  /// Throws InputError if the values make no sense together, or the kernel cannot represent them.
  virtual PointPreflight preflight(Values values) = 0;

  /// Makes the plan for a design point. The functions below use the latest one.
  virtual void prepare(Values values) = 0;

  virtual void run(const Batch& batch) = 0;

  /// A way to run several settings at once, or null if the kernel gains nothing by that.
  [[nodiscard]] virtual std::unique_ptr<Packer> packer() const = 0;

  /// A path on day 0. It is valid until the next prepare().
  virtual std::unique_ptr<Particle> start_particle(const StreamKey& key) = 0;

  /// For each count in turn, the cases that the model expects in its days, given the counts before.
  virtual std::vector<double> expected_cases(std::span<const CaseCount> counts) = 0;

  [[nodiscard]] virtual std::vector<Fact> facts() const = 0;

  /// On day 0, before its interventions.
  [[nodiscard]] virtual double starting_prevalence() const = 0;

  /// The days from a case to the first case that it can cause.
  [[nodiscard]] virtual int incubation_interval() const = 0;

  /// The daily rate at which infections end when there are no new ones.
  [[nodiscard]] virtual double clearance_rate() const = 0;
};

struct Model {
  Schema schema;
  /// Whether people age, and infections may be hidden or not infectious.
  bool detailed;
  std::unique_ptr<System> (*system)(const Scenario&, const OutputSpec&);
};

}  // namespace fadeout
