// A shard is an HDF5 file that holds its blocks as the journal did, not yet tallied, so that
// merging takes the very path of an unsharded run.
#pragma once

#include "parallel/journal.hpp"
#include "results/hdf5/writer.hpp"

namespace fadeout {

void write_shard(Hdf5Writer& file, Shard shard, std::span<const Record> records,
                 const Journal& journal, const StopSource& stop);

/// Nothing unless the file is a shard that can be read.
std::optional<Identity> identity_of_shard(const std::filesystem::path& path);

struct MergeRequest {
  std::vector<std::filesystem::path> shards;
  std::filesystem::path output;
  bool force = false;
  std::string command;
  std::function<void(const std::string&)> on_warning;
};

/// Returns false if the output already held the result. Throws InputError that names every shard
/// that is missing, repeated or foreign.
bool merge_shards(const MergeRequest& request, const StopSource& stop);

}  // namespace fadeout
