// Finds the results revision with which a study was begun, so that it ends with the same numbers.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "parallel/block.hpp"

namespace fadeout {

/// A journal or a shard that holds part of a study.
struct BegunWork {
  std::filesystem::path file;
  int revision;

  /// Returns the message that tells the user why the latest revision is not used.
  [[nodiscard]] std::string notice() const;
};

/// Returns the journal that a study has beside an output, under whichever revision, if it has one.
using JournalFinder =
    std::function<std::optional<BegunWork>(const std::filesystem::path& output, Shard shard)>;

/// Returns work already begun on the study that `text` describes, if there is any. It looks first
/// for the journal of `output`. For a shard without one, it looks at the first few shards beside
/// it, and their journals, if their names differ from its own only in the index.
std::optional<BegunWork> find_begun_work(const std::filesystem::path& output,
                                         const std::string& text, Shard shard,
                                         const JournalFinder& find_journal);

/// Does the same for an ensemble, whose journal is OUTPUT.journal.
std::optional<BegunWork> find_begun_ensemble(const std::filesystem::path& output,
                                             const std::string& text, Shard shard);

}  // namespace fadeout
