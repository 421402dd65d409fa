// Copies the records of a study into the data sets of its result.
#pragma once

#include "methods/ensemble/fadeout_review.hpp"
#include "methods/ensemble/index_stage.hpp"
#include "methods/ensemble/pairing.hpp"
#include "methods/ensemble/run_stage.hpp"
#include "methods/ensemble/run_writer.hpp"

namespace fadeout {

class Assembler final : public PointListener {
 public:
  /// `max_replicates` is the largest number of replicates per sample that any point has.
  Assembler(Pipeline& pipeline, IndexStage& indices, std::uint64_t max_replicates,
            ResultSink& sink);

  void take_runs(std::size_t point, const Named& runs) override;
  void take_summary(std::size_t point, const Named& summary) override;
  [[nodiscard]] bool is_ready() const override { return indices_.is_ready(); }

  /// Call this after the last task. Returns the warnings that arose in the runs.
  [[nodiscard]] std::vector<std::string> finish();

 private:
  void compare(std::size_t point, PairedRuns runs, SummaryView& summary);
  void review_fit(std::size_t point, const SummaryView& summary);
  void write_indices(std::size_t point, std::size_t outcome, std::span<const Interval> indices);
  void keep(std::span<const std::byte> bytes);

  const Experiment& experiment_;
  IndexStage& indices_;
  ResultSink& sink_;
  const Catalogue catalogue_;
  std::vector<ResultSink::Id> slice_ids_;
  ResultSink::Id kept_id_;
  std::uint64_t kept_bytes_ = 0;
  RunWriter runs_;
  Pairing pairing_;
  PointDataSets with_gains_;
  FadeoutReview fadeouts_;
  std::map<std::string, SettingId> warnings_;  // with the first setting that caused each
  std::vector<std::string> poor_fits_;
  Bytes buffer_;
};

}  // namespace fadeout
