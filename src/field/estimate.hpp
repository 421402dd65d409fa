// Epidemiological quantities from field measurements, row by row (Najera 1974).
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "scenario/remarks.hpp"
#include "scenario/tables/table_choices.hpp"

namespace fadeout {

struct EstimateRequest {
  std::filesystem::path table;
  std::vector<std::string> constants;  ///< NAME=VALUE or SPECIES.NAME=VALUE, for empty cells
  TableChoices choices;
  std::vector<std::string> ignored;  ///< columns that are neither measurements nor labels
  bool sum_species = false;          ///< one row per place and time, with its capacity
  bool zero_missing_months = false;
};

struct FieldTable {
  struct Row {
    std::vector<std::string> labels;
    std::vector<double> figures;  ///< NaN where the row does not allow one
  };

  std::vector<std::string> label_names;  ///< the table's columns that are not measurements
  std::vector<std::string> figure_names;
  std::vector<Row> rows;
  std::vector<std::string> notes;
  std::vector<std::string> impossible;  ///< one message per row that was left without figures
};

FieldTable estimate(const EstimateRequest& request, Remarks& remarks);

}  // namespace fadeout
