#include "cli/overview.hpp"

#include "analysis/advice.hpp"
#include "analysis/tables.hpp"

namespace fadeout {

void print_overview(const StoredStudy& study, Format format) {
  TableOptions options;
  if (format == Format::table) options = {.max_points = 60, .max_outcomes = 1, .for_people = true};
  std::vector<std::string> notes = advice_on(study);
  if (study.points > options.max_points) {
    notes.insert(notes.begin(),
                 fmt::format("These are the first {} of {} points; `fadeout summary` prints all.",
                             options.max_points, study.points));
  }
  const auto printer = Printer::make(format);
  write_points(*printer, study, options);
  if (options.for_people) options.max_points = 3;
  if (study.samples > 1) write_sensitivity(*printer, study, options);
  printer->finish(notes);
}

}  // namespace fadeout
