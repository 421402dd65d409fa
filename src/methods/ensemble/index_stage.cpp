#include "methods/ensemble/index_stage.hpp"

namespace fadeout {
namespace {

/// Returns the rough time for one outcome's indices, in nanoseconds.
double index_work(const Experiment& experiment) {
  const auto keys = static_cast<double>(experiment.design.factors().size());
  const double per_sample = experiment.cluster() > 1 ? 2000 : 1000 * keys * (keys + 10);
  return keys > 0 ? per_sample * static_cast<double>(experiment.design.samples()) : 0;
}

}  // namespace

IndexStage::IndexStage(Pipeline& pipeline, const Share& share)
    : pipeline_(pipeline),
      experiment_(pipeline.experiment),
      layout_(experiment_),
      work_each_(index_work(experiment_)) {
  for (std::size_t point = 0; work_each_ > 0 && point < experiment_.design.points(); ++point) {
    if (runs_in(share(point)) == experiment_.max_runs_per_point())
      pipeline.meter.expect(work_each_ * static_cast<double>(layout_.catalogue().outcome_count));
  }
}

void IndexStage::start(std::size_t point, const RecordName& name, const SummaryView& summary,
                       const OnIndices& on_indices) {
  const Catalogue& catalogue = layout_.catalogue();
  if (catalogue.indices.empty()) return;
  const std::size_t samples = experiment_.design.samples();
  const std::size_t size = catalogue.indices.size() * experiment_.design.factors().size();
  const auto verdicts = elements_of<std::int32_t>(summary, layout_.bytes_of("index_verdict"), 0,
                                                  catalogue.outcome_count);

  struct Wanted {
    Response response;
    std::vector<std::size_t> outcomes;
  };
  std::vector<Wanted> wanted;
  const auto deliver = [this, point, size, on_indices](std::span<const std::size_t> outcomes,
                                                       const std::vector<Interval>& indices) {
    ByteReader::expect(indices.size() == size);
    for (const std::size_t outcome : outcomes) on_indices(point, outcome, indices);
    pipeline_.meter.advance(work_each_ * static_cast<double>(outcomes.size()));
  };
  for (std::size_t outcome = 0; outcome < verdicts.size(); ++outcome) {
    if (!Diagnosis{static_cast<Verdict>(verdicts[outcome])}.has_indices()) {
      deliver({&outcome, 1}, std::vector<Interval>(size));
      continue;
    }
    Response own{
        elements_of<double>(summary, layout_.bytes_of("sample_mean"), outcome * samples, samples),
        elements_of<double>(summary, layout_.bytes_of("sample_noise"), outcome * samples, samples),
        resolution_of(experiment_, point, outcome)};
    // Without importation, being free at the end is the same as having faded out.
    if (!wanted.empty() && wanted[0].outcomes[0] == 0 && own.mean == wanted[0].response.mean &&
        own.noise == wanted[0].response.noise) {
      wanted[0].outcomes.push_back(outcome);
    } else {
      wanted.push_back({std::move(own), {outcome}});
    }
  }
  for (Wanted& one : wanted) {
    const Block record =
        name_of_indices(experiment_, point, name.key, name.patch.replicates.count, one.outcomes[0]);
    if (const Stored* found = pipeline_.holdings.find(record)) {
      deliver(one.outcomes, value_in<std::vector<Interval>>(*found));
      continue;
    }
    ++under_way_;
    pipeline_.submit(IndexTask{record, std::move(one.response)},
                     [this, deliver, outcomes = one.outcomes](const std::vector<Stored>& records) {
                       --under_way_;
                       deliver(outcomes, value_in<std::vector<Interval>>(records.at(0)));
                     });
  }
}

}  // namespace fadeout
