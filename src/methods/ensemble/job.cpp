#include "methods/ensemble/job.hpp"

#include "methods/ensemble/worker.hpp"
#include "methods/scenario_bytes.hpp"

namespace fadeout {

EnsembleJob::EnsembleJob(ByteReader& in)
    : received_(std::make_unique<Experiment>(read_scenario(in))), experiment_(*received_) {}

void EnsembleJob::write(ByteWriter& out) const {
  write_revision(out, experiment_.scenario);
  write_scenario(out, experiment_.scenario);
}

void EnsembleJob::write_context(ByteReader input, ByteWriter& out) const {
  write_known_factors(experiment_, input, out);
}

std::unique_ptr<Worker> EnsembleJob::make_worker(const StopSource& stop) const {
  return std::make_unique<StudyWorker>(experiment_, stop);
}

}  // namespace fadeout
