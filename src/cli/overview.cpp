#include "cli/overview.hpp"

#include "analysis/advice.hpp"
#include "analysis/answer.hpp"
#include "analysis/solution_tables.hpp"

namespace fadeout {

void print_overview(const StoredStudy& study, Format format) {
  TableOptions options;
  if (format == Format::table)
    options = {.max_points = 60, .max_ranked_points = 3, .max_outcomes = 1, .for_people = true};
  std::vector<std::string> notes = advice_on(study);
  if (study.points > options.max_points) {
    notes.insert(notes.begin(),
                 fmt::format("These are the first {} of {} points; `fadeout summary` prints all.",
                             options.max_points, study.points));
  }
  const auto printer = Printer::make(format);
  write_answer(*printer, study, options);
  printer->finish(notes);
}

void print_solutions(const SolvedStudy& study, Format format) {
  const auto printer = Printer::make(format);
  write_solutions_table(*printer, study);
  printer->finish(advice_on(study));
}

}  // namespace fadeout
