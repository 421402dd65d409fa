// The yardstick of Macdonald, Cuellar and Foll (1968): observations against what a plan expected.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/executor.hpp"
#include "results/posterior_file.hpp"
#include "scenario/tables/field_data.hpp"

namespace fadeout {

class TrackJob final : public Job {
 public:
  static constexpr std::string_view name = "track";

  /// Without the name of a strategy, the scenario must not have several. Throws InputError if it
  /// does not say what the plan is.
  TrackJob(const Scenario& scenario, const ObservationSource& source,
           const std::optional<std::string>& strategy);
  explicit TrackJob(ByteReader& in);

  [[nodiscard]] const Experiment& experiment() const { return *experiment_; }
  [[nodiscard]] std::size_t point_of(std::size_t district) const {
    return district * experiment_->design.layout().strategies() + strategy_;
  }

  std::vector<std::vector<Observation>> observations;  ///< by district

  [[nodiscard]] std::string_view method() const override { return name; }
  void write(ByteWriter& out) const override;
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override;

 private:
  std::optional<Experiment> experiment_;
  std::uint64_t strategy_ = 0;
};

/// Returns a row for each observation, or nothing after a stop. `nanoseconds` is about what a run
/// takes.
std::optional<StoredTable> track(const TrackJob& job, double nanoseconds, Executor& executor);

/// Returns the ends of each row's range, such that at most `share` of the series leave any. Each
/// row has one value of every series.
std::vector<std::pair<double, double>> envelope_of(std::span<const std::vector<float>> rows,
                                                   double share);

}  // namespace fadeout
