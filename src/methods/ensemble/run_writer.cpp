#include "methods/ensemble/run_writer.hpp"

#include <algorithm>

#include "methods/ensemble/sample_tally.hpp"

namespace fadeout {

void RunWriter::add(std::size_t point, const Named& runs) {
  const Patch& patch = runs.name.patch;
  Open& own = open_[point];
  const std::vector<Patch> gaps = own.written.gaps_in(patch);
  if (gaps.empty()) return;
  ByteReader in(runs.stored.load(buffer_));
  table_.resize(patch.runs());
  if (experiment_.is_splitting()) {
    estimates_.resize(patch.runs());
    in.get_all(std::span(estimates_));
    for (const std::size_t outcome : experiment_.paired_outcomes())
      in.get_all(table_.column(outcome));
  } else {
    read_runs(in, experiment_.outputs, experiment_.scales(point), table_);
  }
  own.paired.resize(experiment_.paired_outcomes().size());
  for (std::size_t i = 0; const std::size_t outcome : experiment_.paired_outcomes()) {
    std::vector<double>& all = own.paired[i++];
    all.resize(experiment_.design.samples() * catalogue_.replicates);
    for (std::uint64_t sample = 0; sample < patch.samples.count; ++sample) {
      std::ranges::copy(
          table_.column(outcome).subspan(sample * patch.replicates.count, patch.replicates.count),
          &all[(patch.samples.first + sample) * catalogue_.replicates + patch.replicates.first]);
    }
  }
  for (const Patch& gap : gaps) {
    own.written.add(gap);
    // If a gap has all the replicates of its samples, they are contiguous in the file.
    const std::uint64_t at_once =
        gap.replicates.count == catalogue_.replicates ? gap.samples.count : 1;
    for (std::uint64_t sample = gap.samples.first; sample < gap.samples.end(); sample += at_once) {
      write_rows((point * experiment_.design.samples() + sample) * catalogue_.replicates +
                     gap.replicates.first,
                 {(sample - patch.samples.first) * patch.replicates.count + gap.replicates.first -
                      patch.replicates.first,
                  at_once * gap.replicates.count});
    }
  }
}

void RunWriter::write_rows(std::uint64_t at, Range rows) {
  const auto part = [&](auto column) { return column.subspan(rows.first, rows.count); };
  if (experiment_.is_splitting())
    return sink_.write(catalogue_.splitting_estimate, at,
                       part(std::span<const double>(estimates_)));
  if (!experiment_.keeps_replicates()) return;
  const std::span<const std::int32_t> days = part(table_.fadeout_days());
  sink_.write(catalogue_.fadeout_day, at, days);
  days_.resize(rows.count);
  std::ranges::transform(days, days_.begin(), [](std::int32_t day) {
    return day >= 0 ? static_cast<float>(day) : std::numeric_limits<float>::quiet_NaN();
  });
  sink_.write(catalogue_.day_faded_out, at, days_);
  for (const auto& [outcome, id, is_flag] : catalogue_.by_run) {
    const std::span<const double> values = part(table_.column(outcome));
    if (!is_flag) {
      sink_.write(id, at, values);
      continue;
    }
    flags_.resize(rows.count);
    std::ranges::transform(values, flags_.begin(), [](double value) {
      return is_set(value) ? static_cast<std::int32_t>(value) : not_run;
    });
    sink_.write(id, at, flags_);
  }
}

void RunWriter::fill_with_not_run(std::size_t rows) {
  estimates_.assign(rows, unset);
  table_.resize(rows);
  std::ranges::fill(table_.fadeout_days(), not_run);
  for (const Catalogue::ByRun& one : catalogue_.by_run)
    std::ranges::fill(table_.column(one.outcome), unset);
}

PairedRuns RunWriter::close(std::size_t point, std::uint64_t replicates) {
  constexpr std::uint64_t piece = 1 << 16;
  if (!experiment_.sends_runs()) return {};
  const std::size_t samples = experiment_.design.samples();
  if (replicates < catalogue_.replicates) {
    fill_with_not_run(std::min(piece, catalogue_.replicates - replicates));
    for (std::size_t sample = 0; sample < samples; ++sample) {
      for (std::uint64_t first = replicates; first < catalogue_.replicates; first += piece) {
        stop_.poll();
        write_rows((point * samples + sample) * catalogue_.replicates + first,
                   {0, std::min(piece, catalogue_.replicates - first)});
      }
    }
  }
  PairedRuns paired = std::move(open_.at(point).paired);
  open_.erase(point);
  for (std::vector<double>& all : paired) {
    for (std::size_t at = replicates;
         replicates < catalogue_.replicates && at < samples * replicates; ++at)
      all[at] = all[at / replicates * catalogue_.replicates + at % replicates];
    all.resize(samples * replicates);
  }
  return paired;
}

}  // namespace fadeout
