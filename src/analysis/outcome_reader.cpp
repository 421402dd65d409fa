#include "analysis/outcome_reader.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

std::size_t position_of(const StoredStudy& study, std::string_view outcome) {
  return static_cast<std::size_t>(std::ranges::find(study.outcome_names, outcome) -
                                  study.outcome_names.begin());
}

/// One run of a sample is 0 or 1, which says nothing of how far the sample's chance is from
/// another's.
KeyRange range_in(const StoredStudy& study, std::size_t outcome, const Response& response) {
  const bool is_all_noise =
      study.outcome(outcome).scale == Scale::probability && !is_set(response.noise[0]);
  return is_all_noise ? KeyRange{} : range_of(response);
}

}  // namespace

RunReader::RunReader(const StoredStudy& study, std::string_view outcome)
    : study_(study),
      // Without importation, a run is free at the end if it has faded out.
      holds_days_(outcome == quantities::fadeout_probability.name ||
                  (outcome == quantities::free_probability.name &&
                   !study.scenario.has_intervention("importation"))),
      length_(study.file.length("replicate")),
      replicates_(study.file, "replicates_run") {
  const auto open = [&](std::string_view name) {
    exists_ = exists_ && study.file.has(std::string(name));
    // Many points are paired with one, whose values are read only once if they fit in 32 MB.
    values_.emplace_back(study.file, std::string(name),
                         std::clamp<std::uint64_t>(study.samples * length_, 1 << 14, 1 << 22));
  };
  for (const Gain& gain : study.outputs.gains) {
    if (gain.quantity->name == outcome) gain_ = &gain;
  }
  if (gain_ == nullptr) {
    open(holds_days_ ? "fadeout_day" : study.outcome(position_of(study, outcome)).run_name());
    return;
  }
  for (int side = 0; side < 2; ++side) {
    open(study.outputs.outcomes[gain_->outcome]->run_name());
    open(quantities::total_cost.run_name());
  }
  if (gain_->value_slot) worth_ = design_.emplace(study.scenario).by_sample(0, *gain_->value_slot);
}

std::uint64_t RunReader::replicates(std::size_t point) {
  const double of_first = gain_ != nullptr ? replicates_[study_.layout.under(0, point)] : unbounded;
  return static_cast<std::uint64_t>(std::min(of_first, replicates_[point]));
}

double RunReader::at(std::size_t point, std::size_t sample, std::uint64_t replicate) {
  const auto read = [&](std::size_t cursor, std::size_t own) {
    return values_[cursor][(own * study_.samples + sample) * length_ + replicate];
  };
  if (gain_ == nullptr)
    return holds_days_ ? static_cast<double>(read(0, point) >= 0) : read(0, point);
  if (design_ && std::exchange(worth_point_, point) != point)
    worth_ = design_->by_sample(point, gain_->value_slot.value());
  const auto loss = [&](std::size_t cursor, std::size_t own) {
    return gain_->loss(
        [&](std::size_t outcome) {
          return read(cursor + (outcome == gain_->outcome ? 0 : 1), own);
        },
        design_ ? worth_[sample] : 0);
  };
  return loss(2, study_.layout.under(0, point)) - loss(0, point);
}

std::vector<double> RunReader::of(std::size_t point) {
  const std::uint64_t count = replicates(point);
  std::vector<double> runs;
  runs.reserve(study_.samples * count);
  for (std::size_t sample = 0; sample < study_.samples; ++sample) {
    for (std::uint64_t replicate = 0; replicate < count; ++replicate)
      runs.push_back(at(point, sample, replicate));
  }
  return runs;
}

Grouping grouping_into(const StoredStudy& study, std::size_t count) {
  Grouping grouping(study.points);
  for (std::size_t point = 0; point < study.points; ++point) grouping[point] = point % count;
  return grouping;
}

SampleReader::SampleReader(const StoredStudy& study, std::string_view outcome)
    : study_(study),
      outcome_(position_of(study, outcome)),
      means_(study.file, "sample_mean"),
      noises_(study.file, "sample_noise"),
      runs_(study, outcome) {}

Response SampleReader::at(std::size_t point) {
  const std::size_t first = (point * study_.outcome_names.size() + outcome_) * study_.samples;
  Response response{std::vector<double>(study_.samples), std::vector<double>(study_.samples)};
  for (std::size_t sample = 0; sample < study_.samples; ++sample) {
    response.mean[sample] = means_[first + sample];
    response.noise[sample] = noises_[first + sample];
  }
  return response;
}

Response SampleReader::difference(std::size_t point, std::size_t base) {
  if (point == base)
    return {std::vector<double>(study_.samples), std::vector<double>(study_.samples)};
  if (std::exchange(base_, base) != base) {
    base_response_ = at(base);
    base_runs_.clear();
  }
  Response own = at(point);
  const auto is_exact = [](const Response& side) {
    return std::ranges::count(side.noise, 0) == std::ssize(side.noise);
  };
  const bool are_both_noisy = !is_exact(own) && !is_exact(base_response_);
  add_response(own, base_response_, -1);
  if (are_both_noisy && runs_.exists()) {
    if (base_runs_.empty()) base_runs_ = runs_.of(base);
    own.noise = paired_response(runs_.of(point), base_runs_, study_.samples).noise;
  } else if (are_both_noisy) {
    std::ranges::fill(own.noise, unset);
  }
  return own;
}

OutcomeSums sums_of(const StoredStudy& study, std::string_view outcome, const Grouping& grouping) {
  const std::size_t position = position_of(study, outcome);
  const std::vector<Interval> estimates = study.estimates(position);
  std::vector<std::vector<Interval>> parts(std::ranges::max(grouping).value() + 1);
  OutcomeSums sums;
  std::optional<SampleReader> samples;
  if (study.samples > 1) {
    samples.emplace(study, outcome);
    sums.responses.resize(parts.size());
  }
  for (std::size_t point = 0; point < study.points; ++point) {
    const std::optional<std::size_t> group = grouping[point];
    if (!group) continue;
    parts[*group].push_back(estimates[point]);
    if (samples) add_response(sums.responses[*group], samples->at(point));
  }
  const auto even = samples ? stratified_error(study.scenario) : std::nullopt;
  for (std::size_t group = 0; group < parts.size(); ++group) {
    Figure& figure = sums.figures.emplace_back(Figure{sum_of_rows(study, parts[group])});
    if (!samples) continue;
    figure.range = range_in(study, position, sums.responses[group]);
    if (parts[group].size() == 1 && is_set(figure.low)) continue;
    // All districts share the samples, so each sample gives one total.
    const double half =
        mean_over_samples(sums.responses[group].mean, cluster_size(study.scenario), even)
            .half_width();
    figure.low = figure.value - half;
    figure.high = figure.value + half;
    if (study.outcome(position).scale != Scale::gain) figure.low = std::max(figure.low, 0.0);
  }
  return sums;
}

std::vector<Figure> figures_of(const StoredStudy& study, std::string_view outcome) {
  const std::size_t position = position_of(study, outcome);
  std::vector<Figure> figures;
  std::optional<SampleReader> samples;
  if (study.samples > 1) samples.emplace(study, outcome);
  for (const Interval& one : study.estimates(position))
    figures.push_back(
        {one, samples ? range_in(study, position, samples->at(figures.size())) : KeyRange{}});
  return figures;
}

Interval sum_of_rows(const StoredStudy& study, std::span<const Interval> by_row) {
  Interval sum{0, 0, 0};
  double below = 0;
  double above = 0;
  for (const auto& [value, low, high] : by_row) {
    sum = {sum.value + value, sum.low + low, sum.high + high};
    below += (value - low) * (value - low);
    above += (high - value) * (high - value);
  }
  if (!study.scenario.has_district_streams() || study.samples > 1 || by_row.size() == 1) return sum;
  return {sum.value, sum.value - std::sqrt(below), sum.value + std::sqrt(above)};
}

}  // namespace fadeout
