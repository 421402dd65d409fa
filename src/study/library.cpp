// Implements the public interface in include/fadeout with the program's own parts.
#include "fadeout/study/results.hpp"
#include "fadeout/study/study.hpp"
#include "results/hdf5/reader.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/load.hpp"
#include "study/run.hpp"

namespace fadeout {

struct Study::State : Experiment {
  using Experiment::Experiment;
};

Study::Study(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Study Study::load(const std::filesystem::path& scenario,
                  const std::vector<std::string>& overrides) {
  return Study(std::make_shared<State>(load_scenario(read_text(scenario), scenario, overrides)));
}

Study Study::parse(const std::string& text, const std::vector<std::string>& overrides) {
  return Study(
      std::make_shared<State>(load_scenario(decode_text(text, "scenario"), "scenario", overrides)));
}

std::string Study::text() const { return resolved_text(state_->scenario); }

Ending Study::run(const std::filesystem::path& output, const RunOptions& options) const {
  return run_study(*state_, {options, output, {}, "fadeout::Study::run"});
}

struct Results::State {
  std::shared_ptr<const ResultSource> source;
};

Results::Results(const std::filesystem::path& file)
    : state_(std::make_shared<State>(State{Hdf5Reader::open_whole(file)})) {}

Results::Results(std::shared_ptr<const State> state) : state_(std::move(state)) {}

std::optional<Results> Study::run_in_memory(const RunOptions& options) const {
  auto results = fadeout::run_in_memory(*state_, options, "fadeout::Study::run_in_memory");
  if (!results) return std::nullopt;
  return Results(std::make_shared<Results::State>(Results::State{std::move(results)}));
}

std::vector<std::string> Results::names() const { return state_->source->names(); }

std::vector<std::size_t> Results::shape(const std::string& name) const {
  return state_->source->shape(name);
}

std::vector<double> Results::numbers(const std::string& name) const {
  return state_->source->numbers(name);
}

std::vector<double> Results::numbers(const std::string& name, std::size_t first,
                                     std::size_t count) const {
  return state_->source->numbers(name, first, count);
}

std::vector<std::string> Results::texts(const std::string& name) const {
  return state_->source->texts(name);
}

std::string Results::attribute(const std::string& name) const {
  return state_->source->attribute(name);
}

}  // namespace fadeout
