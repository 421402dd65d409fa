#include "analysis/advice.hpp"
#include "analysis/answer.hpp"
#include "analysis/answer_in_words.hpp"
#include "analysis/posterior_tables.hpp"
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
  if (format != Format::table && are_several &&
      files.studies.size() < arguments.operands().size()) {
    throw InputError(fmt::format(
        "CSV and JSON take a file from `fadeout {}` only by itself, since its table has other "
        "columns",
        files.solved.empty() ? "fit" : "solve"));
  }
  for (const std::string& text : files.warnings) tell("warning: " + text);
  const auto printer = Printer::make(format);
  const TableOptions options{.differences = true, .for_people = format == Format::table};
  std::vector<std::string> notes;
  const auto add_notes = [&](const ResultSource& file, const std::vector<std::string>& advice) {
    for (const std::string& text : advice)
      notes.push_back(are_several ? fmt::format("{}: {}", file.path(), text) : text);
  };
  const bool is_short = options.for_people && !arguments.has("all");
  if (files.studies.size() == 1 && is_short) {
    add_notes(files.studies[0]->file, write_short_answer(*printer, *files.studies[0]));
  } else if (files.studies.size() == 1) {
    add_notes(files.studies[0]->file, write_answer(*printer, *files.studies[0], options));
    if (format == Format::json) Answer(*files.studies[0]).sentences.write(*printer);
  } else if (files.studies.size() > 1) {
    const SeveralFiles several(files.studies);
    const Sentences sentences = several.sentences();
    printer->say(sentences.opening());
    several.write(*printer, options);
    if (format == Format::json) sentences.write(*printer);
    if (options.for_people) notes = sentences.detail;
    std::ranges::move(several.notes(), std::back_inserter(notes));
    for (const StoredStudy* study : files.studies)
      add_notes(study->file, options.for_people ? advice_on_answer(*study) : advice_on(*study));
  }
  for (const auto& solved : files.solved) {
    write_solutions_table(*printer, solved.study);
    if (format == Format::json) solution_in_words(solved.study).write(*printer);
    add_notes(*solved.file, advice_on(solved.study));
  }
  for (const auto& [file, posterior] : files.fitted) {
    write_posterior_tables(*printer, posterior, is_short);
    add_notes(*file, posterior.notes);
  }
  printer->finish(notes);
  return success;
}

}  // namespace

Command summary_command() {
  return {
      "summary",
      "FILE.h5...",
      "Print a study's answer, and the uncertain keys that matter most.",
      "A point is one combination of the scenario's strategies, grid values and rows of [points].\n"
      "Several files are compared with the first of them. CSV and JSON have every point.",
      "fadeout summary kankiya.h5",
      {{"all", nullptr,
        "for one file, add every point, its difference from the first, and every ranking"},
       format_option},
      summary};
}

}  // namespace fadeout
