// The stage that turns a point's summary into sensitivity indices, with one task for each outcome.
#pragma once

#include "methods/ensemble/pipeline.hpp"
#include "methods/ensemble/point_data_sets.hpp"

namespace fadeout {

/// Returns the elements of a data set in a summary, from the `first` on.
template <class T>
std::vector<T> elements_of(const SummaryView& summary, Range bytes, std::size_t first,
                           std::size_t count) {
  std::vector<T> values(count);
  ByteReader(summary.data_sets.subspan(bytes.first, bytes.count).subspan(first * sizeof(T)))
      .get_all(std::span(values));
  return values;
}

class IndexStage {
 public:
  /// Takes the indices of an outcome, by kind and then by key.
  using OnIndices =
      std::function<void(std::size_t point, std::size_t outcome, std::span<const Interval>)>;

  /// Tells the meter how much there is to do.
  IndexStage(Pipeline& pipeline, const Share& share);

  /// Calls `on_indices` for each outcome, now or once its task has finished.
  void start(std::size_t point, const RecordName& name, const SummaryView& summary,
             const OnIndices& on_indices);

  /// Returns false while enough tasks are under way. Their inputs are large.
  [[nodiscard]] bool is_ready() const { return under_way_ < 2 * pipeline_.scheduler.threads() + 8; }

  [[nodiscard]] const PointDataSets& layout() const { return layout_; }

 private:
  Pipeline& pipeline_;
  const Experiment& experiment_;
  const PointDataSets layout_;
  const double work_each_;
  std::size_t under_way_ = 0;
};

}  // namespace fadeout
