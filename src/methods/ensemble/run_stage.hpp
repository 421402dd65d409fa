// The stage that simulates. It goes through the points in order, submits blocks for the runs that
// no record covers, and has each point summarised once its tallies are in. It looks only so far
// ahead, so its memory does not grow with the study.
#pragma once

#include "methods/ensemble/block_sizes.hpp"
#include "methods/ensemble/pipeline.hpp"

namespace fadeout {

/// Takes what the stage finds.
class PointListener {
 public:
  virtual ~PointListener() = default;

  /// These records come in any order, and may overlap.
  virtual void take_runs(std::size_t point, const Named& runs) = 0;

  /// These come in the order of the points, each after all its runs. A point that a shard has only
  /// part of has no summary.
  virtual void take_summary(std::size_t point, const Named& summary) = 0;

  /// Returns false to hold back the next summary until some task has finished.
  [[nodiscard]] virtual bool is_ready() const = 0;
};

class RunStage {
 public:
  /// Tells the meter how much there is to do, and how much of it is done.
  RunStage(Pipeline& pipeline, Share share, std::span<const Cost> costs);

  /// Returns how far the records that it started with had got.
  [[nodiscard]] Progress at_start() const { return at_start_; }

  /// Returns once every task has finished, including those that the listener submits.
  void run(PointListener& listener);

 private:
  /// The tallies of a point that has too many to send in one task.
  struct Sum {
    Sum(const Experiment& experiment, std::size_t point)
        : series(experiment), tally(experiment, point, series) {}

    SeriesTally series;
    PointTally tally;
  };

  struct OpenPoint;

  /// Points that have run a wave together. Those that need another take that together too, so that
  /// they go on sharing their past.
  struct Company {
    std::size_t undecided = 0;
    std::vector<OpenPoint*> going_on;
  };

  struct OpenPoint {
    std::size_t point;
    bool is_whole;  // whether the share has all of it
    std::size_t wave = 0;
    std::uint64_t awaited = 0;  // runs
    std::vector<Named> tallies{};
    std::uint64_t tally_bytes = 0;
    std::unique_ptr<Sum> sum{};
    std::optional<Named> summary{};
    bool is_done = false;
    std::shared_ptr<Company> company{};
  };

  /// Blocks that are still to be submitted.
  struct Backlog {
    std::vector<OpenPoint*> members;
    PatchCut cut;
    std::uint64_t next = 0;
  };

  /// Returns the work that is left.
  double survey();
  [[nodiscard]] double work_of(std::size_t point, std::uint64_t runs) const;
  void refill();
  void open_next();
  void join_group(OpenPoint& own, std::vector<Patch> gaps);
  void close_group();
  void submit_block();
  void take_block(std::span<OpenPoint* const> members, const Patch& patch,
                  std::vector<Stored> records);
  void keep(OpenPoint& own, Named tally);
  void add_up(OpenPoint& own);
  void summarise(OpenPoint& own);
  void take_summary(OpenPoint& own, Named summary);
  void form_company(std::span<OpenPoint* const> members) const;
  void begin_next_wave(std::vector<OpenPoint*> members);

  Pipeline& pipeline_;
  const Experiment& experiment_;
  const Share share_;
  const std::span<const Cost> costs_;
  Progress at_start_;
  const BlockSizes sizes_;
  PointListener* listener_ = nullptr;

  std::size_t next_point_ = 0;
  std::deque<OpenPoint> open_;
  std::deque<Backlog> backlog_;

  // These are of the group that is being filled.
  PointGroup group_;
  std::vector<OpenPoint*> members_;
  std::vector<Patch> gaps_;
};

}  // namespace fadeout
