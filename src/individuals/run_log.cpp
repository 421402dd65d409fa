#include "individuals/run_log.hpp"

#include <algorithm>

#include "individuals/quantities.hpp"
#include "scenario/date.hpp"
#include "simulation/reading_row.hpp"

namespace fadeout::individuals {
namespace {

ProgrammeOutcomes programme_outcomes(const Totals& totals, const PlaceEnd& end) {
  return {.is_free = end.is_free ? 1.0 : 0.0,
          .is_eliminated = end.is_eliminated ? 1.0 : 0.0,
          .imported = totals.imported,
          .introduced = totals.introduced,
          .indigenous = totals.indigenous(),
          .doses = totals.doses,
          .cost = totals.cost,
          .new_cases = totals.infections,
          .relapsing = totals.relapses,
          .reported = totals.reported,
          .tests = totals.tests};
}

}  // namespace

void RunLog::start(const OutputSpec& outputs, double people, double positive) {
  outputs_ = &outputs;
  people_ = people;
  first_positive_ = positive;
  peak_ = bites_ = 0;
  snapshot_ = 0;
  days_ = 0;
  logged_ = {};
  readings_.clear();
  by_place_.clear();
}

void RunLog::add_reading(std::span<const PlaceReading> places, std::span<const BandCounts> bands,
                         std::span<const BandCounts> first_band, bool by_place) {
  PlaceReading all{};
  place_totals_.clear();
  for (std::size_t i = 0; const PlaceReading& place : places) {
    all.positive += place.positive;
    all.infected += place.infected;
    all.net_users += place.net_users;
    all.hypnozoites.carriers += place.hypnozoites.carriers;
    all.hypnozoites.batches += place.hypnozoites.batches;
    all.totals += place_totals_.emplace_back(place.totals);
    if (by_place)
      by_place_.push_back(outputs_->has_places_by_age
                              ? first_band[i].positive / first_band[i].people
                              : place.positive / place.people);
    ++i;
  }
  add_positive(all.positive);

  const std::size_t first = readings_.size();
  readings_.resize(first + outputs_->channel_count(), unset);
  const ReadingRow row(*outputs_, &readings_[first], 1);
  const double person_days = people_ * outputs_->interval(snapshot_);
  row.set(quantities::prevalence, all.positive / people_);
  row.set(quantities::true_prevalence, all.infected / people_);
  row.set(quantities::net_use, all.net_users / people_);
  row.set(quantities::incidence, (all.totals.infections - logged_.infections) / person_days);
  row.set(quantities::clinical_incidence, (all.totals.clinical - logged_.clinical) / person_days);
  row.set(quantities::severe_incidence, (all.totals.severe - logged_.severe) / person_days);
  row.set(quantities::reported_incidence, (all.totals.reported - logged_.reported) / person_days);
  row.set(quantities::relapse_incidence, (all.totals.relapses - logged_.relapses) / person_days);
  row.set(quantities::hypnozoite_prevalence, all.hypnozoites.carriers / people_);
  row.set(quantities::hypnozoite_batches, all.hypnozoites.batches / people_);
  row.set(quantities::eir, bites_ * days_per_year / (people_ * days_));
  for (std::size_t group = 0; group < bands.size(); ++group) {
    const BandCounts& band = bands[group];
    row.set(quantities::prevalence_by_age, group, band.positive, band.people);
    row.set(quantities::true_prevalence_by_age, group, band.infected, band.people);
    // Day 0 has no cases, as it follows no day of the run.
    const bool is_start = outputs_->days[snapshot_] == 0;
    row.set(quantities::clinical_incidence_by_age, group, is_start ? 0 : band.clinical,
            is_start ? band.people : band.person_days);
    row.set(quantities::severe_incidence_by_age, group, is_start ? 0 : band.severe,
            is_start ? band.people : band.person_days);
  }
  logged_ = all.totals;
  bites_ = 0;
  days_ = 0;
  ++snapshot_;
}

void RunLog::report(const Batch& batch, std::size_t run, std::int32_t fadeout_day,
                    const RunEnd& region, std::span<const PlaceEnd> places) const {
  const auto number = static_cast<std::int32_t>(run);
  const std::size_t channels = outputs_->channel_count();
  for (std::size_t snapshot = 0; snapshot < snapshot_; ++snapshot) {
    batch.recorder.record({snapshot, {&number, 1}, &readings_[snapshot * channels], 1});
    if (!by_place_.empty())
      batch.recorder.record_places(
          snapshot, std::span(by_place_).subspan(snapshot * places.size(), places.size()));
  }

  const OutcomeRow row = batch.row(run);
  row.set_fadeout_day(fadeout_day);
  row.set(quantities::starting_prevalence, first_positive_ / people_);
  row.set(quantities::final_prevalence,
          readings_[(snapshot_ - 1) * channels + OutputSpec::prevalence]);
  row.set(quantities::peak_prevalence, peak_ / people_);
  row.set(quantities::new_cases, logged_.infections);
  row.set(quantities::clinical_cases, logged_.clinical);
  row.set(quantities::severe_cases, logged_.severe);
  row.set(quantities::vaccine_doses, logged_.vaccine_doses);
  ProgrammeOutcomes own = programme_outcomes(logged_, region);
  own.is_declared = region.is_declared ? 1 : 0;
  own.is_wrongly_declared = region.is_declared && !region.is_eliminated ? 1 : 0;
  own.has_lost_mosquitoes = region.has_lost_mosquitoes ? 1 : 0;
  row.set(own);

  if (!batch.recorder.wants_places()) return;
  std::vector<double> values(places.size());
  for (std::size_t outcome = 0; outcome < outputs_->by_place.size(); ++outcome) {
    for (std::size_t place = 0; place < places.size(); ++place)
      values[place] = programme_outcomes(place_totals_[place], places[place]).*
                      outputs_->by_place[outcome].member;
    batch.recorder.conclude_places(outcome, values);
  }
}

}  // namespace fadeout::individuals
