// The interface through which every method runs a model. There is one virtual call for a whole
// batch of runs, so it costs no speed. A model that goes day by day can use the ready-made
// implementation in stepped_system.hpp.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "random/stream.hpp"
#include "simulation/course.hpp"
#include "simulation/interrupt.hpp"
#include "simulation/outcome_table.hpp"
#include "simulation/recorder.hpp"
#include "simulation/runs.hpp"

namespace fadeout {

/// Consecutive replicates of one setting, which is one sample at one point.
struct Batch {
  StreamKey first;  ///< Run i has this key with i added to its replicate.
  std::size_t runs;
  OutcomeTable& outcomes;
  Recorder& recorder;
  const std::atomic<bool>& stop;
  std::size_t first_row = 0;       ///< the row of `outcomes` that run 0 fills
  const Course* course = nullptr;  ///< In a forecast, every run follows this.

  [[nodiscard]] StreamKey key(std::size_t run) const {
    return {first.seed, first.sample, first.replicate + run};
  }
  /// Returns the key that a run starts with.
  [[nodiscard]] StreamKey first_key(std::size_t run) const {
    return course != nullptr ? course->key_after(-1, key(run)) : key(run);
  }
  [[nodiscard]] Helm helm(std::size_t run, std::size_t count, int last_day) const {
    return course != nullptr ? Helm(course, key(run), count, last_day) : Helm();
  }
  [[nodiscard]] OutcomeRow row(std::size_t run) const { return {outcomes, first_row + run}; }
  void poll() const { throw_if_stopped(&stop); }
};

/// A run that splitting can pause and copy. Its score on day t is weight[t] times its number of
/// infections, and is 0 only if it has faded out.
class Particle {
 public:
  virtual ~Particle() = default;

  /// Takes the state and the random streams of another particle of the same system.
  virtual void copy_from(const Particle& other) = 0;
  virtual void reseed(const StreamKey& key) = 0;

  /// Runs until the score is below `level`, or the weights end. Returns the lowest score that it
  /// saw.
  virtual double advance(double level, std::span<const double> weight,
                         const std::atomic<bool>& stop) = 0;
};

/// A figure that `fadeout check` prints.
struct Fact {
  std::string name;
  double value;
};

/// Estimates and warnings for a setting, found without running it. The times are rough, but they
/// decide how a study is cut into blocks, so they must be the same on every machine and in every
/// release.
struct SettingPreflight {
  double nanoseconds = 0;        ///< time of one run to the last day
  double setup_nanoseconds = 0;  ///< time of System::prepare()
  double bytes = 0;              ///< size of one thread's state
  std::vector<std::string> warnings;
  int last_change = 1;      ///< the latest results revision that changed the setting's numbers
  double shared_bytes = 0;  ///< the part of `bytes` that any number of runs have in common
};

/// The days that the runs of two settings have in common.
struct SharedPast {
  int end = 0;       ///< the first day on which they may differ
  double share = 0;  ///< of all the days that a run simulates, with its burn-in
};

class Packer;

/// A system simulates one scenario. Each thread has its own.
class System {
 public:
  virtual ~System() = default;

  /// Checks a setting and estimates its cost. Throws InputError if the values make no sense
  /// together, or the kernel cannot represent them.
  virtual SettingPreflight preflight(Values values) = 0;

  /// Works out day 0 for a setting, which the functions below then use. Returns any warnings that
  /// were too costly for preflight() to find. Their texts must not depend on the values.
  virtual std::vector<std::string> prepare(Values values) = 0;

  /// Simulates each run from day 0 to its end, records its series and fills its row of outcomes.
  virtual void run(const Batch& batch) = 0;

  /// Returns runs that can pause. They serve every later setting too, and report nothing by
  /// themselves. The scenario must have Scenario::fixes_past().
  virtual std::unique_ptr<Runs> make_runs(const std::atomic<bool>& stop) = 0;

  /// Returns a particle on day 0. It is valid until the next prepare().
  virtual std::unique_ptr<Particle> start_particle(const StreamKey& key) = 0;

  /// Returns the daily rate at which infections end when there are no new ones. Splitting uses it
  /// to score particles, so a rough value costs precision but causes no bias.
  [[nodiscard]] virtual double clearance_rate() const = 0;

  /// Returns the prevalence on day 0, before that day's interventions.
  [[nodiscard]] virtual double starting_prevalence() const = 0;

  // The remaining functions are optional.

  /// Returns the starting prevalence as the runs have it, which may be rounded to whole people.
  [[nodiscard]] virtual double baseline_prevalence() const { return starting_prevalence(); }

  /// Returns a way to run several settings at once, or null if that would gain nothing.
  [[nodiscard]] virtual std::unique_ptr<Packer> packer() const;

  /// Does the work of run(), but may put it off until run_deferred(). The batches that wait have
  /// the same keys, so the days that their settings have in common can be simulated once.
  virtual void defer(const Batch& batch) { run(batch); }
  virtual void run_deferred() {}

  /// Returns nothing if the settings differ from the start, or the system cannot share a past.
  virtual std::optional<SharedPast> shared_past(Values /*one*/, Values /*other*/) { return {}; }

  /// Returns a copy of a particle, to go on under the present setting. The particle must stand
  /// before the end of the shared_past() of its own setting and this one.
  virtual std::unique_ptr<Particle> take_over(const Particle& /*past*/) { return nullptr; }

  /// Returns true if two settings are certain to give the same runs. It may throw as preflight()
  /// does.
  virtual bool simulates_alike(Values /*one*/, Values /*other*/) { return false; }

  /// Returns about the value of the model's first key of transmission that gives a prevalence at
  /// equilibrium, or `unset`. Calibration by simulation starts from it.
  virtual double rough_level(Values /*values*/, double /*prevalence*/, AgeGroup /*ages*/) {
    return unset;
  }

  [[nodiscard]] virtual std::vector<Fact> facts() const { return {}; }

  /// Returns the reproduction rate that each place would have without movement or interventions,
  /// at its mean rates over the seasons. A model with Capability::places must have this.
  [[nodiscard]] virtual std::vector<double> reproduction_by_place() const { return {}; }
};

}  // namespace fadeout
