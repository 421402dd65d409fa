// A simulation together with its log.
#pragma once

#include <numeric>

#include "individuals/bookkeeper.hpp"
#include "individuals/run_log.hpp"
#include "individuals/simulation.hpp"

namespace fadeout::individuals {

template <Village V>
class ObservedRun {
 public:
  /// Runs the burn-in. The plan and the outputs must outlive the run.
  void start(const Plan& plan, const OutputSpec& outputs, int elimination_days, const Batch& batch,
             std::size_t run) {
    simulation_.start(plan, batch.first_key(run), &batch.stop);
    bookkeeper_.start(outputs.ledger, simulation_);
    next_day_ = 0;
    take_course(batch, run);
    elimination_start_ = plan.last_day - elimination_days;
    by_place_ = batch.recorder.wants_places();
    log_.start(outputs,
               std::accumulate(plan.links.residents.begin(), plan.links.residents.end(), 0.0),
               positive());
    // If the run is shorter than the time for elimination, the cases of day 0 count as indigenous.
    early_indigenous_.clear();
    early_in_region_ = 0;
    early_reported_ = elimination_start_ < 0 ? -sum_of(&V::infected) : 0;
    for (const V& village : simulation_.villages())
      early_indigenous_.push_back(elimination_start_ < 0 ? -village.infected() : 0);
  }

  void follow(const Plan& plan) { simulation_.follow(plan); }

  /// Goes on as a run of a batch whose course it has followed so far.
  void take_course(const Batch& batch, std::size_t run) {
    helm_ = batch.helm(run, 1, simulation_.plan().last_day);
    helm_.skip_to(simulation_.day());
  }

  /// Simulates the days before `day`, up to the last.
  void run_before(int day, const Batch& batch) {
    for (; next_day_ < day && next_day_ <= simulation_.plan().last_day; ++next_day_) {
      batch.poll();
      if (next_day_ == 0) {
        simulation_.hold_first_rounds();
      } else {
        helm_.steer(simulation_.day(), simulation_);
        simulation_.next_day();
      }
      observe();
      bookkeeper_.close_day(simulation_);
    }
  }

  /// Does the same for some runs of one plan that stand on the same day. They take turns, so that
  /// their mosquitoes catch up together.
  static void run_before(std::span<ObservedRun> runs, int day, const Batch& batch) {
    if (runs.size() == 1) return runs[0].run_before(day, batch);
    const int end = std::min(day, runs[0].simulation_.plan().last_day + 1);
    const int turn = std::max(runs[0].simulation_.slack(), 1);
    CatchUp together;
    for (int next = runs[0].next_day_; next < end; together.finish()) {
      next = std::min(next + turn, end);
      for (ObservedRun& run : runs) {
        run.run_before(next, batch);
        run.simulation_.catch_up(together);
      }
    }
  }

  /// Reports a run that has reached its last day. It cannot go on afterwards.
  void finish(std::span<const Batch* const> batches, std::size_t run) {
    std::vector<PlaceEnd> places;
    for (const bool is_free : simulation_.free_places()) {
      const std::size_t place = places.size();
      places.push_back(
          {is_free, simulation_.villages()[place].totals.indigenous() == early_indigenous_[place]});
    }
    const bool is_eliminated =
        std::ranges::all_of(places, &PlaceEnd::is_eliminated) &&
        (!simulation_.plan().counts_travel_cases || indigenous_to_region() == early_in_region_);
    RunEnd end{{false, is_eliminated},
               reported_indigenous() == early_reported_,
               simulation_.has_lost_mosquitoes()};
    helm_.steer(simulation_.day(), simulation_);
    simulation_.await_mosquitoes();
    end.is_free = simulation_.is_free();
    for (PlaceEnd& place : places) place.is_free = place.is_free || simulation_.is_free();
    for (const Batch* batch : batches) {
      bookkeeper_.report(batch->row(run));
      log_.report(*batch, run, simulation_.fadeout_day(), end, places);
    }
  }

 private:
  /// Adds up a figure over the places.
  template <class Figure>
  double sum_of(const Figure& figure) {
    double sum = 0;
    for (V& village : simulation_.villages()) sum += std::invoke(figure, village);
    return sum;
  }

  double positive() {
    return sum_of([](V& village) { return village.positive(); });
  }

  /// Returns the infections so far that are no relapse, and that no case from outside the region
  /// accounts for.
  double indigenous_to_region() {
    return sum_of([](const V& village) {
      return village.totals.infections - village.totals.from_outside - village.totals.relapses;
    });
  }

  double reported_indigenous() {
    return sum_of([](const V& village) { return village.totals.reported_indigenous; });
  }

  void observe() {
    const std::span<V> villages = simulation_.villages();
    if (next_day_ == elimination_start_) {
      early_in_region_ = indigenous_to_region();
      early_reported_ = reported_indigenous();
      for (std::size_t place = 0; place < villages.size(); ++place)
        early_indigenous_[place] = villages[place].totals.indigenous();
    }
    if (next_day_ > 0 || log_.is_output_day(0)) log_.add_bites(simulation_.bites());
    if (log_.is_output_day(next_day_)) return survey();
    double at_most = 0;
    for (const V& village : villages) at_most += village.positive_at_most();
    if (at_most > log_.peak()) log_.add_positive(positive());
  }

  [[gnu::noinline]] void survey() {
    const Plan& plan = simulation_.plan();
    readings_.clear();
    first_band_.clear();
    bands_.assign(plan.ages.size(), {});
    for (V& village : simulation_.villages()) {
      own_bands_.assign(bands_.size(), {});
      readings_.push_back({plan.links.residents[readings_.size()], village.survey(own_bands_),
                           village.infected(), village.net_users(), village.hypnozoites(),
                           village.totals});
      for (std::size_t band = 0; band < bands_.size(); ++band) bands_[band] += own_bands_[band];
      if (!bands_.empty()) first_band_.push_back(own_bands_[0]);
    }
    log_.add_reading(readings_, bands_, first_band_, by_place_);
  }

  Simulation<V> simulation_;
  Helm helm_;
  RunLog log_;
  Bookkeeper bookkeeper_;
  int next_day_ = 0;
  int elimination_start_ = 0;
  bool by_place_ = false;
  std::vector<double> early_indigenous_;  // by place, up to the start of the time for elimination
  double early_in_region_ = 0;
  double early_reported_ = 0;
  std::vector<PlaceReading> readings_;
  std::vector<BandCounts> bands_, own_bands_, first_band_;
};

}  // namespace fadeout::individuals
