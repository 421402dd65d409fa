#include "methods/solve/solve.hpp"

#include <algorithm>

#include "methods/scenario_bytes.hpp"
#include "methods/solve/tasks.hpp"

namespace fadeout {
namespace {

using solving::SolveWorker;
using solving::WholeSearch;

/// Returns whether each point should be one task. That suits many short searches; otherwise all
/// threads work on one point at a time.
bool suits_whole_searches(std::span<const WholeSearch> searches, std::size_t samples) {
  constexpr double typical_runs = 10'000;
  constexpr double typical_values = 25;
  constexpr double longest_nanoseconds = 20e9;
  const auto count = static_cast<double>(samples);
  return searches.size() >= 8 && std::ranges::all_of(searches, [&](const WholeSearch& one) {
           return typical_values * count * (one.cost.setup + 4 * one.cost.run) +
                      typical_runs * one.cost.run <
                  longest_nanoseconds;
         });
}

std::vector<solving::PieceOfRevision3> as_in_revision_3(std::span<const solving::Piece> pieces) {
  std::vector<solving::PieceOfRevision3> earlier;
  earlier.reserve(pieces.size());
  for (const solving::Piece& one : pieces)
    earlier.push_back({one.point, one.values[0], one.samples, one.replicates});
  return earlier;
}

}  // namespace

SolveJob::SolveJob(ByteReader& in) : problem_(read_scenario(in)) {
  problem_.at_bounds.factors.read(in);
}

void SolveJob::write(ByteWriter& out) const {
  write_revision(out, problem_.scenario);
  write_scenario(out, problem_.scenario);
  // The preflight has calibrated every setting, so no other rank needs to.
  problem_.at_bounds.factors.write(out);
}

std::unique_ptr<Worker> SolveJob::make_worker(const StopSource& stop) const {
  return std::make_unique<SolveWorker>(problem_, stop);
}

std::optional<std::vector<Solution>> solve(const SolveJob& job, std::span<const Cost> costs,
                                           Shard shard, Executor& executor, Journal* journal) {
  const SolveProblem& problem = job.problem();
  std::vector<Solution> solutions(problem.points());
  std::vector<WholeSearch> searches;
  for (std::size_t point = 0, turn = 0; point < solutions.size(); ++point) {
    const auto& [low, high] = std::tie(costs[2 * point], costs[2 * point + 1]);
    if (problem.is_fixed(point)) {
      solutions[point].status = SolveStatus::fixed;
    } else if (shard.count == 0 || turn++ % shard.count == shard.index) {
      searches.push_back({point, {std::max(low.run, high.run), std::max(low.setup, high.setup)}});
    }
  }
  const auto method = [&](Stages& stages) {
    if (suits_whole_searches(searches, problem.at_bounds.design.samples())) {
      std::vector<Solution> found = SolveWorker::map(stages, searches, 1);
      for (std::size_t i = 0; i < found.size(); ++i)
        solutions[searches[i].point] = std::move(found[i]);
      return;
    }
    for (double done = 0; const auto& [point, cost] : searches) {
      // The number of steps is not known in advance, so each counts as a share of what is left.
      double left = 1;
      solutions[point] =
          solving::search_at(problem, point, cost, [&](const std::vector<solving::Piece>& pieces) {
            left *= 0.85;
            const double share = (done + 1 - left) / static_cast<double>(searches.size());
            return problem.scenario.revision < futures_revision
                       ? SolveWorker::map(stages, as_in_revision_3(pieces), share)
                       : SolveWorker::map(stages, pieces, share);
          });
      ++done;
    }
  };
  if (!Stages::run(executor, job, journal, method)) return std::nullopt;
  return solutions;
}

}  // namespace fadeout
