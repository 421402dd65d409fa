#include "analysis/stored_files.hpp"

#include <algorithm>

#include "results/catalogue.hpp"
#include "results/hdf5/reader.hpp"
#include "scenario/load.hpp"

namespace fadeout {
namespace {

/// Returns a scenario's text without what leaves its solution alone, such as the solved key itself.
std::string question_of(Scenario scenario, const std::string& solved_key) {
  scenario.title.clear();
  scenario.replicates = scenario.seed = 0;
  scenario.estimator = {};
  scenario.output = {.elimination_days = scenario.output.days_for_elimination()};
  const auto slot = static_cast<std::size_t>(
      std::ranges::find(scenario.slots, solved_key, &Slot::key) - scenario.slots.begin());
  if (slot < scenario.slots.size()) scenario.values[slot] = unset;
  std::erase_if(scenario.grid, [&](const Axis& axis) { return axis.slot == slot; });
  return resolved_text(scenario);
}

StoredFiles::Sources opened(std::span<const std::string> paths) {
  StoredFiles::Sources files;
  for (const std::string& path : paths) files.push_back(Hdf5Reader::open_whole(path));
  return files;
}

}  // namespace

StoredFiles::StoredFiles(std::span<const std::string> paths) : StoredFiles(opened(paths)) {}

StoredFiles::StoredFiles(const Sources& files) {
  for (const std::shared_ptr<const ResultSource>& file : files) {
    for (const std::string& text : stored_lines(*file, "warnings"))
      warnings.push_back(files.size() > 1 ? fmt::format("{}: {}", file->path(), text) : text);
    if (is_solution(*file)) {
      solved.push_back({file, read_solutions(*file)});
    } else if (is_posterior(*file)) {
      fitted.push_back({file, read_posterior(*file)});
    } else {
      studies.push_back(&owned_.emplace_back(file));
    }
  }
  for (Solved& one : solved) {
    const Scenario& own = one.study.scenario;
    const std::string& key = own.slots[own.solve.value().slot].key;
    const std::string question = question_of(own, key);
    one.is_of_a_study = std::ranges::any_of(studies, [&](const StoredStudy* study) {
      return question_of(scenario_in(study->file), key) == question;
    });
    if (one.is_of_a_study || studies.empty()) continue;
    warnings.push_back(fmt::format(
        "{} was solved for another scenario than {}, so its value may not hold there; `fadeout "
        "export FILE scenario` shows each",
        one.file->path(), studies.size() == 1 ? studies[0]->file.path() : "any of the studies"));
  }
}

}  // namespace fadeout
