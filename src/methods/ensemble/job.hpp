// An ensemble as a job for the executor.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/job.hpp"

namespace fadeout {

class EnsembleJob final : public Job {
 public:
  static constexpr std::string_view name = "ensemble";

  explicit EnsembleJob(const Experiment& experiment) : experiment_(experiment) {}
  explicit EnsembleJob(ByteReader& in);

  [[nodiscard]] std::string_view method() const override { return name; }
  void write(ByteWriter& out) const override;
  void write_context(ByteReader input, ByteWriter& out) const override;
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override;

 private:
  std::unique_ptr<const Experiment> received_;  // It is null on rank 0.
  const Experiment& experiment_;
};

}  // namespace fadeout
