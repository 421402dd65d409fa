// What `fadeout solve` finds, and its data sets. docs/reference/result-file.md describes them.
#pragma once

#include "results/sink.hpp"
#include "results/source.hpp"
#include "scenario/scenario.hpp"
#include "stats/interval.hpp"

namespace fadeout {

/// Files store these codes, so new ones go at the end.
enum class SolveStatus : std::uint8_t {
  solved,
  few_replicates,  ///< The interval is wider than the tolerance, and more replicates would narrow
                   ///< it.
  few_samples,     ///< The same, but it needs more samples of the uncertain keys.
  not_monotone,    ///< The value is that of the first crossing from `min`, if there is one.
  out_of_reach,
  met_throughout,
  too_close,  ///< The outcome comes within Monte Carlo error of the target, and never passes it for
              ///< sure.
  fixed,      ///< The point's strategy sets the key.
  in_other_shard,
};

inline const std::vector<std::string> solve_status_names{
    "solved",          "needs more replicates", "needs more samples", "not monotone",
    "out of reach",    "met throughout",        "too close to call",  "fixed by the strategy",
    "in another shard"};

struct TriedValue {
  double value;
  Interval outcome;
  double runs;
};

struct Solution {
  Interval value;
  SolveStatus status = SolveStatus::in_other_shard;
  bool is_least = true;  ///< whether the target is met above the value, rather than below it
  std::vector<TriedValue> tried;  ///< by rising value

  static auto fields(auto& self) {
    return std::tie(self.value, self.status, self.is_least, self.tried);
  }

  [[nodiscard]] double runs() const;
};

/// The scenario has the [solve] table, and there is a solution for each of its points.
struct SolvedStudy {
  Scenario scenario;
  std::vector<Solution> solutions;
};

bool is_solution(const ResultSource& file);
void write_solutions(ResultSink& sink, const SolvedStudy& study);
SolvedStudy read_solutions(const ResultSource& file);

}  // namespace fadeout
