#include "methods/registry.hpp"

#include "methods/ensemble/job.hpp"
#include "methods/fit/job.hpp"
#include "methods/inference/problem.hpp"
#include "methods/inference/track.hpp"
#include "methods/solve/solve.hpp"

namespace fadeout {

std::unique_ptr<Job> read_job(std::string_view method, ByteReader& in) {
  if (method == EnsembleJob::name) return std::make_unique<EnsembleJob>(in);
  if (method == FitJob::name) return std::make_unique<FitJob>(in);
  if (method == InferenceJob::name) return std::make_unique<InferenceJob>(in);
  if (method == TrackJob::name) return std::make_unique<TrackJob>(in);
  if (method == SolveJob::name) return std::make_unique<SolveJob>(in);
  throw std::runtime_error(fmt::format("this rank's build of fadeout has no method '{}'", method));
}

}  // namespace fadeout
