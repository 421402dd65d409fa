// Finds the results revision with which a study was begun, so that it ends with the same numbers.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "parallel/block.hpp"

namespace fadeout {

/// A journal or a shard that holds part of a study.
struct BegunWork {
  std::filesystem::path file;
  int revision;
};

/// Returns work already begun on this study, if there is any. It looks first at the journal of
/// `output`. For a shard without one, it looks at the first few shards beside it, and their
/// journals, if their names differ from its own only in the index.
std::optional<BegunWork> find_begun_work(const std::filesystem::path& output,
                                         const std::string& resolved_text, Shard shard);

}  // namespace fadeout
