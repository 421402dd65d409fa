#include "methods/ensemble/burden_tally.hpp"

#include <algorithm>

#include "parallel/packing.hpp"

namespace fadeout {

void BurdenTally::reset(const TallyScales& scales, Range samples) {
  samples_ = samples;
  scales_.clear();
  for (std::size_t figure = 0; figure < order_.size(); ++figure)
    scales_.push_back(scales.of(order_.quantity(figure)));
  by_sample_.assign(samples.count * sums_per_sample(), 0);
  pooled_.assign(order_.size() - order_.yearly(), 0);
}

void BurdenTally::add(std::size_t sample, const Accounts& accounts, OutcomeTable& table,
                      Range rows) {
  // So many runs' ledgers and figures stay in the cache.
  const std::size_t piece = std::clamp<std::size_t>(4096 / order_.size(), 1, 128);
  UInt128* sums = &by_sample_[(sample - samples_.first) * sums_per_sample()];
  for (std::size_t first = rows.first; first < rows.end(); first += piece) {
    const std::size_t runs = std::min(piece, rows.end() - first);
    figures_.resize(order_.size() * runs);
    accounts.settle(table, first, runs, figures_);
    for (std::size_t figure = 0; figure < order_.size(); ++figure) {
      const std::span values = std::span(figures_).subspan(figure * runs, runs);
      if (figure >= order_.yearly()) {
        pooled_[figure - order_.yearly()] += scales_[figure].sum(values);
        continue;
      }
      const Moments own = scales_[figure].moments(values);
      sums[2 * figure] += own.sum;
      sums[2 * figure + 1] += own.squares;
    }
  }
}

void BurdenTally::write(ByteWriter& out, Form form) const {
  if (order_.size() == 0) return;
  form == Form::plain ? out.put_sums(by_sample_) : pack_sums(out, by_sample_, sums_per_sample());
  form == Form::plain ? out.put_sums(pooled_) : pack_sums(out, pooled_);
}

void BurdenTally::read(ByteReader& in, Range samples, Form form) {
  if (order_.size() == 0) return;
  const std::span own =
      std::span(by_sample_)
          .subspan(samples.first * sums_per_sample(), samples.count * sums_per_sample());
  form == Form::plain ? in.add_sums(own) : add_packed_sums(in, own, sums_per_sample());
  form == Form::plain ? in.add_sums(pooled_) : add_packed_sums(in, pooled_);
}

Response BurdenTally::response(std::size_t figure, std::uint64_t replicates,
                               bool is_stochastic) const {
  return response_of(std::span(by_sample_).subspan(2 * figure), sums_per_sample(), scales_[figure],
                     replicates, is_stochastic);
}

}  // namespace fadeout
