// Solves a scenario's [solve] at each of its points, on the executor.
#pragma once

#include "methods/solve/problem.hpp"
#include "parallel/executor.hpp"
#include "results/solution.hpp"

namespace fadeout {

class SolveJob final : public Job {
 public:
  static constexpr std::string_view name = "solve";

  explicit SolveJob(Scenario scenario) : problem_(std::move(scenario)) {}
  explicit SolveJob(ByteReader& in);

  [[nodiscard]] const SolveProblem& problem() const { return problem_; }
  [[nodiscard]] std::string_view method() const override { return name; }
  void write(ByteWriter& out) const override;
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override;

 private:
  SolveProblem problem_;
};

/// Returns a solution for each point, or nothing if the executor was stopped. `costs` come from the
/// preflight of the study at its bounds. Shards take the points in turn.
std::optional<std::vector<Solution>> solve(const SolveJob& job, std::span<const Cost> costs,
                                           Shard shard, Executor& executor, Journal* journal);

}  // namespace fadeout
