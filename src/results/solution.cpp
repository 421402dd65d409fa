#include "results/solution.hpp"

#include "results/catalogue.hpp"
#include "results/stored_study.hpp"

namespace fadeout {
namespace {

void write_trials(ResultSink& sink, std::span<const Solution> solutions) {
  std::uint64_t count = 0;
  for (const Solution& solution : solutions) count += solution.tried.size();
  if (count == 0) return;
  const std::vector<std::string> trial{"trial"};
  sink.add_index("trial", "a value that was tried at a point", count);
  const ResultSink::Id points =
      sink.add_variable({"trial_point", trial, "its point", Element::integer});
  const ResultSink::Id values = sink.add_variable({"trial_value", trial, "the key's value"});
  const ResultSink::Id runs = sink.add_variable({"trial_runs", trial, "the runs at that value"});
  const IntervalIds outcomes =
      add_interval(sink, "trial_outcome", trial, "the mean outcome at that value");
  std::uint64_t at = 0;
  for (std::size_t point = 0; point < solutions.size(); ++point) {
    for (const TriedValue& one : solutions[point].tried) {
      sink.write(points, at, static_cast<std::int32_t>(point));
      sink.write(values, at, one.value);
      sink.write(runs, at, one.runs);
      write_intervals(sink, outcomes, at++, {&one.outcome, 1});
    }
  }
}

void expect(bool is_sound, const ResultSource& file) {
  if (!is_sound)
    reject({file.path()}, "the file is damaged: its solutions do not fit its scenario");
}

}  // namespace

double Solution::runs() const {
  double sum = 0;
  for (const TriedValue& one : tried) sum += one.runs;
  return sum;
}

bool is_solution(const ResultSource& file) { return file.has("solved_value"); }

void write_solutions(ResultSink& sink, const SolvedStudy& study) {
  const std::vector<std::string> by_point{"point"};
  add_points(sink, study.scenario);
  std::string codes = "what the search found";
  for (std::size_t code = 0; code < solve_status_names.size(); ++code) {
    codes += fmt::format("{} {} {}", code == 0 ? ":" : ",", code, solve_status_names[code]);
  }
  const IntervalIds values = add_interval(sink, "solved_value", by_point,
                                          "value of the key at which the outcome meets the target");
  const ResultSink::Id status =
      sink.add_variable({"solved_status", by_point, codes, Element::integer});
  const ResultSink::Id least =
      sink.add_variable({"solved_is_least", by_point,
                         "1 if the target is met above the value, 0 if below", Element::integer});
  for (std::size_t point = 0; point < study.solutions.size(); ++point) {
    const Solution& solution = study.solutions[point];
    write_intervals(sink, values, point, {&solution.value, 1});
    sink.write(status, point, static_cast<std::int32_t>(solution.status));
    sink.write(least, point, solution.is_least ? 1 : 0);
  }
  write_trials(sink, study.solutions);
}

SolvedStudy read_solutions(const ResultSource& file) {
  SolvedStudy study{scenario_in(file)};
  const std::size_t points = Points(study.scenario).size();
  expect(study.scenario.solve && points == file.length("point"), file);
  const std::vector<Interval> values = intervals_in(file, "solved_value", points);
  const std::vector<double> status = file.numbers("solved_status", 0, points);
  const std::vector<double> least = file.numbers("solved_is_least", 0, points);
  for (std::size_t point = 0; point < points; ++point) {
    expect(status[point] >= 0 && status[point] < static_cast<double>(solve_status_names.size()),
           file);
    study.solutions.push_back(
        {values[point], static_cast<SolveStatus>(status[point]), least[point] != 0});
  }
  const std::size_t trials = file.length("trial");
  if (trials == 0) return study;
  const std::vector<double> point = file.numbers("trial_point", 0, trials);
  const std::vector<double> value = file.numbers("trial_value", 0, trials);
  const std::vector<double> runs = file.numbers("trial_runs", 0, trials);
  const std::vector<Interval> outcome = intervals_in(file, "trial_outcome", trials);
  for (std::size_t i = 0; i < trials; ++i) {
    expect(point[i] >= 0 && point[i] < static_cast<double>(points), file);
    study.solutions[static_cast<std::size_t>(point[i])].tried.push_back(
        {value[i], outcome[i], runs[i]});
  }
  return study;
}

}  // namespace fadeout
