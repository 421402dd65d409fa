#include "analysis/tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include <numeric>

#include "analysis/burden.hpp"
#include "analysis/comparison.hpp"
#include "analysis/headline.hpp"
#include "analysis/ranking.hpp"
#include "analysis/strategies.hpp"
#include "analysis/worth_knowing.hpp"
#include "results/catalogue.hpp"
#include "results/cursor.hpp"

namespace fadeout {
namespace {

void require(const StoredStudy& study, const std::string& name, std::string_view why) {
  if (!study.file.has(name)) reject({study.file.path()}, "this file has no {}", why);
}

std::vector<std::size_t> all_outcomes(const StoredStudy& study) {
  std::vector<std::size_t> all(study.outcome_names.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace

void add_precision(TableBuilder& table, const StoredStudy& study) {
  const bool is_sequential = study.file.has("precision_reached");
  table.read({"replicates_run", is_sequential ? "replicates" : "-"}, "replicates_run");
  if (!is_sequential) return;
  table.add({"precision_reached", "precise"},
            [flags = Cursor(study.file, "precision_reached")](const RowIndex& at) mutable {
              return flags[at.point] != 0;
            });
}

void add_difference(TableBuilder& table, const StoredStudy& study, std::size_t outcome,
                    const TableOptions& options) {
  if (!options.differences || study.points == 1) return;
  table.add_intervals(study.outcome_names[outcome] + "_difference", "difference",
                      differences_from_first(study, outcome));
}

void write_points(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  const auto add_mean = [&](std::size_t outcome) {
    table.read_mean(outcome, std::string(study.outcome(outcome).label));
  };
  // Users may read these columns by position, so new ones go at the end.
  table.read_interval("fadeout_probability", "fade-out");
  add_difference(table, study, 0, options);
  table.read({"fadeout_day_median", "median day"}, "fadeout_day_median");
  const std::size_t count = study.outcome_names.size();
  for (std::size_t outcome = 1; outcome < std::min(count, OutputSpec::standard_outcomes);
       ++outcome) {
    add_mean(outcome);
    if (outcome == OutputSpec::new_cases) add_difference(table, study, outcome, options);
  }
  add_precision(table, study);
  const auto add_outcomes = [&](bool of_surveillance) {
    for (std::size_t outcome = OutputSpec::standard_outcomes;
         outcome < std::min(count, study.outputs.first_total()); ++outcome) {
      const std::string& name = study.outcome_names[outcome];
      if ((study.outcome(outcome).since >= surveillance_revision) != of_surveillance) continue;
      if (study.outputs.outcome_named(name) < study.outputs.first_programme_outcome()) {
        add_mean(outcome);
      } else if (study.outcome(outcome).scale == Scale::probability) {
        table.read_interval(name, headline_for(study, name).heading);
        add_difference(table, study, outcome, options);
      } else if (name.ends_with("_cases") || of_surveillance) {
        table.read(name + "_mean", name + "_mean");
      }
    }
  };
  add_outcomes(false);
  table.read("baseline_prevalence", "baseline_prevalence");
  if (study.samples == 1) table.read("transmission_factor", "transmission_factor");
  add_spending(table, study, false);
  add_outcomes(true);
  for (std::size_t outcome = 0; study.samples > 1 && outcome < count; ++outcome) {
    const std::string& name = study.outcome_names[outcome];
    if (study.outcome(outcome).scale != Scale::probability &&
        name != quantities::final_prevalence.name)
      continue;
    std::vector<KeyRange> ranges(study.points);
    std::ranges::transform(figures_of(study, name), ranges.begin(), &Figure::range);
    table.add_ranges(name, ranges);
  }
  add_ranges_of_spending(table, study);
  add_burden_columns(table, study);
  if (has_uncertain_choice(study)) table.add("chance_best", chances_by_point(study));
  table.write(out, "points");
}

std::vector<double> output_days(const StoredStudy& study) {
  require(study, "day", "series: splitting has them from results revision 4 on");
  return study.file.numbers("day");
}

void write_series(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const std::vector<double> days = output_days(study);
  const auto in_rows = [snapshots = days.size()](std::size_t rows, std::size_t row) -> Index {
    return [=](const RowIndex& at) { return (at.point * rows + row) * snapshots + at.outer; };
  };
  TableBuilder table(study, options);
  table.add_days(days, &RowIndex::outer);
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
  table.read("baseline_prevalence", "baseline_prevalence");
  table.write(out, "series", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t snapshot = 0; snapshot < days.size(); ++snapshot) emit(snapshot);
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
  const auto add_outcomes = [&](bool of_programme) {
    for (const std::size_t outcome : study.outputs.outcomes_by_run()) {
      const std::string name(study.outputs.outcomes[outcome]->run_name());
      if ((outcome >= study.outputs.first_programme_outcome()) == of_programme)
        table.read(name, name, index);
    }
  };
  add_outcomes(false);
  // R and pandas would average the -1 in fadeout_day, so these two columns say the same without it.
  const auto day = [days = std::make_shared<Cursor>(study.file, "fadeout_day", 1 << 14),
                    index](const RowIndex& at) { return (*days)[index(at)]; };
  table.add("faded_out", [day](const RowIndex& at) { return day(at) >= 0; });
  table.add("day_faded_out", [day](const RowIndex& at) { return day(at) >= 0 ? day(at) : unset; });
  add_outcomes(true);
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
  table.read("transmission_factor", "transmission_factor",
             [&](const RowIndex& at) { return at.point * study.samples + at.outer; });
  table.write(out, "samples", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t sample = 0; sample < study.samples; ++sample) emit(sample);
  });
}

void write_sensitivity(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  require(study, "factor", "sensitivity indices: its scenario has no [uncertainty]");
  const std::vector<std::string> keys = study.factors();
  const std::vector<std::string> names = index_names(study.scenario.uncertainty.sampling);
  const Index by_outcome = [&](const RowIndex& at) {
    return at.point * study.outcome_names.size() + at.outer;
  };
  const Index by_key = [&](const RowIndex& at) { return by_outcome(at) * keys.size() + at.inner; };
  Rankings rankings(study);
  Ranking ranking{};
  double rank = 0;

  TableBuilder table(study, options);
  table.add("outcome", [&](const RowIndex& at) { return study.outcome_names[at.outer]; });
  table.add({"rank", "-"}, [&](const RowIndex&) {
    return ++rank <= static_cast<double>(ranking.ranked) ? rank : unset;
  });
  table.add({"factor", "key"}, [&](const RowIndex& at) { return keys[at.inner]; });
  for (const std::string& name : names) table.read_interval(name, index_heading(name), by_key);
  table.read({"noise_share", "noise"}, "noise_share", by_outcome);
  table.add({"note", "-"}, [&](const RowIndex& at) {
    return ranking.has_indices() && rank > static_cast<double>(ranking.ranked)
               ? "no index, because " + rankings.why_no_index(at.inner)
               : explanation(ranking.verdict);
  });

  const std::vector<std::size_t> outcomes =
      options.for_people ? outcomes_for_people(study) : all_outcomes(study);
  const auto rows = [&](std::uint64_t point, const auto& emit) {
    for (const std::size_t outcome : outcomes) {
      ranking = rankings.at(point, outcome);
      if (options.for_people && !ranking.has_indices()) continue;
      rank = 0;
      for (const std::size_t key : ranking.order) emit(outcome, key);
    }
  };
  table.write(out, "sensitivity", "Uncertain keys, the most influential first:", rows);
}

}  // namespace fadeout
