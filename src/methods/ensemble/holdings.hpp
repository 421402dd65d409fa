// The records that a study starts with, from its journal, its shards or an earlier result.
#pragma once

#include "methods/ensemble/record_name.hpp"
#include "parallel/records.hpp"

namespace fadeout {

/// A record, and what its name says.
struct Named {
  RecordName name;
  Stored stored;

  /// The record must be named by its content.
  static Named of(Stored stored) {
    return {RecordName::unpacked(stored.name()).value(), std::move(stored)};
  }
};

/// The records that a point can use.
struct PointRecords {
  std::vector<Named> runs;       ///< They may overlap.
  std::vector<Named> tallies;    ///< They do not overlap. Some may be summaries that kept theirs.
  std::optional<Named> summary;  ///< the final one, beside which there are no tallies
  Cover cover;                   ///< the runs that the tallies or the summary have
  std::size_t wave = 0;          ///< the last one that the cover reaches into
};

/// Returns whether a summary with this name is a point's last.
bool is_final(const Experiment& experiment, const RecordName& summary);

class Holdings {
 public:
  void add(Stored stored);

  [[nodiscard]] const Stored* find(const Block& name) const;
  [[nodiscard]] bool is_empty() const { return records_.empty(); }
  [[nodiscard]] bool has_runs() const { return has_runs_; }

  /// Returns the records that are about runs of a point in this study, by rising patch.
  [[nodiscard]] std::vector<Named> about(const Experiment& experiment, std::size_t point) const;

  [[nodiscard]] PointRecords select(const Experiment& experiment, std::size_t point) const;

 private:
  std::map<std::pair<std::uint64_t, Block>, Stored> records_;  // by key, then by name
  bool has_runs_ = false;
};

}  // namespace fadeout
