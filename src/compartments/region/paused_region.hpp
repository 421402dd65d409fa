// Runs of a region that can pause, on any of its kernels.
#pragma once

#include "compartments/region/run.hpp"
#include "simulation/grouped_runs.hpp"

namespace fadeout {

/// It is a RunGroup.
template <LinkableModel M, RegionKernel<M> Kernel>
class PausedRegion {
 public:
  /// The system keeps `prepared` ready for its latest setting.
  PausedRegion(const RegionPlan<M>& region, const OutputSpec& outputs, const Kernel& prepared)
      : region_(&region), outputs_(&outputs), prepared_(&prepared) {}

  [[nodiscard]] std::size_t most_runs() const { return prepared_->best_runs(); }

  void start(const StreamKey& key, std::size_t count, const std::atomic<bool>& /*stop*/) {
    run_.kernel = *prepared_;
    run_.start(*region_, nullptr, key, count, false);
    totals_.clear();
  }

  void advance_to(int day, const std::atomic<bool>& stop) {
    for (; run_.day() < day; totals_.clear()) run_.next_window(&stop, day);
  }

  void read(const Probe& probe, double* values) {
    const std::size_t places = region_->places.size();
    for (std::size_t run = totals_.size() / places; run < run_.fates().size(); ++run) {
      totals_.resize(totals_.size() + places);
      run_.kernel.read_totals(run, std::span(totals_).last(places));
    }
    const std::size_t first = probe.place == Probe::all ? 0 : static_cast<std::size_t>(probe.place);
    const std::size_t end = probe.place == Probe::all ? places : first + 1;
    for (std::size_t run = 0; run < run_.fates().size(); ++run) {
      double people = 0;
      double found = 0;
      double cases = 0;
      for (std::size_t place = first; place < end; ++place) {
        const PlaceTotals& own = totals_[run * places + place];
        const auto [members, positive] = survey(probe, place, own);
        people += members;
        found += positive;
        cases += probe.classes.sum_of(
            {own.brought_in + own.caught_away, own.introduced, own.indigenous()});
      }
      values[run] = probe.of == Probe::Of::cases     ? cases
                    : probe.of == Probe::Of::freedom ? run_.fates()[run].is_clear
                                                     : found / std::max(people, 1e-300);
    }
  }

  void copy_run(const PausedRegion& source, std::size_t from, std::size_t to) {
    run_.copy_run(source.run_, from, to);
    totals_.clear();
  }

  void reseed(const StreamKey& key) { run_.reseed(key); }
  void scale_transmission(const double* factors) { run_.scale_transmission(factors); }

 private:
  /// Returns a place's people of the probe's ages, and those of them who are found positive.
  [[nodiscard]] std::pair<double, double> survey(const Probe& probe, std::size_t place,
                                                 const PlaceTotals& totals) const {
    if constexpr (requires(AgeGroup ages) { run_.kernel.aged(place, ages, 0); }) {
      if (probe.ages != Probe::all)
        return run_.kernel.aged(place, outputs_->ages[static_cast<std::size_t>(probe.ages)],
                                run_.day());
    }
    return {region_->links.residents[place], totals.found};
  }

  const RegionPlan<M>* region_;
  const OutputSpec* outputs_;
  const Kernel* prepared_;
  RegionRun<M, Kernel> run_;
  std::vector<PlaceTotals> totals_;  // by run and place, once they have been read on this evening
};

}  // namespace fadeout
