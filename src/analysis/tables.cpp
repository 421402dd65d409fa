#include "analysis/tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "results/catalogue.hpp"
#include "results/cursor.hpp"

namespace fadeout {
namespace {

/// Where a row stands: its point, and up to two indices within that.
struct RowIndex {
  std::uint64_t point = 0;
  std::uint64_t outer = 0;
  std::uint64_t inner = 0;
};

using Index = std::function<std::uint64_t(const RowIndex&)>;

std::uint64_t by_point(const RowIndex& at) { return at.point; }
std::uint64_t by_outer(const RowIndex& at) { return at.outer; }

/// Columns as functions of a row's place. It starts with the point and the grid's keys.
class TableBuilder {
 public:
  TableBuilder(const StoredStudy& study, const TableOptions& options)
      : study_(study), options_(options) {
    add("point", [](const RowIndex& at) { return count_cell(at.point); });
    for (const std::string& key : study.grid_keys()) read(key, key, by_point);
  }

  void add(Column column, std::function<Cell(const RowIndex&)> cell) {
    columns_.push_back(std::move(column));
    cells_.push_back(std::move(cell));
  }

  /// A column from a data set, if the file has that.
  void read(Column column, const std::string& name, Index index) {
    if (!study_.file.has(name)) return;
    add(std::move(column), [cursor = Cursor(study_.file, name, 1 << 14), index = std::move(index)](
                               const RowIndex& at) mutable { return cursor[index(at)]; });
  }

  void read_interval(const std::string& name, const std::string& heading, const Index& index) {
    read({name, heading}, name, index);
    read({name + "_low", "95% low"}, name + "_low", index);
    read({name + "_high", "high"}, name + "_high", index);
  }

  void add_samples() {
    add("sample", [](const RowIndex& at) { return count_cell(at.outer); });
    for (const std::string& key : study_.uncertain_keys()) read(key, key, by_outer);
  }

  /// Calls rows(point, emit) for each point, where emit(outer, inner) prints a row.
  template <class Rows>
  void print(Printer& printer, std::string name, std::string title, Rows rows) {
    printer.begin({std::move(name), columns_, std::move(title), options_.shape});
    std::vector<Cell> row(cells_.size());
    for (std::uint64_t point = 0; point < std::min(study_.points, options_.max_points); ++point) {
      rows(point, [&](std::uint64_t outer = 0, std::uint64_t inner = 0) {
        for (std::size_t i = 0; i < row.size(); ++i) row[i] = cells_[i]({point, outer, inner});
        printer.row(row);
      });
    }
  }

 private:
  const StoredStudy& study_;
  const TableOptions& options_;
  std::vector<Column> columns_;
  std::vector<std::function<Cell(const RowIndex&)>> cells_;
};

void require(const StoredStudy& study, const std::string& name, std::string_view why) {
  if (!study.file.has(name)) reject({study.file.path()}, "this file has no {}", why);
}

void add_differences(TableBuilder& table, const StoredStudy& study, std::size_t outcome) {
  const auto all = std::make_shared<const std::vector<Interval>>(study.differences(outcome));
  const std::string name = study.outcome_names[outcome] + "_difference";
  table.add({name, "difference"}, [all](const RowIndex& at) { return (*all)[at.point].value; });
  table.add({name + "_low", "95% low"}, [all](const RowIndex& at) { return (*all)[at.point].low; });
  table.add({name + "_high", "high"}, [all](const RowIndex& at) { return (*all)[at.point].high; });
}

}  // namespace

void print_points(Printer& printer, const StoredStudy& study, const TableOptions& options) {
  const bool stochastic = study.scenario.kernel != Kernel::deterministic;
  const bool compare = options.differences && study.points > 1;
  const std::size_t count = study.outcome_names.size();
  TableBuilder table(study, options);
  const auto add_mean = [&](std::size_t outcome, const std::string& heading) {
    if (outcome >= count) return;
    table.read({study.outcome_names[outcome], heading}, "outcome_mean",
               [=](const RowIndex& at) { return at.point * count + outcome; });
  };
  if (stochastic || !options.for_people) {
    table.read_interval("fadeout_probability", "fade-out", by_point);
    if (compare) add_differences(table, study, outcomes::fadeout_probability);
    table.read({"fadeout_day_median", "median day"}, "fadeout_day_median", by_point);
  }
  add_mean(outcomes::fadeout_time, "-");
  add_mean(outcomes::final_prevalence, "final prevalence");
  add_mean(outcomes::peak_prevalence, stochastic ? "-" : "peak prevalence");
  add_mean(outcomes::new_cases, stochastic ? "-" : "new cases");
  if (compare && count > outcomes::new_cases && !(stochastic && options.for_people)) {
    add_differences(table, study, outcomes::new_cases);
  }
  const bool sequential = study.file.has("precision_reached");
  table.read({"replicates_run", sequential ? "replicates" : "-"}, "replicates_run", by_point);
  if (sequential) {
    table.add({"precision_reached", "precise"},
              [flags = Cursor(study.file, "precision_reached")](const RowIndex& at) mutable {
                return flags[at.point] != 0;
              });
  }
  table.print(printer, "points", "", [](std::uint64_t, const auto& emit) { emit(); });
}

void print_series(Printer& printer, const StoredStudy& study, const TableOptions& options) {
  require(study, "day", "series: splitting does not define them");
  const std::vector<double> days = study.file.numbers("day");
  const auto in_rows = [slots = days.size()](std::size_t rows, std::size_t row) -> Index {
    return [=](const RowIndex& at) { return (at.point * rows + row) * slots + at.outer; };
  };
  TableBuilder table(study, options);
  table.add("day", [&](const RowIndex& at) { return days[at.outer]; });
  if (const std::optional<Date> start = study.scenario.start_date) {
    table.add("date", [&, start](const RowIndex& at) {
      return iso_text(*start + std::chrono::days(static_cast<int>(days[at.outer])));
    });
  }
  table.read("fadeout_by_day", "fadeout_by_day", in_rows(1, 0));
  for (const Channel& channel : outputs_of(study.scenario).channels()) {
    table.read(channel.name + "_mean", channel.name + "_mean", in_rows(1, 0));
  }
  table.read("prevalence_sd", "prevalence_sd", in_rows(1, 0));
  const std::vector<double>& levels = study.scenario.output.quantiles;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    table.read("prevalence_q" + number_text(levels[i]), "prevalence_quantile",
               in_rows(levels.size(), i));
  }
  const auto ages = study.file.has("age") ? study.file.texts("age") : std::vector<std::string>{};
  for (std::size_t i = 0; i < ages.size(); ++i) {
    table.read("prevalence_age_" + ages[i], "prevalence_by_age", in_rows(ages.size(), i));
  }
  table.print(printer, "series", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t slot = 0; slot < days.size(); ++slot) emit(slot);
  });
}

void print_replicates(Printer& printer, const StoredStudy& study, const TableOptions& options) {
  require(study, "fadeout_day",
          "replicates: it was run with splitting, or output.replicates = false");
  const Index index = [&, length = study.file.length("replicate")](const RowIndex& at) {
    return (at.point * study.samples + at.outer) * length + at.inner;
  };
  TableBuilder table(study, options);
  table.add_samples();
  table.add("replicate", [](const RowIndex& at) { return count_cell(at.inner); });
  for (const char* name : {"fadeout_day", "new_cases", "final_prevalence", "peak_prevalence"}) {
    table.read(name, name, index);
  }
  Cursor run(study.file, "replicates_run");
  table.print(printer, "replicates", "", [&](std::uint64_t point, const auto& emit) {
    const auto count = static_cast<std::uint64_t>(run[point]);
    for (std::size_t sample = 0; sample < study.samples; ++sample) {
      for (std::uint64_t replicate = 0; replicate < count; ++replicate) emit(sample, replicate);
    }
  });
}

void print_samples(Printer& printer, const StoredStudy& study, const TableOptions& options) {
  const std::size_t count = study.outcome_names.size();
  TableBuilder table(study, options);
  table.add_samples();
  for (std::size_t outcome = 0; outcome < count; ++outcome) {
    table.read(study.outcome_names[outcome], study.samples > 1 ? "sample_mean" : "outcome_mean",
               [&, outcome](const RowIndex& at) {
                 return (at.point * count + outcome) * study.samples + at.outer;
               });
  }
  table.print(printer, "samples", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t sample = 0; sample < study.samples; ++sample) emit(sample);
  });
}

void print_sensitivity(Printer& printer, const StoredStudy& study, const TableOptions& options) {
  require(study, "factor", "sensitivity indices: its scenario has no [uncertainty]");
  const std::vector<std::string> factors = study.uncertain_keys();
  const Method method = study.scenario.uncertainty.method;
  const std::vector<std::string> names = index_names(method);
  const Index by_outcome = [&](const RowIndex& at) {
    return at.point * study.outcome_names.size() + at.outer;
  };
  const Index by_factor = [&](const RowIndex& at) {
    return by_outcome(at) * factors.size() + at.inner;
  };
  Cursor verdicts(study.file, "index_verdict");
  Cursor decisive(study.file, method == Method::sobol ? names[1] : names[0]);
  double rank = 0;

  TableBuilder table(study, options);
  table.add("outcome", [&](const RowIndex& at) { return study.outcome_names[at.outer]; });
  table.add({"rank", "-"}, [&](const RowIndex&) { return ++rank; });
  table.add("factor", [&](const RowIndex& at) { return factors[at.inner]; });
  for (const std::string& name : names) table.read_interval(name, name, by_factor);
  table.read({"noise_share", "noise"}, "noise_share", by_outcome);
  table.add({"note", "-"},
            [&](const RowIndex& at) { return explanation(verdict_of(verdicts[by_outcome(at)])); });

  const auto rows = [&](std::uint64_t point, const auto& emit) {
    std::size_t shown = 0;
    for (std::size_t outcome = 0; outcome < study.outcome_names.size(); ++outcome) {
      const Diagnosis diagnosis{verdict_of(verdicts[by_outcome({point, outcome})])};
      if ((options.for_people && !diagnosis.has_indices()) || shown++ >= options.max_outcomes)
        continue;
      std::vector<std::pair<double, std::size_t>> order;
      for (std::size_t factor = 0; factor < factors.size(); ++factor) {
        const double index = decisive[by_factor({point, outcome, factor})];
        order.emplace_back(!is_set(index)            ? unbounded
                           : method == Method::sobol ? -index
                                                     : -std::abs(index),
                           factor);
      }
      std::ranges::sort(order);
      rank = diagnosis.has_indices() ? 0 : unset;
      for (const auto& [weight, factor] : order) emit(outcome, factor);
    }
  };
  table.print(printer, "sensitivity", "Uncertain keys, the most influential first:", rows);
}

void print_overview(const StoredStudy& study, Format format) {
  TableOptions options;
  if (format == Format::table) options = {.max_points = 60, .max_outcomes = 1, .for_people = true};
  std::vector<std::string> notes = study.advice();
  if (study.points > options.max_points) {
    notes.insert(notes.begin(),
                 fmt::format("These are the first {} of {} points; `fadeout summary` prints all.",
                             options.max_points, study.points));
  }
  const auto printer = Printer::make(format);
  print_points(*printer, study, options);
  if (options.for_people) options.max_points = 3;
  if (study.samples > 1) print_sensitivity(*printer, study, options);
  printer->finish(notes);
}

}  // namespace fadeout
