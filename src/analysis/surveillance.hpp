// What a programme sees of a run through its reported cases, beside what is true.
#pragma once

#include "analysis/choices.hpp"
#include "analysis/table_builder.hpp"

namespace fadeout {

/// Returns whether a study tests people, responds to reported cases or says how many are reported,
/// or else has reported cases and asks about elimination.
bool shows_surveillance(const StoredStudy& study);

/// Writes the table "surveillance".
void write_surveillance(TableWriter& out, const StoredStudy& study, const TableOptions& options);

/// Says how often elimination would be declared with the best choice, and how often wrongly.
std::vector<std::string> declaration_in_words(const StoredStudy& study, const Choices& choices);

}  // namespace fadeout
