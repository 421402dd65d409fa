#include <algorithm>

#include "analysis/places.hpp"
#include "analysis/solution_tables.hpp"
#include "analysis/stored_files.hpp"
#include "analysis/tables.hpp"
#include "cli/commands.hpp"
#include "cli/text_file.hpp"

namespace fadeout {
namespace {

using Print = void (*)(TableWriter&, const StoredStudy&, const TableOptions&);

int export_table(const Arguments& arguments) {
  const std::vector<std::string> names{"points",      "series", "replicates",   "samples",
                                       "sensitivity", "places", "place_series", "scenario"};
  const std::array<Print, 7> prints{write_points,      write_series,      write_replicates,
                                    write_samples,     write_sensitivity, write_places,
                                    write_place_series};
  const std::string& name = arguments.operands()[1];
  const auto table = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  if (table == names.size())
    throw InputError(fmt::format("unknown table '{}'; {}", name, suggest(name, names)));
  const std::optional<std::string> output = arguments.text("output");
  const Format format =
      arguments.format(output && output->ends_with(".json") ? Format::json : Format::csv);
  const StoredFiles files(std::span(arguments.operands()).first(1));
  const bool is_solved = files.studies.empty();
  const ResultSource& file = is_solved ? *files.solved[0].file : files.studies[0]->file;
  if (is_solved && table > 0 && table < prints.size()) {
    reject({file.path()},
           "this file is from `fadeout solve`, and has only the tables points and scenario");
  }

  const auto write = [&](std::FILE* out) {
    if (table == prints.size()) return put(file.attribute("scenario"), out);
    const auto printer = Printer::make(format, out);
    if (is_solved) {
      write_solutions_table(*printer, files.solved[0].study, Shape::alone);
    } else {
      prints[table](*printer, *files.studies[0], {.shape = Shape::alone});
    }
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
          "TABLE is points, series, replicates, samples, sensitivity, places, place_series or "
          "scenario.",
          "fadeout export kankiya.h5 series > series.csv",
          {{"output,o", "FILE", "write here instead of to standard output"},
           {"format", "FORMAT", "csv (the default), json or table"}},
          export_table};
}

}  // namespace fadeout
