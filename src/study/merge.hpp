// Joins the shards of a study into the file that one run would give.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace fadeout {

struct MergeRequest {
  std::vector<std::filesystem::path> shards;
  std::filesystem::path output;
  bool force = false;
  std::string command;
  std::function<void(const std::string&)> on_warning;
};

/// Merges the shards into one result file. Returns false if the output already held the result.
/// Throws an InputError that names every shard that is missing, repeated or from another study.
bool merge_shards(const MergeRequest& request);

}  // namespace fadeout
