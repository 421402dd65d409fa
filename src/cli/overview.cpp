#include "cli/overview.hpp"

#include "analysis/advice.hpp"
#include "analysis/answer.hpp"
#include "analysis/solution_tables.hpp"

namespace fadeout {

void print_overview(const StoredStudy& study, Format format) {
  const auto printer = Printer::make(format);
  if (format == Format::table) return printer->finish(write_short_answer(*printer, study));
  write_answer(*printer, study, {});
  printer->finish(advice_on(study));
}

void print_solutions(const SolvedStudy& study, Format format) {
  const auto printer = Printer::make(format);
  write_solutions_table(*printer, study);
  printer->finish(advice_on(study));
}

}  // namespace fadeout
