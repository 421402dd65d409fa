#include "analysis/report_documents.hpp"

#include "analysis/advice.hpp"
#include "analysis/posterior_tables.hpp"
#include "analysis/report_burden.hpp"
#include "analysis/report_data.hpp"
#include "analysis/solution_tables.hpp"

namespace fadeout {

void write_report_documents(const StoredFiles& files, const SurveysFor& surveys_for,
                            AllocationRequest plan, const TakeDocument& document) {
  std::vector<std::string> warnings = files.warnings;
  const bool asks_for_plan = plan.budget || !plan.outcome.empty() || !plan.rules.empty();
  if (asks_for_plan && files.studies.empty())
    throw InputError("a plan needs a file from `fadeout run`");
  plan.curve_steps = usual_curve_steps;
  for (const StoredStudy* study : files.studies) {
    const std::vector<Survey> surveys = surveys_for(*study, warnings);
    document(advice_on_answer(*study),
             [&](TableWriter& to) { write_report_data(to, *study, surveys); });
    if (!asks_for_plan && (study->layout.rows() == 1 || objection_to_allocating(*study))) continue;
    Remarks remarks;
    const Allocation allocation(*study, plan, remarks);
    std::ranges::copy(remarks.warnings, std::back_inserter(warnings));
    const PlanTables tables(allocation);
    document(tables.notes, [&](TableWriter& to) { write_report_plan(to, allocation, tables); });
  }
  for (const StoredFiles::Solved& one : files.solved) {
    document(advice_on(one.study),
             [&](TableWriter& to) { write_report_data(to, one.study, one.is_of_a_study); });
  }
  for (const StoredFiles::Fitted& one : files.fitted)
    document(one.posterior.notes,
             [&](TableWriter& to) { write_report_data(to, one.posterior, one.file->path()); });
  if (files.studies.size() > 1) {
    const SeveralFiles several(files.studies);
    document(several.notes(), [&](TableWriter& to) { write_report_data(to, several); });
  }
  document(warnings, [](TableWriter& to) {
    to.begin({"", {"kind"}, "", Shape::fields});
    to.row({std::string("warnings")});
  });
}

}  // namespace fadeout
