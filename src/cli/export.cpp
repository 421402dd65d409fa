#include <algorithm>

#include "analysis/named_tables.hpp"
#include "analysis/posterior_tables.hpp"
#include "cli/commands.hpp"
#include "cli/text_file.hpp"

namespace fadeout {
namespace {

int export_table(const Arguments& arguments) {
  std::vector<std::string> names = table_names;
  names.insert(names.end(), posterior_table_names.begin(), posterior_table_names.end() - 1);
  names.emplace_back("scenario");
  const std::string& name = arguments.operands()[1];
  if (std::ranges::count(names, name) == 0)
    throw InputError(fmt::format("unknown table '{}'; {}", name, suggest(name, names)));
  const std::optional<std::string> output = arguments.text("output");
  const bool is_binary = arguments.text("format") == "binary";
  const Format format =
      is_binary
          ? Format::csv
          : arguments.format(output && output->ends_with(".json") ? Format::json : Format::csv);
  const StoredFiles files(std::span(arguments.operands()).first(1));
  const ResultSource& file = !files.studies.empty() ? files.studies[0]->file
                             : files.solved.empty() ? *files.fitted[0].file
                                                    : *files.solved[0].file;

  const auto write = [&](std::FILE* out) {
    if (name == names.back()) return put(file.attribute("scenario"), out);
    const auto printer = is_binary ? make_column_printer(out) : Printer::make(format, out);
    write_named_table(*printer, files, name);
    printer->finish();
  };
  if (output) {
    write_text_file(*output, write);
  } else {
    write(stdout);
  }
  return success;
}

}  // namespace

Command export_command() {
  return {"export",
          "FILE.h5 TABLE",
          "Write a tidy table from a result file, or the scenario that reproduces it.",
          "TABLE is points, series, replicates, samples, sensitivity, places, place_series,\n"
          "calibration, burden, years, costs, burden_totals, information, answer or scenario. A\n"
          "posterior has estimates, fits, observations, quiet_months, transmission, draws, answer\n"
          "and scenario.",
          "fadeout export kankiya.h5 series > series.csv",
          {{"output,o", "FILE", "write here instead of to standard output"},
           {"format", "FORMAT", "csv (the default), json, table, or binary for the R package"}},
          export_table};
}

}  // namespace fadeout
