#include "analysis/several_files.hpp"

#include <algorithm>
#include <map>

#include "analysis/answer.hpp"
#include "analysis/comparison.hpp"
#include "analysis/strategies.hpp"

namespace fadeout {
namespace {

/// Stacks tables whose columns differ. A table's cells are missing in the columns that it lacks.
class StackedTables final : public TableWriter {
 public:
  void begin(TableHead head) override {
    own_ = std::move(head.columns);
    auto after = columns_.begin();
    for (const Column& column : own_) {
      auto known = std::ranges::find(columns_, column.name, &Column::name);
      if (known == columns_.end()) known = columns_.insert(after, column);
      after = known + 1;
    }
  }

  void row(std::span<const Cell> cells) override {
    std::map<std::string, Cell>& row = rows_.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row.emplace(own_[i].name, cells[i]);
  }

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  void set(std::size_t row, const std::string& column, Cell cell) {
    rows_[row][column] = std::move(cell);
  }

  /// Writes the table, with further columns of set() before and after the others.
  void write(TableWriter& out, TableHead head, std::span<const Column> last) const {
    head.columns.insert(head.columns.end(), columns_.begin(), columns_.end());
    head.columns.insert(head.columns.end(), last.begin(), last.end());
    out.begin(head);
    for (const std::map<std::string, Cell>& row : rows_) {
      std::vector<Cell> cells;
      cells.reserve(head.columns.size());
      for (const Column& column : head.columns)
        cells.push_back(row.contains(column.name) ? row.at(column.name) : unset);
      out.row(cells);
    }
  }

 private:
  std::vector<Column> columns_;
  std::vector<Column> own_;  // of the latest table
  std::vector<std::map<std::string, Cell>> rows_;
};

/// Returns what tells a point from the others of its study, in any order of the grid's keys.
std::map<std::string, Cell> identity_of(const PointLabels& labels, std::size_t point) {
  std::map<std::string, Cell> identity;
  for (std::size_t i = 0; i < labels.columns().size(); ++i) {
    if (labels.columns()[i].heading != "-")
      identity.emplace(labels.columns()[i].name, labels.cell(point, i));
  }
  return identity;
}

/// Lists the fixed keys that two scenarios share and give different values.
std::vector<std::string> changed_keys(const Scenario& before, const Scenario& after) {
  std::vector<std::string> changes;
  if (before.schema != after.schema)
    changes.push_back(
        fmt::format("the {} model instead of {}", after.schema->model, before.schema->model));
  const auto value_in = [](const Scenario& scenario, std::size_t slot) {
    const double value = is_set(scenario.values[slot]) ? scenario.values[slot]
                                                       : scenario.slots[slot].parameter->fallback;
    return scenario.varied_by(slot).empty() ? is_set(value) ? number_text(value) : "none"
                                            : "varied";
  };
  for (std::size_t slot = 0; slot < after.slots.size(); ++slot) {
    const std::string& key = after.slots[slot].key;
    const auto earlier = static_cast<std::size_t>(std::ranges::find(before.slots, key, &Slot::key) -
                                                  before.slots.begin());
    if (earlier == before.slots.size() || value_in(before, earlier) == value_in(after, slot))
      continue;
    changes.push_back(fmt::format("{} = {} instead of {}", key, value_in(after, slot),
                                  value_in(before, earlier)));
  }
  return changes;
}

}  // namespace

SeveralFiles::SeveralFiles(std::span<const StoredStudy* const> studies) : studies_(studies) {
  const auto importing = std::ranges::find_if(
      studies, [](const StoredStudy* study) { return has_importation(*study); });
  const StoredStudy& leading = importing != studies.end() ? **importing : *studies[0];
  const std::string own = headline_of(leading).outcome;
  // Fade-out would flatter a study with importation, so prevalence comes before it there.
  const std::string_view next = importing != studies.end() ? quantities::final_prevalence.name
                                                           : quantities::fadeout_probability.name;
  for (const std::string_view outcome :
       {std::string_view(own), next, quantities::final_prevalence.name,
        quantities::fadeout_probability.name}) {
    if (!std::ranges::all_of(studies, [&](const StoredStudy* study) {
          return study->defined_outcome(outcome).has_value();
        }))
      continue;
    headline_ = headline_for(leading, outcome);
    return;
  }
}

std::vector<std::optional<std::size_t>> SeveralFiles::matches(const StoredStudy& study) const {
  const StoredStudy& first = *studies_[0];
  std::vector<std::optional<std::size_t>> found(study.points, 0);
  if (first.points == 1) return found;
  const PointLabels first_labels(first.scenario);
  const PointLabels labels(study.scenario);
  std::map<std::map<std::string, Cell>, std::size_t> known;
  for (std::size_t point = 0; point < first.points; ++point)
    known.emplace(identity_of(first_labels, point), point);
  for (std::size_t point = 0; point < study.points; ++point) {
    const auto match = known.find(identity_of(labels, point));
    found[point] = match == known.end() ? std::nullopt : std::optional(match->second);
  }
  return found;
}

void SeveralFiles::write(TableWriter& out, const TableOptions& options) const {
  std::vector<std::pair<std::string, std::string>> compared;
  if (headline_) compared.emplace_back(headline_->outcome, "difference");
  compared.emplace_back(quantities::new_cases.name, "more new cases");
  std::vector<Column> differences;
  for (const auto& [outcome, heading] : compared) {
    const std::string name = outcome + "_file_difference";
    differences.insert(differences.end(),
                       {{name, heading}, {name + "_low", "95% low"}, {name + "_high", "high"}});
  }

  StackedTables table;
  for (std::size_t file = 0; file < studies_.size(); ++file) {
    const StoredStudy& study = *studies_[file];
    const std::size_t first_row = table.rows();
    if (options.for_people) {
      write_headline_table(table, study, headline_.value_or(headline_of(study)),
                           {.max_points = options.max_points, .for_people = true});
    } else {
      write_points(table, study, options);
    }
    const std::size_t count = table.rows() - first_row;
    for (std::size_t point = 0; point < count; ++point)
      table.set(first_row + point, "file", study.file.path());
    const std::vector<std::optional<std::size_t>> match = matches(study);
    for (std::size_t i = 0; file > 0 && i < compared.size(); ++i) {
      const std::string& outcome = compared[i].first;
      if (!study.defined_outcome(outcome) || !studies_[0]->defined_outcome(outcome)) continue;
      Comparison comparison(*studies_[0], study, outcome);
      for (std::size_t point = 0; point < count; ++point) {
        const Interval own =
            match[point] ? comparison.difference(match[point].value(), point) : Interval{};
        for (std::size_t end = 0; const double value : {own.value, own.low, own.high})
          table.set(first_row + point, differences[3 * i + end++].name, value);
      }
    }
  }
  table.write(out, {"points", {"file"}, headline_ ? headline_title(*headline_) : ""}, differences);
}

std::vector<std::string> SeveralFiles::notes() const {
  const StoredStudy& first = *studies_[0];
  const std::string base = first.file.path();
  std::vector<std::string> notes{fmt::format(
      "Differences are from {}{}.",
      first.points > 1 ? "the point with the same names and grid values in " : "", base)};
  if (!headline_)
    notes.emplace_back("The files have no outcome in common, so they are only listed.");
  for (const StoredStudy* study : studies_.subspan(1)) {
    const std::string path = study->file.path();
    if (const auto changes = changed_keys(first.scenario, study->scenario); !changes.empty()) {
      notes.push_back(
          fmt::format("Among the keys that both have, {} has {}.", path, listed(changes, "and")));
    }
    if (const auto lone = std::ranges::count(matches(*study), std::optional<std::size_t>());
        lone > 0) {
      notes.push_back(
          fmt::format("{} of the {} points of {} have no match in {}, and so no difference.", lone,
                      study->points, path, base));
    }
    if (study->scenario.days != first.scenario.days) {
      notes.push_back(
          fmt::format("{} runs for {} days and {} for {}, so their outcomes are not alike.", path,
                      study->scenario.days, base, first.scenario.days));
    }
    if (study->scenario.output.days_for_elimination() !=
        first.scenario.output.days_for_elimination()) {
      notes.push_back(fmt::format(
          "{} and {} differ in elimination_days, so their chances of elimination are not alike.",
          path, base));
    }
    if (std::ranges::max(populations(*study)) != std::ranges::max(populations(first))) {
      notes.push_back(fmt::format(
          "{} and {} differ in population, and so does their number of cases.", path, base));
    }
  }
  return notes;
}

}  // namespace fadeout
