#include "methods/ensemble/series_tally.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/packing.hpp"
#include "stats/columns.hpp"

namespace fadeout {
namespace {

constexpr std::int32_t max_share_bins = 1 << 15;

}  // namespace

Holding holding_of(const Experiment& experiment, Patch patch, bool holds_all) {
  const std::uint64_t samples = experiment.design.samples();
  const std::uint64_t held = holds_all ? experiment.max_runs_per_point() : experiment.kept();
  const auto cut = [](Range& range, std::uint64_t end) {
    range.count = std::min(range.end(), end) - std::min(range.first, end);
  };
  cut(patch.samples, held);
  cut(patch.replicates, patch.samples.count == 0 ? 0 : (held + samples - 1) / samples);
  return {patch, holds_all ? 1U : 0U};
}

SeriesTally::SeriesTally(const Experiment& experiment, bool holds_all)
    : experiment_(experiment),
      snapshots_(experiment.outputs.days.size()),
      holds_all_(holds_all),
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

const UInt128* SeriesTally::sums_of(std::size_t channel) const {
  const auto position = std::ranges::find(channels_, channel, &Channel::index) - channels_.begin();
  return &sums_[static_cast<std::size_t>(position) * snapshots_];
}

void SeriesTally::reset(std::size_t point, const Patch& patch) {
  scales_ = experiment_.scales(point);
  held_ = holding_of(experiment_, patch, holds_all_).runs;
  replicates_ = patch.replicates.count;
  trajectories_.assign(held_.replicates.count * held_.samples.count * snapshots_, 0);
  sums_.assign(channels_.size() * snapshots_, 0);
  squares_.assign(holds_all_ ? 0 : snapshots_, 0);
  for (Histogram& histogram : prevalence_) histogram.clear();
  fadeout_days_.clear();
  places_.reset(scales_);
}

void SeriesTally::reset_for_block(std::size_t point, const Patch& patch) {
  holds_all_ = patch.runs() <= Experiment::few_runs && !experiment_.is_splitting();
  prevalence_.resize(holds_all_ || experiment_.scenario.output.quantiles.empty() ? 0 : snapshots_);
  reset(point, patch);
}

void SeriesTally::select_sample(std::size_t sample, std::size_t first_run) {
  selected_sample_ = sample - held_.samples.first;
  first_run_ = first_run;
}

void SeriesTally::hold(const Readings& readings) {
  const auto [samples, replicates] = held_;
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

void SeriesTally::tally_prevalence(std::size_t snapshot, std::span<const double> prevalence) {
  const Moments moments = scales_.share.moments(prevalence);
  sums_[snapshot] += moments.sum;
  squares_[snapshot] += moments.squares;
  if (!prevalence_.empty()) scales_.bins.count(prevalence, prevalence_[snapshot]);
}

void SeriesTally::record(const Readings& readings) {
  const std::size_t snapshot = readings.snapshot;
  const std::size_t count = readings.runs.size();
  const std::span prevalence(readings.values, count);
  if (selected_sample_ < held_.samples.count && held_.replicates.count > 0) hold(readings);
  if (!holds_all_) tally_prevalence(snapshot, prevalence);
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

void SeriesTally::write(ByteWriter& out, Form form) const {
  const std::span sums = std::span(sums_).subspan(holds_all_ ? snapshots_ : 0);
  if (form == Form::plain) {
    const std::size_t size = held_.samples.count * snapshots_;
    for (std::size_t first = 0; first < trajectories_.size(); first += size)
      out.put_fractions(std::span(trajectories_).subspan(first, size), scales_.denominator);
    out.put_sums(sums);
    out.put_sums(squares_);
    for (const Histogram& histogram : prevalence_) out.put_histogram(histogram);
    out.put_histogram(fadeout_days_);
  } else {
    out.put_fractions(std::span(trajectories_).subspan(trajectories().size()), scales_.denominator);
    for (std::size_t first = 0; first < sums.size(); first += snapshots_)
      pack_sums(out, sums.subspan(first, snapshots_));
    pack_sums(out, squares_);
    // A prevalence of 0 is counted or not as the kernel pleases, and a quantile needs no count of
    // it.
    pack_histograms(out, prevalence_, 1);
    pack_histograms(out, {&fadeout_days_, 1}, 0);
  }
  places_.write(out, form);
}

void SeriesTally::read(ByteReader& in, const Holding& holding, Form form,
                       std::span<const double> trajectories) {
  const bool is_all = holding.is_all != 0;
  ByteReader::expect((is_all || !holds_all_) && experiment_.all_runs().holds(holding.runs) &&
                     trajectories.size() <= holding.runs.runs() * snapshots_);
  std::vector<double> rows(holding.runs.runs() * snapshots_);
  const std::span sums = std::span(sums_).subspan(is_all ? snapshots_ : 0);
  const std::span squares = std::span(squares_).first(is_all ? 0 : snapshots_);
  const std::span histograms = std::span(prevalence_).first(is_all ? 0 : prevalence_.size());
  const std::int32_t days = experiment_.scenario.days + 1;
  if (form == Form::plain) {
    const std::size_t size = holding.runs.samples.count * snapshots_;
    for (std::size_t first = 0; first < rows.size(); first += size)
      in.get_fractions(std::span(rows).subspan(first, size), scales_.denominator);
    in.add_sums(sums);
    in.add_sums(squares);
    for (Histogram& histogram : histograms) in.add_histogram(histogram, max_share_bins);
    in.add_histogram(fadeout_days_, days);
  } else {
    std::ranges::copy(trajectories, rows.begin());
    in.get_fractions(std::span(rows).subspan(trajectories.size()), scales_.denominator);
    for (std::size_t first = 0; first < sums.size(); first += snapshots_)
      add_packed_sums(in, sums.subspan(first, snapshots_));
    add_packed_sums(in, squares);
    add_packed_histograms(in, histograms, max_share_bins);
    add_packed_histograms(in, {&fadeout_days_, 1}, days);
  }
  places_.read(in, form);
  take_trajectories(rows, holding);
}

void SeriesTally::take_trajectories(std::span<const double> rows, const Holding& holding) {
  const auto [samples, replicates] = holding.runs;
  const Range own_samples = samples.within(held_.samples);
  const Range own_replicates = replicates.within(held_.replicates);
  for (std::uint64_t i = own_replicates.first; own_samples.count > 0 && i < own_replicates.end();
       ++i) {
    const std::size_t from =
        (i - replicates.first) * samples.count + own_samples.first - samples.first;
    const std::size_t to = (i - held_.replicates.first) * held_.samples.count + own_samples.first -
                           held_.samples.first;
    std::ranges::copy(rows.subspan(from * snapshots_, own_samples.count * snapshots_),
                      &trajectories_[to * snapshots_]);
  }
  if (holding.is_all == 0 || holds_all_) return;
  std::vector<double> prevalence(holding.runs.runs());
  for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot) {
    for (std::size_t run = 0; run < prevalence.size(); ++run)
      prevalence[run] = rows[run * snapshots_ + snapshot];
    tally_prevalence(snapshot, prevalence);
  }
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
