// A shard is an HDF5 file that holds its blocks as the journal did, not yet added up. Merging
// therefore uses the same code as an unsharded run.
#pragma once

#include "parallel/journal.hpp"
#include "results/hdf5/writer.hpp"

namespace fadeout {

void write_shard(Hdf5Writer& file, Shard shard, std::span<const Record> records,
                 const Journal& journal, const StopSource& stop);

/// Returns the identity of a shard, or nothing if the file is not a readable shard.
std::optional<Identity> identity_of_shard(const std::filesystem::path& path);

struct MergeRequest {
  std::vector<std::filesystem::path> shards;
  std::filesystem::path output;
  bool force = false;
  std::string command;
  std::function<void(const std::string&)> on_warning;
};

/// Merges the shards into one result file. Returns false if the output already held the result.
/// Throws an InputError that names every shard that is missing, repeated or from another study.
bool merge_shards(const MergeRequest& request, const StopSource& stop);

}  // namespace fadeout
