#include "methods/ensemble/series_tally.hpp"

#include <algorithm>
#include <cmath>

#include "stats/columns.hpp"

namespace fadeout {
namespace {

constexpr std::int32_t max_share_bins = 1 << 15;

}  // namespace

SeriesTally::SeriesTally(const Experiment& experiment)
    : experiment_(experiment),
      snapshots_(experiment.outputs.days.size()),
      holds_all_(experiment.holds_every_run()),
      scales_(experiment.scales(0)),
      prevalence_(holds_all_ || experiment.scenario.output.quantiles.empty() ? 0 : snapshots_),
      places_(experiment) {
  for (const SeriesChannels& series : experiment.outputs.series) {
    for (std::size_t i = 0; series.is_stored && i < series.count; ++i) {
      // Every second channel of a series by age is 0 or 1, which any share's scale holds exactly.
      channels_.push_back(
          {series.first + i, i % 2 == 0 ? series.quantity : &quantities::prevalence});
    }
  }
}

Block SeriesTally::held_of(Block block) const {
  const std::uint64_t samples = experiment_.design.samples();
  const std::uint64_t held = holds_all_ ? experiment_.max_runs_per_point() : experiment_.kept();
  const auto cut = [](Range& range, std::uint64_t end) {
    range.count = std::min(range.end(), end) - std::min(range.first, end);
  };
  cut(block.samples, held);
  cut(block.replicates, block.samples.count == 0 ? 0 : (held + samples - 1) / samples);
  return block;
}

const UInt128* SeriesTally::sums_of(std::size_t channel) const {
  const auto position = std::ranges::find(channels_, channel, &Channel::index) - channels_.begin();
  return &sums_[static_cast<std::size_t>(position) * snapshots_];
}

void SeriesTally::reset(std::size_t point, const Block& block) {
  scales_ = experiment_.scales(point);
  held_ = held_of(block);
  replicates_ = block.replicates.count;
  trajectories_.assign(held_.replicates.count * held_.samples.count * snapshots_, 0);
  sums_.assign(channels_.size() * snapshots_, 0);
  squares_.assign(holds_all_ ? 0 : snapshots_, 0);
  for (Histogram& histogram : prevalence_) histogram.clear();
  fadeout_days_.clear();
  places_.reset(scales_);
}

void SeriesTally::select_sample(std::size_t sample, std::size_t first_run) {
  selected_sample_ = sample - held_.samples.first;
  first_run_ = first_run;
}

void SeriesTally::hold(const Readings& readings) {
  const auto [points, samples, replicates] = held_;
  const std::size_t held_runs =
      (samples.count - selected_sample_ - 1) * replicates_ + replicates.count;
  double* const first = &trajectories_[selected_sample_ * snapshots_ + readings.snapshot];
  for (std::size_t i = 0; i < readings.runs.size(); ++i) {
    const std::size_t run = static_cast<std::size_t>(readings.runs[i]) - first_run_;
    if (run >= held_runs) continue;
    const std::size_t sample = run < replicates_ ? 0 : run / replicates_;
    const std::size_t replicate = run - sample * replicates_;
    if (replicate >= replicates.count) continue;
    first[(replicate * samples.count + sample) * snapshots_] = readings.values[i];
  }
}

void SeriesTally::record(const Readings& readings) {
  const std::size_t snapshot = readings.snapshot;
  const std::size_t count = readings.runs.size();
  const std::span prevalence(readings.values, count);
  if (selected_sample_ < held_.samples.count && held_.replicates.count > 0) hold(readings);
  if (!holds_all_) {
    const Moments moments = scales_.share.moments(prevalence);
    sums_[snapshot] += moments.sum;
    squares_[snapshot] += moments.squares;
  }
  if (!prevalence_.empty()) scales_.bins.count(prevalence, prevalence_[snapshot]);
  for (std::size_t i = 1; i < channels_.size(); ++i) {
    const auto [index, quantity] = channels_[i];
    sums_[i * snapshots_ + snapshot] +=
        scales_.of(*quantity).sum({readings.values + index * readings.stride, count});
  }
}

void SeriesTally::count_fadeouts(std::span<const std::int32_t> days) {
  std::int32_t first = experiment_.scenario.days;
  std::int32_t last = never;
  for (const std::int32_t day : days) {
    first = day == never ? first : std::min(first, day);
    last = std::max(last, day);
  }
  if (last == never) return;
  const std::span<std::uint64_t> counts = fadeout_days_.cover(first, last);
  for (const std::int32_t day : days) {
    if (day != never) ++counts[static_cast<std::size_t>(day - first)];
  }
}

void SeriesTally::write(ByteWriter& out) const {
  const std::size_t size = held_.samples.count * snapshots_;
  for (std::size_t first = 0; first < trajectories_.size(); first += size) {
    out.put_fractions(std::span(trajectories_).subspan(first, size), scales_.denominator);
  }
  out.put_sums(std::span(sums_).subspan(holds_all_ ? snapshots_ : 0));
  out.put_sums(squares_);
  for (const Histogram& histogram : prevalence_) out.put_histogram(histogram);
  out.put_histogram(fadeout_days_);
  places_.write(out);
}

void SeriesTally::read(ByteReader& in, const Block& block) {
  const auto [points, samples, replicates] = held_of(block);
  for (std::size_t replicate = replicates.first; replicate < replicates.end(); ++replicate) {
    const std::size_t first = replicate * held_.samples.count + samples.first;
    in.get_fractions(
        std::span(trajectories_).subspan(first * snapshots_, samples.count * snapshots_),
        scales_.denominator);
  }
  in.add_sums(std::span(sums_).subspan(holds_all_ ? snapshots_ : 0));
  in.add_sums(squares_);
  for (Histogram& histogram : prevalence_) in.add_histogram(histogram, max_share_bins);
  in.add_histogram(fadeout_days_, experiment_.scenario.days + 1);
  places_.read(in);
}

std::span<const double> SeriesTally::row(std::size_t index) const {
  return std::span(trajectories_).subspan(index * snapshots_, snapshots_);
}

std::span<const double> SeriesTally::trajectories() const {
  return std::span(trajectories_).first(experiment_.kept() * snapshots_);
}

void SeriesTally::mean(const SeriesChannels& series, std::uint64_t runs,
                       std::span<double> out) const {
  if (holds_all_ && series.first == OutputSpec::prevalence) return column_means(trajectories_, out);
  const FixedPointScale scale = scales_.of(*series.quantity);
  const UInt128* sums = sums_of(series.first);
  if (series.quantity->by == Breakdown::none) {
    for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot)
      out[snapshot] = scale.mean(sums[snapshot], runs);
    return;
  }
  // An age group's mean is over the runs in which the group has anyone.
  for (; !out.empty(); out = out.subspan(snapshots_), sums += 2 * snapshots_) {
    for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot) {
      const auto empty =
          static_cast<std::uint64_t>(scales_.share.mean(sums[snapshots_ + snapshot], 1));
      out[snapshot] = empty < runs ? scale.mean(sums[snapshot], runs - empty) : unset;
    }
  }
}

void SeriesTally::deviation(std::uint64_t runs, std::span<double> out) const {
  if (holds_all_) return column_deviations(trajectories_, out);
  for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot) {
    out[snapshot] = std::sqrt(scales_.share.variance({sums_[snapshot], squares_[snapshot]}, runs));
  }
}

void SeriesTally::faded(std::uint64_t runs, std::span<double> out) const {
  std::span<const std::uint64_t> counts = fadeout_days_.counts();
  std::int32_t day = fadeout_days_.first();
  std::uint64_t so_far = 0;
  for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot) {
    for (; !counts.empty() && day <= experiment_.outputs.days[snapshot]; ++day) {
      so_far += counts[0];
      counts = counts.subspan(1);
    }
    out[snapshot] = static_cast<double>(so_far) / static_cast<double>(runs);
  }
  if (!experiment_.is_stochastic()) std::ranges::fill(out, unset);
}

void SeriesTally::quantiles(std::uint64_t runs, std::span<double> out) {
  if (holds_all_) sort_columns(trajectories_, snapshots_);
  for (const double level : experiment_.scenario.output.quantiles) {
    for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot) {
      out[snapshot] = holds_all_
                          ? interpolated_quantile(
                                runs, level, [&](std::uint64_t at) { return row(at)[snapshot]; })
                          : scales_.bins.quantile(prevalence_[snapshot], runs, level);
    }
    out = out.subspan(snapshots_);
  }
}

double SeriesTally::median_fadeout_day() const {
  const std::uint64_t faded = fadeout_days_.total();
  if (faded == 0) return unset;
  return interpolated_quantile(faded, 0.5,
                               [&](std::uint64_t at) { return fadeout_days_.bin_at(at); });
}

}  // namespace fadeout
