#include "methods/ensemble/place_tally.hpp"

#include "parallel/packing.hpp"

namespace fadeout {

PlaceTally::PlaceTally(const Experiment& experiment)
    : places_(experiment.tallies_runs() ? experiment.scenario.places.size() : 0),
      snapshots_(experiment.outputs.days.size()),
      outcomes_(experiment.outputs.by_place) {}

void PlaceTally::reset(const TallyScales& scales) {
  if (places_ == 0) return;
  sums_.assign((snapshots_ + outcomes_.size()) * places_, 0);
  scales_.clear();
  for (const PlaceOutcome& outcome : outcomes_) scales_.push_back(scales.of(*outcome.quantity));
}

void PlaceTally::add_prevalence(std::size_t snapshot, std::span<const double> by_place) {
  share_.add_each(by_place, row(snapshot));
}

void PlaceTally::add_outcome(std::size_t outcome, std::span<const double> by_place) {
  scales_[outcome].add_each(by_place, row(snapshots_ + outcome));
}

void PlaceTally::write(ByteWriter& out, Form form) const {
  if (places_ > 0 && form == Form::plain) out.put_sums(sums_);
  for (std::size_t first = 0; form == Form::packed && first < sums_.size(); first += places_)
    pack_sums(out, std::span(sums_).subspan(first, places_));
}

void PlaceTally::read(ByteReader& in, Form form) {
  if (places_ > 0 && form == Form::plain) in.add_sums(sums_);
  for (std::size_t first = 0; form == Form::packed && first < sums_.size(); first += places_)
    add_packed_sums(in, std::span(sums_).subspan(first, places_));
}

std::vector<double> PlaceTally::prevalence_by_day(std::size_t place, std::uint64_t runs) const {
  std::vector<double> means(snapshots_);
  for (std::size_t snapshot = 0; snapshot < snapshots_; ++snapshot)
    means[snapshot] = share_.mean(sums_[snapshot * places_ + place], runs);
  return means;
}

std::vector<double> PlaceTally::outcome_by_place(std::size_t outcome, std::uint64_t runs) const {
  std::vector<double> means(places_);
  for (std::size_t place = 0; place < places_; ++place) {
    means[place] = scales_[outcome].mean(sums_[(snapshots_ + outcome) * places_ + place], runs);
  }
  return means;
}

}  // namespace fadeout
