#include "cli/overview.hpp"

#include "analysis/answer.hpp"
#include "analysis/answer_in_words.hpp"
#include "analysis/solution_tables.hpp"

namespace fadeout {

void print_overview(const StoredStudy& study, Format format) {
  const auto printer = Printer::make(format);
  if (format == Format::table) return printer->finish(write_short_answer(*printer, study));
  const std::vector<std::string> notes = write_answer(*printer, study, {});
  if (format == Format::json) Answer(study).sentences.write(*printer);
  printer->finish(notes);
}

void print_solutions(const SolvedStudy& study, Format format) {
  const auto printer = Printer::make(format);
  write_solutions_table(*printer, study);
  if (format == Format::json) solution_in_words(study).write(*printer);
  printer->finish(advice_on(study));
}

}  // namespace fadeout
