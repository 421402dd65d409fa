#include "field/estimate.hpp"

#include "cli/commands.hpp"
#include "cli/table_options.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Returns a label such as -5 as a number, so that the CSV printer does not guard it as a formula.
Cell label_cell(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  if (number && number_text(*number) == text) return *number;
  return text;
}

std::string heading_of(const std::string& name) {
  if (name.ends_with("_low")) return "95% low";
  return name.ends_with("_high") ? "high" : "";
}

int run_estimate(const Arguments& arguments) {
  const Format format = arguments.format();
  if (arguments.has("zero-missing-months") && !arguments.has("sum")) {
    throw InputError("--zero-missing-months needs --sum");
  }
  Remarks remarks = remarks_for(arguments);
  const FieldTable table = estimate(
      {arguments.operands()[0], arguments.texts("set"), table_choices(arguments),
       arguments.texts("ignore"), arguments.has("sum"), arguments.has("zero-missing-months")},
      remarks);
  TableHead head{"rows", {table.label_names.begin(), table.label_names.end()}};
  for (const std::string& name : table.figure_names)
    head.columns.emplace_back(name, heading_of(name));
  const auto printer = Printer::make(format);
  printer->begin(std::move(head));
  for (const FieldTable::Row& row : table.rows) {
    std::vector<Cell> cells;
    cells.reserve(row.labels.size() + row.figures.size());
    for (const std::string& label : row.labels) cells.push_back(label_cell(label));
    cells.insert(cells.end(), row.figures.begin(), row.figures.end());
    printer->row(cells);
  }
  printer->finish();
  tell_remarks(remarks);
  for (const std::string& note : table.notes) tell(note);
  for (const std::string& cause : table.impossible) tell("error: " + cause);
  return table.impossible.empty() ? success : bad_input;
}

}  // namespace

Command estimate_command() {
  return {
      "estimate",
      "TABLE.csv",
      "Turn field measurements into rates, capacities and reproduction rates.",
      "Each row gives what its columns allow:\n"
      "  inoculation_rate     from negative, converted and days\n"
      "  mosquito_survival    from parous and gonotrophic_days\n"
      "  stability_index      from survival and man_biting_habit (or human_blood_index, "
      "feeding_days)\n"
      "  vectorial_capacity   from those, extrinsic_days and man_biting_rate (or "
      "mosquito_density)\n"
      "  z0_from_inoculation  from the inoculation rate, stability, gametocyte_rate and "
      "recovery_rate\n"
      "  z0_from_sporozoites  from survival, extrinsic_days and sporozoite_rate\n"
      "  z0_from_biting       from capacity, recovery_rate and infective_fraction (1 if not "
      "given)\n"
      "Other columns are kept as labels. Capacity is summed over rows that differ in `species` "
      "alone.",
      "fadeout estimate field.csv --set man_biting_habit=0.4 --set extrinsic_days=12",
      {{"set", "NAME=VALUE",
        "a measurement for the rows that lack it; SPECIES.NAME for one species", true},
       column_option,
       where_option,
       sheet_option,
       {"ignore", "COLUMN", "leave out a label, so that it keeps no species apart", true},
       confirm_option,
       {"sum", nullptr, "print the summed capacity alone, as a table for [[series]]"},
       {"zero-missing-months", nullptr, "with --sum, give months without a row a capacity of 0"},
       format_option},
      run_estimate};
}

}  // namespace fadeout
