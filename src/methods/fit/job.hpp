// A fit as a job for the executor.
#pragma once

#include "methods/fit/problem.hpp"
#include "parallel/job.hpp"

namespace fadeout {

/// Writes all of a fit but its results revision. The bytes name its journal, so a fit that a
/// release could pose must give the same bytes in every later one.
void write_fit_problem(ByteWriter& out, const FitProblem& problem);

class FitJob final : public Job {
 public:
  static constexpr std::string_view name = "fit";

  explicit FitJob(FitProblem problem) : problem_(std::move(problem)) {}
  explicit FitJob(ByteReader& in);

  [[nodiscard]] const FitProblem& problem() const { return problem_; }

  [[nodiscard]] std::string_view method() const override { return name; }
  void write(ByteWriter& out) const override;
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override;

 private:
  FitProblem problem_;
};

}  // namespace fadeout
