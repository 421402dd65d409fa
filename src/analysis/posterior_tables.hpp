// A posterior, and observations that were tracked, as tables and in words.
#pragma once

#include "analysis/sentences.hpp"
#include "results/posterior_file.hpp"

namespace fadeout {

Sentences posterior_in_words(const FittedPosterior& fitted);

/// Writes the estimates first. For people it leaves out what only a report can show well.
void write_posterior_tables(TableWriter& out, const FittedPosterior& fitted, bool for_people);

/// Writes a row for each of the first draws, or with districts for each district and draw.
void write_posterior_draws(TableWriter& out, const FittedPosterior& fitted, std::size_t most,
                           Shape shape = Shape::rows);

/// The tables of a posterior that `fadeout export` knows.
inline const std::vector<std::string> posterior_table_names{
    "estimates", "fits", "observations", "quiet_months", "transmission", "draws", "answer"};

void write_posterior_table(TableWriter& out, const FittedPosterior& fitted,
                           const std::string& name);

void write_report_data(TableWriter& out, const FittedPosterior& fitted, const std::string& path);

/// Writes a row for each observation, after a sentence on the first that is off course.
void write_tracking(TableWriter& out, const StoredTable& tracked, const Scenario& scenario);

}  // namespace fadeout
