// All that the report reads besides the results themselves, as a list of documents of tables.
#pragma once

#include <functional>

#include "analysis/allocation/allocation.hpp"
#include "analysis/stored_files.hpp"
#include "results/table.hpp"
#include "scenario/tables/observations.hpp"

namespace fadeout {

/// Returns the surveys to draw on a study, and may add to the report's warnings.
using SurveysFor =
    std::function<std::vector<Survey>(const StoredStudy&, std::vector<std::string>& warnings)>;

/// Takes a document's notes, and the function that writes its tables.
using TakeDocument = std::function<void(const std::vector<std::string>& notes,
                                        const std::function<void(TableWriter&)>& write)>;

/// Gives one document for each file, one that compares them, and one of warnings. A study whose
/// money can be allocated is followed by a document of its plan.
void write_report_documents(const StoredFiles& files, const SurveysFor& surveys_for,
                            AllocationRequest plan, const TakeDocument& document);

}  // namespace fadeout
