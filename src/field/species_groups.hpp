// Finds the rows of a table that are the species of one place and time.
#pragma once

#include "field/measurement_table.hpp"

namespace fadeout {

struct SpeciesGroup {
  std::vector<std::size_t> rows;     ///< in the order of the table
  std::vector<std::size_t> species;  ///< the same, without any row that is a total of the others
};

/// Groups the rows that differ only in species, in the order of the table. It warns of totals, and
/// of labels that keep species apart.
std::vector<SpeciesGroup> species_groups(const MeasurementTable& table);

}  // namespace fadeout
