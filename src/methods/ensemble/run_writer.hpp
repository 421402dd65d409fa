// Writes the data sets of a result that have a value for each run.
#pragma once

#include "methods/ensemble/holdings.hpp"
#include "results/catalogue.hpp"

namespace fadeout {

/// The runs of each of Experiment::paired_outcomes(), by sample and then by replicate.
using PairedRuns = std::vector<std::vector<double>>;

class RunWriter {
 public:
  RunWriter(const Experiment& experiment, const Catalogue& catalogue, ResultSink& sink,
            const StopSource& stop)
      : experiment_(experiment),
        catalogue_(catalogue),
        sink_(sink),
        stop_(stop),
        table_(experiment.outputs) {}

  /// Writes those of a record's runs that have not been written.
  void add(std::size_t point, const Named& runs);

  /// Marks the replicates that a point did not need, and returns the others.
  PairedRuns close(std::size_t point, std::uint64_t replicates);

 private:
  struct Open {
    Cover written;
    PairedRuns paired;  // with room for the most replicates that any point has
  };

  /// Writes some of the table's rows, as the elements from `at`.
  void write_rows(std::uint64_t at, Range rows);
  void fill_with_not_run(std::size_t rows);

  const Experiment& experiment_;
  const Catalogue& catalogue_;
  ResultSink& sink_;
  const StopSource& stop_;
  std::map<std::size_t, Open> open_;  // by point

  Bytes buffer_;
  OutcomeTable table_;
  std::vector<double> estimates_;  // They take the table's place under splitting.
  std::vector<std::int32_t> flags_;
  std::vector<float> days_;
};

}  // namespace fadeout
