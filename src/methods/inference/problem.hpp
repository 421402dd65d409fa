// What a Bayesian fit is asked to explain.
#pragma once

#include "design/distribution.hpp"
#include "design/points.hpp"
#include "parallel/job.hpp"
#include "scenario/tables/field_data.hpp"

namespace fadeout {

/// The fitted keys on a scale without bounds, on which their priors are standard normal.
using NormalScores = std::vector<double>;

/// Turns scores into a setting's values.
class Priors {
 public:
  /// The scenario must outlive this. Throws InputError if a prior lies outside its key's range.
  explicit Priors(const Scenario& scenario);

  [[nodiscard]] std::size_t size() const { return laws_.size(); }
  [[nodiscard]] const Distribution& operator[](std::size_t key) const { return laws_[key]; }
  [[nodiscard]] double value(std::size_t key, double score) const;

  /// Returns a district's values, under the first strategy and at the grid's first point.
  [[nodiscard]] std::vector<double> values(std::size_t district, const NormalScores& scores) const;

 private:
  const Scenario& scenario_;
  Points points_;
  std::vector<Distribution> laws_;
};

/// The days in each further month without a case, and the most such months that are looked at.
inline constexpr int quiet_month_days = 30;
inline constexpr int most_quiet_months = 36;

struct InferenceProblem {
  /// It has a [fit] and no [uncertainty], and it runs on to the last of the quiet months.
  Scenario scenario;
  /// By district. The real ones are followed by a count of 0 for each series and quiet month.
  std::vector<std::vector<Observation>> observations;
  std::vector<std::uint64_t> real;  ///< how many of them are

  // These are of one run, and the same on every machine.
  double nanoseconds = 0;
  double setup_nanoseconds = 0;
  double bytes = 0;

  [[nodiscard]] std::size_t districts() const { return observations.size(); }
  [[nodiscard]] std::span<const Observation> data(std::size_t district) const {
    return std::span(observations[district]).first(real[district]);
  }
  [[nodiscard]] std::uint64_t seed(std::size_t district) const;
  [[nodiscard]] std::string name(std::size_t district) const;

  /// Returns whether runs differ at all, so that a filter needs more than one.
  [[nodiscard]] bool has_chance() const;
  /// Returns whether the chance of being free means anything.
  [[nodiscard]] bool tells_freedom() const;
};

/// Reads the observations and checks the priors. Any warnings are in the remarks of the problem's
/// scenario. Throws InputError if it cannot be fitted.
InferenceProblem pose_inference(const Scenario& scenario);

/// Gives each fitted key that has no value the median of its prior, so that the scenario can be
/// checked as a study.
Scenario with_prior_medians(Scenario scenario);

/// Writes all of the problem but its results revision. The bytes name its journal.
void write_inference_problem(ByteWriter& out, const InferenceProblem& problem);

class InferenceJob final : public Job {
 public:
  static constexpr std::string_view name = "bayesian fit";

  explicit InferenceJob(InferenceProblem problem) : problem_(std::move(problem)) {}
  explicit InferenceJob(ByteReader& in);

  [[nodiscard]] const InferenceProblem& problem() const { return problem_; }

  [[nodiscard]] std::string_view method() const override { return name; }
  void write(ByteWriter& out) const override;
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override;

 private:
  InferenceProblem problem_;
};

}  // namespace fadeout
