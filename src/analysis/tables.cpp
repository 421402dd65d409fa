#include "analysis/tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "analysis/comparison.hpp"
#include "analysis/ranking.hpp"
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

/// Builds a table whose columns are functions of a row's index. The first columns are the point and
/// the grid's keys.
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

  /// Adds a column from a data set, if the file has that data set.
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

  /// Calls rows(point, emit) for each point, where emit(outer, inner) writes a row.
  template <class Rows>
  void write(TableWriter& out, std::string name, std::string title, Rows rows) {
    out.begin({std::move(name), columns_, std::move(title), options_.shape});
    std::vector<Cell> row(cells_.size());
    for (std::uint64_t point = 0; point < std::min(study_.points, options_.max_points); ++point) {
      rows(point, [&](std::uint64_t outer = 0, std::uint64_t inner = 0) {
        for (std::size_t i = 0; i < row.size(); ++i) row[i] = cells_[i]({point, outer, inner});
        out.row(row);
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
  const auto all =
      std::make_shared<const std::vector<Interval>>(differences_from_first(study, outcome));
  const std::string name = study.outcome_names[outcome] + "_difference";
  table.add({name, "difference"}, [all](const RowIndex& at) { return (*all)[at.point].value; });
  table.add({name + "_low", "95% low"}, [all](const RowIndex& at) { return (*all)[at.point].low; });
  table.add({name + "_high", "high"}, [all](const RowIndex& at) { return (*all)[at.point].high; });
}

}  // namespace

void write_points(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const bool stochastic = study.is_stochastic();
  const bool compare = options.differences && study.points > 1;
  const std::size_t count = study.outcome_names.size();
  TableBuilder table(study, options);
  const auto add_mean = [&](std::size_t outcome, bool is_shown) {
    table.read(
        {study.outcome_names[outcome], std::string(is_shown ? study.outcome(outcome).label : "-")},
        "outcome_mean", [=](const RowIndex& at) { return at.point * count + outcome; });
  };
  if (stochastic || !options.for_people) {
    table.read_interval("fadeout_probability", "fade-out", by_point);
    if (compare) add_differences(table, study, 0);
    table.read({"fadeout_day_median", "median day"}, "fadeout_day_median", by_point);
  }
  // Beside the chance of fade-out, a table for people has room for one more standard outcome.
  for (std::size_t outcome = 1; outcome < std::min(count, OutputSpec::standard_outcomes);
       ++outcome) {
    const std::string& name = study.outcome_names[outcome];
    add_mean(outcome, stochastic ? name == quantities::final_prevalence.name
                                 : outcome >= OutputSpec::fadeout_outcomes);
    if (compare && name == quantities::new_cases.name && !(stochastic && options.for_people))
      add_differences(table, study, outcome);
  }
  const bool sequential = study.file.has("precision_reached");
  table.read({"replicates_run", sequential ? "replicates" : "-"}, "replicates_run", by_point);
  if (sequential) {
    table.add({"precision_reached", "precise"},
              [flags = Cursor(study.file, "precision_reached")](const RowIndex& at) mutable {
                return flags[at.point] != 0;
              });
  }
  for (std::size_t outcome = OutputSpec::standard_outcomes; outcome < count; ++outcome)
    add_mean(outcome, true);
  table.write(out, "points", "", [](std::uint64_t, const auto& emit) { emit(); });
}

void write_series(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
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
  for (const SeriesChannels& one : study.outputs.series) {
    const std::string name = series_name(*one.quantity);
    if (one.quantity->by == Breakdown::none) table.read(name, name, in_rows(1, 0));
  }
  table.read("prevalence_sd", "prevalence_sd", in_rows(1, 0));
  const std::vector<double>& levels = study.scenario.output.quantiles;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    table.read("prevalence_q" + number_text(levels[i]), "prevalence_quantile",
               in_rows(levels.size(), i));
  }
  const auto ages = study.file.has("age") ? study.file.texts("age") : std::vector<std::string>{};
  for (const SeriesChannels& one : study.outputs.series) {
    for (std::size_t i = 0; one.quantity->by == Breakdown::age && i < ages.size(); ++i) {
      table.read(fmt::format("{}_age_{}", one.quantity->name, ages[i]), series_name(*one.quantity),
                 in_rows(ages.size(), i));
    }
  }
  table.write(out, "series", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t slot = 0; slot < days.size(); ++slot) emit(slot);
  });
}

void write_replicates(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  require(study, "fadeout_day",
          "replicates: it was run with splitting, or output.replicates = false");
  const Index index = [&, length = study.file.length("replicate")](const RowIndex& at) {
    return (at.point * study.samples + at.outer) * length + at.inner;
  };
  TableBuilder table(study, options);
  table.add_samples();
  table.add("replicate", [](const RowIndex& at) { return count_cell(at.inner); });
  table.read("fadeout_day", "fadeout_day", index);
  for (const std::size_t outcome : study.outputs.outcomes_by_run()) {
    const std::string name(study.outputs.outcomes[outcome]->name);
    table.read(name, name, index);
  }
  // R and pandas would average the -1 in fadeout_day, so these two columns say the same without it.
  const auto day = [days = std::make_shared<Cursor>(study.file, "fadeout_day", 1 << 14),
                    index](const RowIndex& at) { return (*days)[index(at)]; };
  table.add("faded_out", [day](const RowIndex& at) { return day(at) >= 0; });
  table.add("day_faded_out", [day](const RowIndex& at) { return day(at) >= 0 ? day(at) : unset; });
  Cursor run(study.file, "replicates_run");
  table.write(out, "replicates", "", [&](std::uint64_t point, const auto& emit) {
    const auto count = static_cast<std::uint64_t>(run[point]);
    for (std::size_t sample = 0; sample < study.samples; ++sample) {
      for (std::uint64_t replicate = 0; replicate < count; ++replicate) emit(sample, replicate);
    }
  });
}

void write_samples(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const std::size_t count = study.outcome_names.size();
  TableBuilder table(study, options);
  table.add_samples();
  for (std::size_t outcome = 0; outcome < count; ++outcome) {
    table.read(study.outcome_names[outcome], study.samples > 1 ? "sample_mean" : "outcome_mean",
               [&, outcome](const RowIndex& at) {
                 return (at.point * count + outcome) * study.samples + at.outer;
               });
  }
  table.write(out, "samples", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t sample = 0; sample < study.samples; ++sample) emit(sample);
  });
}

void write_sensitivity(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  require(study, "factor", "sensitivity indices: its scenario has no [uncertainty]");
  const std::vector<std::string> factors = study.uncertain_keys();
  const std::vector<std::string> names = index_names(study.scenario.uncertainty.method);
  const Index by_outcome = [&](const RowIndex& at) {
    return at.point * study.outcome_names.size() + at.outer;
  };
  const Index by_factor = [&](const RowIndex& at) {
    return by_outcome(at) * factors.size() + at.inner;
  };
  Rankings rankings(study);
  Ranking ranking{};
  double rank = 0;

  TableBuilder table(study, options);
  table.add("outcome", [&](const RowIndex& at) { return study.outcome_names[at.outer]; });
  table.add({"rank", "-"}, [&](const RowIndex&) {
    return ++rank <= static_cast<double>(ranking.ranked) ? rank : unset;
  });
  table.add("factor", [&](const RowIndex& at) { return factors[at.inner]; });
  for (const std::string& name : names) table.read_interval(name, name, by_factor);
  table.read({"noise_share", "noise"}, "noise_share", by_outcome);
  table.add({"note", "-"}, [&](const RowIndex& at) {
    return ranking.has_indices() && rank > static_cast<double>(ranking.ranked)
               ? "no index, because " + rankings.why_no_index(at.inner)
               : explanation(ranking.verdict);
  });

  const auto rows = [&](std::uint64_t point, const auto& emit) {
    std::size_t shown = 0;
    for (std::size_t outcome = 0; outcome < study.outcome_names.size(); ++outcome) {
      ranking = rankings.at(point, outcome);
      if ((options.for_people && !ranking.has_indices()) || shown++ >= options.max_outcomes)
        continue;
      rank = 0;
      for (const std::size_t factor : ranking.order) emit(outcome, factor);
    }
  };
  table.write(out, "sensitivity", "Uncertain keys, the most influential first:", rows);
}

}  // namespace fadeout
