#include "methods/ensemble/point_data_sets.hpp"

#include <algorithm>
#include <stdexcept>

namespace fadeout {

PointDataSets::PointDataSets(const Experiment& experiment) : experiment_(experiment) {
  catalogue_.emplace(*this,
                     ResultShape{experiment.scenario, experiment.design, experiment.outputs, 1,
                                 experiment.kept(), false, experiment.is_sequential(), true});
}

Range PointDataSets::bytes_of(const std::string& name) const {
  const auto found = std::ranges::find(slices_, name, &Slice::name);
  return found == slices_.end() ? Range{} : found->bytes;
}

std::uint64_t PointDataSets::size_in_result(std::uint64_t replicates) const {
  return size() + experiment_.design.samples() * replicates * bytes_per_run(experiment_);
}

std::span<const std::byte> PointDataSets::clear() {
  buffer_.assign(size(), {});
  return buffer_;
}

std::span<const std::byte> PointDataSets::load(std::span<const std::byte> data_sets) {
  buffer_.assign(data_sets.begin(), data_sets.end());
  return buffer_;
}

void PointDataSets::write_response(std::size_t outcome, const Response& response) {
  const Design& design = experiment_.design;
  const Catalogue& ids = catalogue();
  write(ids.sample_mean, outcome * design.samples(), response.mean);
  write(ids.sample_noise, outcome * design.samples(), response.noise);
  Diagnosis diagnosis = diagnose(response, experiment_.cluster());
  if (diagnosis.has_indices() && design.samples() < design.factors().size() + 3)
    diagnosis.verdict = Verdict::too_few;
  write(ids.noise_share, outcome, diagnosis.noise_share);
  write(ids.index_verdict, outcome, static_cast<std::int32_t>(diagnosis.verdict));
}

ResultSink::Id PointDataSets::add_dimension(const VariableSpec& coordinate, std::uint64_t length) {
  lengths_[coordinate.name] = length;
  return none;
}

void PointDataSets::add_dimension(const VariableSpec& coordinate,
                                  std::span<const std::string> names) {
  lengths_[coordinate.name] = names.size();
}

ResultSink::Id PointDataSets::add_variable(const VariableSpec& variable) {
  // The indices and the estimates of splitting have records of their own, and the cases averted
  // depend on another point too.
  const std::string& last = variable.dimensions.back();
  if (variable.dimensions[0] != "point" || last == "factor" || last == "repeat" ||
      variable.name.starts_with("cases_averted"))
    return none;
  std::uint64_t bytes = size_of(variable.element);
  for (const std::string& dimension : variable.dimensions) bytes *= lengths_.at(dimension);
  slices_.push_back({variable.name, variable.element, {size(), bytes}});
  return {slices_.size() - 1};
}

void PointDataSets::write_elements(Id variable, Element element, std::uint64_t first,
                                   std::span<const std::byte> bytes) {
  if (variable.index == none.index) return;
  const Slice& slice = slices_[variable.index];
  const Range target{slice.bytes.first + first * size_of(element), bytes.size()};
  if (element != slice.element || !slice.bytes.holds(target))
    throw std::logic_error("a write does not fit the data set " + slice.name);
  std::copy_n(bytes.data(), bytes.size(), buffer_.data() + target.first);
}

std::uint64_t bytes_per_run(const Experiment& experiment) {
  if (!experiment.keeps_replicates()) return experiment.is_splitting() ? sizeof(double) : 0;
  std::uint64_t bytes = sizeof(std::int32_t) + sizeof(float);
  for (const std::size_t outcome : experiment.outputs.outcomes_by_run())
    bytes += experiment.outputs.needs_chance(outcome) ? sizeof(std::int32_t) : sizeof(double);
  return bytes;
}

}  // namespace fadeout
