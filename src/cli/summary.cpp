#include "analysis/advice.hpp"
#include "analysis/answer.hpp"
#include "analysis/several_files.hpp"
#include "analysis/solution_tables.hpp"
#include "analysis/stored_files.hpp"
#include "cli/commands.hpp"

namespace fadeout {
namespace {

int summary(const Arguments& arguments) {
  const Format format = arguments.format();
  const StoredFiles files(arguments.operands());
  const bool are_several = arguments.operands().size() > 1;
  if (format != Format::table && are_several && !files.solved.empty()) {
    throw InputError(
        "CSV and JSON take a file from `fadeout solve` only by itself, since its table has other "
        "columns");
  }
  for (const std::string& text : files.warnings) tell("warning: " + text);
  const auto printer = Printer::make(format);
  const TableOptions options{.differences = true, .for_people = format == Format::table};
  std::vector<std::string> notes;
  const auto add_notes = [&](const ResultSource& file, const std::vector<std::string>& advice) {
    for (const std::string& text : advice)
      notes.push_back(are_several ? fmt::format("{}: {}", file.path(), text) : text);
  };
  if (files.studies.size() == 1) write_answer(*printer, *files.studies[0], options);
  if (files.studies.size() > 1) {
    const SeveralFiles several(files.studies);
    several.write(*printer, options);
    notes = several.notes();
  }
  for (const StoredStudy* study : files.studies) add_notes(study->file, advice_on(*study));
  for (const auto& solved : files.solved) {
    write_solutions_table(*printer, solved.study);
    add_notes(*solved.file, advice_on(solved.study));
  }
  printer->finish(notes);
  return success;
}

}  // namespace

Command summary_command() {
  return {
      "summary",
      "FILE.h5...",
      "Print the answer at each point, compare strategies or files, and rank the uncertain keys.",
      "Each point comes with its paired difference from the first strategy, or from the first "
      "point.\n"
      "Several files are compared with the first of them.",
      "fadeout summary kankiya.h5",
      {format_option},
      summary};
}

}  // namespace fadeout
