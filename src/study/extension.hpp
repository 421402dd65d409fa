// Turns a finished result back into the records that made it, so that a larger or corrected study
// pays only for what is new.
#pragma once

#include "methods/ensemble/pipeline.hpp"
#include "results/hdf5/reader.hpp"

namespace fadeout {

class EarlierResult {
 public:
  /// Throws InputError if the file is not one that can be extended.
  explicit EarlierResult(const std::filesystem::path& path);

  [[nodiscard]] int revision() const { return earlier_.scenario.revision; }

  /// Throws InputError if none of the result could hold for the study, so that it is not replaced
  /// by mistake.
  void require_continued_by(const Experiment& study) const;

  /// Adds what the pipeline's study can use to its journal and its holdings.
  void hand_over(Pipeline& pipeline) const;

 private:
  Hdf5Reader file_;
  Experiment earlier_;
};

}  // namespace fadeout
