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

/// Runs some replicates of some samples, at one value or at several that share their pasts.
struct Piece {
  std::size_t point;
  std::vector<double> values;
  Range samples;
  Range replicates;
  std::uint64_t futures = 1;
  SharedPast past{};  ///< Its share is 0 if every run is simulated whole.

  /// Returns the sums for each value, and within that for each sample.
  [[nodiscard]] std::vector<Sums> run(Context& context) const;

  /// Returns the whole runs that one replicate is worth in time.
  [[nodiscard]] double runs_in_replicate() const {
    return past.share + (1 - past.share) * static_cast<double>(values.size() * futures);
  }

  static auto fields(auto& self) {
    return std::tie(self.point, self.values, self.samples, self.replicates, self.futures,
                    self.past.end, self.past.share);
  }
};

/// A Piece in the form by which the journals of results revision 3 name it.
struct PieceOfRevision3 {
  std::size_t point;
  double value;
  Range samples;
  Range replicates;

  [[nodiscard]] std::vector<Sums> run(Context& context) const {
    return Piece{point, {value}, samples, replicates}.run(context);
  }
};

/// Does one point's whole search.
struct WholeSearch {
  std::size_t point;
  Cost cost;

  [[nodiscard]] Solution run(Context& context) const;
};

using SolveWorker = TypedWorker<Context, PieceOfRevision3, WholeSearch, Piece>;
using RunPieces = std::function<std::vector<std::vector<Sums>>(const std::vector<Piece>&)>;

/// Searches at one point. The pieces follow from the cost alone, so the answer does not depend on
/// where they run.
Solution search_at(const SolveProblem& problem, std::size_t point, const Cost& cost,
                   const RunPieces& run_pieces);

}  // namespace fadeout::solving
