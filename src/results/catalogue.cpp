#include "results/catalogue.hpp"

#include "scenario/targets.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>

#include "results/burden_catalogue.hpp"
#include "results/hdf5/hdf5.hpp"
#include "scenario/text.hpp"
#include "simulation/outcome_table.hpp"
#include "stats/indices.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

void add_key(ResultSink& sink, const Slot& slot, const std::string& dimension,
             std::span<const double> values) {
  const Parameter& parameter = *slot.parameter;
  sink.write(sink.add_variable({slot.key,
                                {dimension},
                                std::string(parameter.meaning),
                                Element::real,
                                std::string(parameter.unit),
                                true}),
             0, values);
}

class Builder {
 public:
  Builder(ResultSink& sink, const ResultShape& shape, Catalogue& catalogue)
      : sink_(sink), shape_(shape), scenario_(shape.scenario), catalogue_(catalogue) {}

  void design() {
    const Design& design = shape_.design;
    if (shape_.is_one_point) {
      sink_.add_dimension({"point"}, 1);
      sink_.add_dimension({"sample"}, design.samples());
      return;
    }
    add_points(sink_, scenario_);
    index("sample", "sample of the uncertain keys", design.samples());
    for (std::size_t key = 0; key < design.draws().size(); ++key) {
      add_key(sink_, scenario_.slots[scenario_.uncertainty.keys[key].slot], "sample",
              design.draws()[key]);
    }
  }

  void points() {
    const Names point{"point"};
    Names outcomes;
    for (const Quantity* outcome : shape_.outputs.outcomes) outcomes.emplace_back(outcome->name);
    for (const Gain& gain : shape_.outputs.gains) outcomes.emplace_back(gain.quantity->name);
    sink_.add_dimension({"outcome"}, std::span(outcomes).first(catalogue_.outcome_count));
    catalogue_.fadeout_probability = interval("fadeout_probability", point,
                                              std::string(quantities::fadeout_probability.meaning));
    catalogue_.replicates_run =
        add({"replicates_run", point, "replicates per sample", Element::integer});
    catalogue_.outcome_mean = add({"outcome_mean", {"point", "outcome"}, "mean over all runs"});
    if (shape_.stops_at_precision) {
      catalogue_.precision_reached = add(
          {"precision_reached", point,
           "1 if the interval is narrow enough, 0 if the cap ended the point", Element::integer});
    }
    if (scenario_.estimator.splitting) {
      index("repeat", "independent repeat of splitting", catalogue_.replicates);
      catalogue_.splitting_estimate = add({"splitting_estimate",
                                           {"point", "sample", "repeat"},
                                           "one repeat's estimate of the chance of fade-out"});
      return;
    }
    catalogue_.effective_runs =
        add({"effective_runs", point, "independent runs that would give the same interval"});
    catalogue_.fadeout_day_median =
        add({"fadeout_day_median", point, "median day among the runs that fade out", Element::real,
             "day"});
  }

  void fit() {
    sink_.add_index("survey", "position among a district's surveys, or those of all places in turn",
                    most_targets(scenario_));
    Catalogue::Fit& ids = catalogue_.fit;
    ids.observed =
        add({"calibration_observed", {"point", "survey"}, "prevalence that the survey found"});
    ids.fitted = add({"calibration_fitted",
                      {"point", "survey"},
                      "the calibrated model's prevalence in that survey"});
    ids.error = add({"calibration_error",
                     {"point", "sample"},
                     "standard error of the matched mean prevalence"});
    if (shape_.design.samples() > 1)
      ids.by_sample = add({"calibration_fitted_by_sample",
                           {"point", "sample", "survey"},
                           "calibration_fitted in each sample"});
  }

  void programme() {
    const Names point{"point"};
    catalogue_.baseline_prevalence =
        add({"baseline_prevalence", point,
             "mean prevalence on day 0, before that day's interventions"});
    if (scenario_.calibrates()) {
      catalogue_.transmission_factor = add({"transmission_factor",
                                            {"point", "sample"},
                                            std::string(keys::transmission_factor.meaning)});
    }
    if (scenario_.calibration.table.exists()) fit();
    if (scenario_.runs_in_replicate() == 0) return;
    const OutputSpec& outputs = shape_.outputs;
    for (const Quantity* chance :
         {&quantities::free_probability, &quantities::elimination_probability,
          &quantities::declaration_probability, &quantities::false_declaration_probability}) {
      if (!outputs.outcome_named(chance->name)) continue;
      catalogue_.chances.emplace_back(
          outputs.outcome_named(chance->name).value(),
          interval(std::string(chance->name), point, std::string(chance->meaning)));
    }
    const auto add_mean = [&](const Quantity& outcome) {
      catalogue_.means.emplace_back(outputs.outcome_named(outcome.name),
                                    add_quantity(outcome, series_name(outcome), point));
    };
    for (const Quantity* cases :
         {&quantities::imported_cases, &quantities::introduced_cases, &quantities::indigenous_cases,
          &quantities::relapsing_cases, &quantities::reported_cases, &quantities::tests}) {
      if (outputs.outcome_named(cases->name)) add_mean(*cases);
    }
    add_mean(quantities::doses);
    add_mean(quantities::cost);
    if (!scenario_.strategies.empty()) {
      catalogue_.cases_averted =
          interval("cases_averted", point,
                   fmt::format("{} fewer than under the first strategy",
                               outputs.outcomes[outputs.averted_outcome()]->label));
    }
  }

  void replicates() {
    const Names run{"point", "sample", "replicate"};
    index("replicate", "replicate", catalogue_.replicates);
    catalogue_.fadeout_day = add({.name = "fadeout_day",
                                  .dimensions = run,
                                  .meaning = "first day without infection; -1: none, -2: not run",
                                  .element = Element::integer,
                                  .unit = "day",
                                  .missing = never});
    catalogue_.day_faded_out = add({.name = "day_faded_out",
                                    .dimensions = run,
                                    .meaning = "first day without infection; NaN: none, or not run",
                                    .element = Element::short_real,
                                    .unit = "day"});
    for (const std::size_t index : shape_.outputs.outcomes_by_run()) {
      const Quantity& outcome = *shape_.outputs.outcomes[index];
      const std::string name(outcome.run_name());
      const bool is_flag = outcome.scale == Scale::probability;
      catalogue_.by_run.push_back(
          {index,
           is_flag ? add({.name = name,
                          .dimensions = run,
                          .meaning = fmt::format(
                              "1 if the run counts towards {}, else 0; -2: not run", outcome.name),
                          .element = Element::integer,
                          .fill = not_run_if_any()})
                   : add_quantity(outcome, name, run),
           is_flag});
    }
  }

  void series() {
    const Names by_day{"point", "day"};
    const OutputSpec& outputs = shape_.outputs;
    sink_.write(sink_.add_dimension({"day", {}, "day of the run", Element::integer, "day"},
                                    outputs.days.size()),
                0, outputs.days);
    catalogue_.fadeout_by_day =
        add_shares({"fadeout_by_day", by_day, "chance of fade-out by this day"});
    add_series(Breakdown::none, by_day);
    catalogue_.prevalence_sd = add({"prevalence_sd", by_day, "standard deviation between runs"});
    if (const std::vector<double>& levels = scenario_.output.quantiles; !levels.empty()) {
      sink_.write(sink_.add_dimension({"quantile", {}, "quantile level"}, levels.size()), 0,
                  levels);
      catalogue_.prevalence_quantile = add_shares(
          {"prevalence_quantile", {"point", "quantile", "day"}, "quantile of prevalence"});
    }
    if (shape_.trajectories > 0) {
      index("kept", "run whose trajectory is kept", shape_.trajectories);
      catalogue_.prevalence_trajectory = add_shares(
          {"prevalence_trajectory", {"point", "kept", "day"}, "prevalence in the first runs"});
    }
    if (outputs.ages.empty()) return;
    ages(outputs.ages);
    add_series(Breakdown::age, {"point", "age", "day"});
  }

  void places() {
    Names names;
    for (const Place& place : scenario_.places) names.push_back(place.name);
    sink_.add_dimension({"place", {}, "name of the place"}, names);
    Catalogue::ByPlace& ids = catalogue_.places;
    if (scenario_.calibrates()) {
      const Names by_sample{"point", "sample", "place"};
      ids.transmission_factor = add({"transmission_factor_by_place", by_sample,
                                     std::string(keys::transmission_factor.meaning)});
      ids.reproduction_rate =
          add({"reproduction_rate_by_place", by_sample,
               "calibrated reproduction rate without movement; below 1: a sink"});
    }
    if (scenario_.runs_in_replicate() == 0) return;
    ids.prevalence = add({name_by_place(quantities::prevalence),
                          {"point", "place", "day"},
                          "mean prevalence among the residents"});
    for (const PlaceOutcome& one : shape_.outputs.by_place) {
      const Quantity& outcome = *one.quantity;
      ids.outcomes.emplace_back() =
          outcome.scale == Scale::probability
              ? interval(name_by_place(outcome), {"point", "place"}, std::string(outcome.meaning))
              : IntervalIds{add_quantity(outcome, name_by_place(outcome), {"point", "place"})};
    }
  }

  void sensitivity() {
    Names names;
    for (const Factor& factor : shape_.design.factors()) names.push_back(factor.name);
    sink_.add_dimension({"factor"}, names);
    const Names by_sample{"point", "outcome", "sample"};
    const Names by_outcome{"point", "outcome"};
    catalogue_.sample_mean = add({"sample_mean", by_sample, "mean over the sample's replicates"});
    catalogue_.sample_noise =
        add({"sample_noise", by_sample, "variance of sample_mean from chance"});
    catalogue_.noise_share =
        add({"noise_share", by_outcome, "share of variance that is Monte Carlo noise"});
    std::string verdicts = "whether the indices can be trusted";
    for (std::size_t code = 0; code < verdict_names.size(); ++code) {
      verdicts += fmt::format("{} {} {}", code == 0 ? ":" : ",", code, verdict_names[code]);
    }
    catalogue_.index_verdict = add({"index_verdict", by_outcome, verdicts, Element::integer});
    for (const std::string& name : index_names(scenario_.uncertainty.sampling)) {
      catalogue_.indices.push_back(
          interval(name, {"point", "outcome", "factor"}, "sensitivity index"));
    }
  }

 private:
  Catalogue::Id add(const VariableSpec& spec) { return sink_.add_variable(spec); }

  [[nodiscard]] std::optional<std::int32_t> not_run_if_any() const {
    return shape_.stops_at_precision ? std::optional(not_run) : std::nullopt;
  }

  /// Adds a data set of counts divided by a total. In a stochastic study the same fractions recur,
  /// and they compress to about a third of the size if their bytes are not shuffled.
  Catalogue::Id add_shares(VariableSpec spec) {
    spec.shuffle = scenario_.kernel == Kernel::deterministic;
    return add(spec);
  }

  Catalogue::Id add_quantity(const Quantity& quantity, std::string name, const Names& dimensions) {
    const VariableSpec spec{std::move(name), dimensions, std::string(quantity.meaning),
                            Element::real, std::string(quantity.unit)};
    return quantity.scale == Scale::events ? add(spec) : add_shares(spec);
  }

  void add_series(Breakdown by, const Names& dimensions) {
    for (const SeriesChannels& one : shape_.outputs.series) {
      if (!one.is_stored || one.quantity->by != by) continue;
      catalogue_.series.emplace_back(
          one, add_quantity(*one.quantity, series_name(*one.quantity), dimensions));
    }
  }

  IntervalIds interval(const std::string& name, const Names& dimensions,
                       const std::string& meaning) {
    return add_interval(sink_, name, dimensions, meaning);
  }

  void index(const std::string& name, const std::string& meaning, std::uint64_t length) {
    sink_.add_index(name, meaning, length);
  }

  void ages(const std::vector<AgeGroup>& groups) {
    Names labels;
    std::vector<double> from;
    std::vector<double> to;
    for (const AgeGroup& group : groups) {
      labels.push_back(number_text(group.from) +
                       (group.from < group.to ? '-' + number_text(group.to) : ""));
      from.push_back(group.from);
      to.push_back(group.to);
    }
    sink_.add_dimension({"age", {}, "age group", Element::real, "years"}, labels);
    sink_.write(add({"age_from", {"age"}, "youngest age in the group", Element::real, "years"}), 0,
                from);
    sink_.write(add({"age_to", {"age"}, "first age beyond the group", Element::real, "years"}), 0,
                to);
  }

  ResultSink& sink_;
  const ResultShape& shape_;
  const Scenario& scenario_;
  Catalogue& catalogue_;
};

void set_lines(ResultSink& sink, const std::string& name, const Names& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += replaced(replaced(as_utf8(line), "\n  at ", "; first at "), "\n", " ") + '\n';
  }
  if (!text.empty()) sink.set_attribute(name, text);
}

}  // namespace

Catalogue::Catalogue(ResultSink& sink, const ResultShape& shape)
    : replicates(shape.replicates),
      outcome_count(shape.scenario.runs_in_replicate() == 0
                        ? 1
                        : shape.outputs.outcomes.size() + shape.outputs.gains.size()) {
  Builder builder(sink, shape, *this);
  builder.design();
  builder.points();
  if (shape.scenario.revision >= programme_revision) builder.programme();
  if (shape.scenario.has_burden()) burden = add_burden(sink, shape);
  if (shape.keeps_replicates) builder.replicates();
  if (shape.scenario.runs_in_replicate() > 0) builder.series();
  if (!shape.scenario.places.empty()) builder.places();
  if (!shape.design.draws().empty()) builder.sensitivity();
}

void add_points(ResultSink& sink, const Scenario& scenario) {
  const Points points(scenario);
  sink.add_index("point", "row of [points], strategy and grid point; the last key varies fastest",
                 points.size());
  const auto add_names = [&](const std::string& name, const std::string& meaning,
                             const auto& name_of, bool is_key = false) {
    Names names(points.size());
    for (std::size_t point = 0; point < names.size(); ++point) names[point] = name_of(point);
    sink.add_texts({.name = name, .dimensions = {"point"}, .meaning = meaning, .is_key = is_key},
                   names);
  };
  if (!scenario.districts.names.empty()) {
    add_names("point_name", "name in [points]",
              [&](std::size_t point) { return scenario.districts.names[points.row_of(point)]; });
  }
  if (!scenario.strategies.empty()) {
    add_names("strategy", "name of the strategy", [&](std::size_t point) {
      return scenario.strategies[points.strategy_of(point)].name;
    });
  }
  std::vector<double> values(points.size());
  for (const std::size_t slot : points.slots()) {
    for (std::size_t point = 0; point < values.size(); ++point) {
      values[point] = points.value_or_default(point, slot);
    }
    const Slot& key = scenario.slots[slot];
    if (scenario.names_product(slot)) {
      add_names(
          key.key, fmt::format("name of the {}", key.parameter->key),
          [&](std::size_t point) { return scenario.value_text(slot, values[point]); }, true);
    } else {
      add_key(sink, key, "point", values);
    }
  }
}

IntervalIds add_interval(ResultSink& sink, const std::string& name, const Names& dimensions,
                         const std::string& meaning) {
  return {sink.add_variable({name, dimensions, meaning}),
          sink.add_variable({name + "_low", dimensions, "lower end of the 95% interval"}),
          sink.add_variable({name + "_high", dimensions, "upper end of the 95% interval"})};
}

void write_intervals(ResultSink& sink, const IntervalIds& ids, std::uint64_t first,
                     std::span<const Interval> intervals) {
  for (const Interval& interval : intervals) {
    sink.write(ids[0], first, interval.value);
    sink.write(ids[1], first, interval.low);
    sink.write(ids[2], first++, interval.high);
  }
}

FigureIds add_figure(ResultSink& sink, const Quantity& quantity, const Names& dimensions,
                     bool has_range) {
  const std::string name(quantity.name);
  FigureIds ids{add_interval(sink, name, dimensions, std::string(quantity.meaning))};
  if (has_range) {
    ids.range = {sink.add_variable({name + "_q025", dimensions,
                                    "lower end of the 95% range over the uncertain keys"}),
                 sink.add_variable({name + "_q975", dimensions,
                                    "upper end of the 95% range over the uncertain keys"})};
  }
  return ids;
}

void write_figure(ResultSink& sink, const FigureIds& ids, std::uint64_t at, const Figure& figure) {
  write_intervals(sink, ids.interval, at, std::array<Interval, 1>{figure});
  if (!ids.range) return;
  sink.write((*ids.range)[0], at, figure.range.low);
  sink.write((*ids.range)[1], at, figure.range.high);
}

std::string series_name(const Quantity& series) {
  return std::string(series.name) + (series.by == Breakdown::age ? "_by_age" : "_mean");
}

std::string name_by_place(const Quantity& quantity) {
  return std::string(quantity.name) + "_by_place";
}

std::vector<std::string> index_names(Sampling sampling) {
  if (sampling == Sampling::sobol) return {"sobol_first", "sobol_total"};
  if (sampling == Sampling::morris) return {"morris_mu_star", "morris_sigma"};
  return {"prcc"};
}

void describe(ResultSink& sink, const Scenario& scenario, const std::string& text,
              const Provenance& provenance) {
  sink.set_attribute("results_revision", provenance.revision);
  sink.set_attribute("run_revision", scenario.revision);
  sink.set_attribute("scenario", text);
  sink.set_attribute("scenario_crc32", hdf5::checksum_of({&text, 1}));
  if (const std::optional<StartDate>& start = scenario.start_date) {
    start->has_leap_days() ? sink.set_attribute("start_date", iso_text(start->date()))
                           : sink.set_attribute("start_year", start->year());
  }
  sink.set_attribute("command", as_utf8(provenance.command));
  // It is text because R would round so large a number.
  sink.set_attribute("seed", std::to_string(scenario.seed));
  sink.set_attribute("ranks", provenance.ranks);
  sink.set_attribute("threads", provenance.threads);
  sink.set_attribute("simd", provenance.simd);
  sink.set_attribute("wall_time", provenance.seconds);
  set_lines(sink, "tables_read", provenance.tables_read);
  set_lines(sink, "warnings", provenance.warnings);
}

std::vector<std::string> stored_lines(const ResultSource& file, const std::string& name) {
  std::vector<std::string> lines;
  std::istringstream text(file.find_attribute(name).value_or(""));
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  const auto checksum = name == "warnings" ? file.find_attribute("scenario_crc32") : std::nullopt;
  if (checksum &&
      parse_number(*checksum) != hdf5::checksum_of(std::array{file.attribute("scenario")})) {
    lines.push_back(file.path() +
                    ": the scenario in this file has been changed or damaged since it was run, so "
                    "names, keys and figures that rest on it may be wrong");
  }
  return lines;
}

}  // namespace fadeout
