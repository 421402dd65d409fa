// The pieces of `fadeout solve` that run in parallel, on any thread of any rank.
#pragma once

#include "methods/ensemble/setting_maker.hpp"
#include "methods/solve/problem.hpp"
#include "parallel/typed_tasks.hpp"
#include "results/solution.hpp"
#include "simulation/packer.hpp"

namespace fadeout::solving {

/// What one thread needs to run the model.
struct Context {
  Context(const SolveProblem& own, const StopSource& source)
      : problem(own),
        stop(source),
        settings(own.at_bounds, source),
        system(own.at_bounds.make_system()),
        packer(own.at_bounds.is_splitting() ? nullptr : system->packer()),
        outcomes(own.at_bounds.outputs) {}

  const SolveProblem& problem;
  const StopSource& stop;
  SettingMaker settings;
  std::unique_ptr<System> system;
  std::unique_ptr<Packer> packer;
  OutcomeTable outcomes;
};

/// Runs some replicates of some samples at one value.
struct Piece {
  std::size_t point;
  double value;
  Range samples;
  Range replicates;

  /// Returns the sums for each sample.
  [[nodiscard]] std::vector<Sums> run(Context& context) const;

  /// Returns the outcome of each run at a point of `at_bounds`, or what a gain is a fall in.
  [[nodiscard]] std::vector<double> simulate(Context& context, std::size_t at) const;
};

/// Does one point's whole search.
struct WholeSearch {
  std::size_t point;
  Cost cost;

  [[nodiscard]] Solution run(Context& context) const;
};

using SolveWorker = TypedWorker<Context, Piece, WholeSearch>;
using RunPieces = std::function<std::vector<std::vector<Sums>>(const std::vector<Piece>&)>;

/// Searches at one point. The pieces follow from the cost alone, so the answer does not depend on
/// where they run.
Solution search_at(const SolveProblem& problem, std::size_t point, const Cost& cost,
                   const RunPieces& run_pieces);

}  // namespace fadeout::solving
