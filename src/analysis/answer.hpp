// The tables with which `run`, `merge` and `summary` answer a study's question.
#pragma once

#include "analysis/headline.hpp"
#include "analysis/tables.hpp"

namespace fadeout {

/// For people it writes the answer in words, and then a few narrow tables. For programs it writes
/// the table of points. Totals over [points] and the sensitivity indices follow. Returns the notes
/// that go with these.
std::vector<std::string> write_answer(TableWriter& out, const StoredStudy& study,
                                      const TableOptions& options);

/// Writes what most readers need: the answer in words, its table, the strategies' costs and the few
/// uncertain keys that matter most. Returns the notes that go with these.
std::vector<std::string> write_short_answer(TableWriter& out, const StoredStudy& study);

/// Writes the first of the tables for people, with the given headline.
void write_headline_table(TableWriter& out, const StoredStudy& study, const Headline& headline,
                          const TableOptions& options);

/// Returns the line that says what the headline is, or nothing if it is plainly fade-out or
/// prevalence.
std::string headline_title(const Headline& headline);

}  // namespace fadeout
