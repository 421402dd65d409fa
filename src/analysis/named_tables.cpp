#include "analysis/named_tables.hpp"

#include <algorithm>
#include <array>

#include "analysis/answer_in_words.hpp"
#include "analysis/calibration.hpp"
#include "analysis/places.hpp"
#include "analysis/posterior_tables.hpp"
#include "analysis/solution_tables.hpp"
#include "analysis/tables.hpp"
#include "analysis/worth_knowing.hpp"

namespace fadeout {

namespace {

void write_totals(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  require_burden(study);
  BurdenTotals(study).write(out, study, options);
}

void write_all_information(TableWriter& out, const StoredStudy& study,
                           const TableOptions& options) {
  write_information(out, study, options.shape);
}

}  // namespace

void write_named_table(TableWriter& out, const StoredFiles& files, const std::string& name) {
  if (!files.fitted.empty()) return write_posterior_table(out, files.fitted[0].posterior, name);
  constexpr std::array writers{
      write_points, write_series,       write_replicates,     write_samples, write_sensitivity,
      write_places, write_place_series, write_calibration,    write_burden,  write_years,
      write_costs,  write_totals,       write_all_information};
  const auto table =
      static_cast<std::size_t>(std::ranges::find(table_names, name) - table_names.begin());
  if (table == table_names.size())
    throw InputError(fmt::format("unknown table '{}'; {}", name, suggest(name, table_names)));
  if (name == "answer") {
    return (files.studies.empty() ? solution_in_words(files.solved[0].study)
                                  : Answer(*files.studies[0]).sentences)
        .write(out, Shape::alone);
  }
  if (!files.studies.empty())
    return writers[table](out, *files.studies[0], {.shape = Shape::alone});
  if (table > 0)
    reject(
        {files.solved[0].file->path()},
        "this file is from `fadeout solve`, and has only the tables answer, points and scenario");
  write_solutions_table(out, files.solved[0].study, Shape::alone);
}

}  // namespace fadeout
