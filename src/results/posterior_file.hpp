// What a Bayesian fit finds, and its data sets. docs/reference/bayesian-fit.md describes them.
#pragma once

#include "results/sink.hpp"
#include "results/source.hpp"
#include "results/table.hpp"
#include "scenario/posterior.hpp"

namespace fadeout {

/// A tidy table, which a file keeps as one data set for each column.
class StoredTable {
 public:
  struct Field {
    const char* name;
    const char* meaning;
    bool is_text = false;
  };

  /// `dimension` also goes in front of the names of the data sets.
  StoredTable(std::string dimension, std::vector<Field> own)
      : fields(std::move(own)), dimension_(std::move(dimension)) {}

  std::vector<Field> fields;
  std::vector<std::vector<Cell>> rows;

  [[nodiscard]] const Cell& at(std::size_t row, std::string_view field) const;
  [[nodiscard]] double number(std::size_t row, std::string_view field) const {
    return std::get<double>(at(row, field));
  }
  [[nodiscard]] const std::string& text(std::size_t row, std::string_view field) const {
    return std::get<std::string>(at(row, field));
  }

  void write(ResultSink& sink) const;
  void read(const ResultSource& file);

 private:
  std::string dimension_;
};

/// The fields that say which observation a row is of.
std::vector<StoredTable::Field> with_observation_fields(std::vector<StoredTable::Field> more);

struct FittedPosterior {
  explicit FittedPosterior(Scenario own);

  /// This is the forecast. It has the posterior's medians, and has adopted it.
  Scenario scenario;
  StoredTable estimates, fits, observations, quiet_months, transmission, priors;
  std::vector<std::string> notes;

  [[nodiscard]] const Posterior& posterior() const { return *scenario.uncertainty.posterior; }
};

bool is_posterior(const ResultSource& file);

/// Writes all but the attributes that describe() adds.
void write_posterior(ResultSink& sink, const FittedPosterior& fitted);
FittedPosterior read_posterior(const ResultSource& file);

}  // namespace fadeout
