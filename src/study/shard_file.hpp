// A shard is an HDF5 file that holds its records as the journal did. Merging is therefore an
// ordinary run that finds its work done.
#pragma once

#include <set>

#include "parallel/journal.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/writer.hpp"

namespace fadeout {

/// Returns the identity of the study with this resolved scenario.
Identity identity_of(const std::string& text, int revision, Shard shard);

/// Returns the results revision that a file was run under. That may be later than the earliest
/// which gives its numbers.
int run_revision_of(const ResultSource& file);

/// Copies the records that a merge can use. `summarised` has the keys of the points whose tallies
/// it cannot.
void write_shard(Hdf5Writer& file, const Identity& identity, Journal& journal,
                 const std::set<std::uint64_t>& summarised, const StopSource& stop);

class ShardFile {
 public:
  explicit ShardFile(const std::filesystem::path& path);
  ShardFile(const ShardFile&) = delete;
  ShardFile& operator=(const ShardFile&) = delete;

  [[nodiscard]] const Hdf5Reader& file() const { return file_; }

  /// It has the earliest revision that gives the shard's numbers.
  [[nodiscard]] const Identity& identity() const { return identity_; }

  /// They can be read for as long as this object lives.
  [[nodiscard]] std::vector<Stored> records(const StopSource& stop) const;

 private:
  Hdf5Reader file_;
  Identity identity_;
  RecordReader reader_;
};

/// Returns the identity under which a shard was run, or nothing if the file is not a readable
/// shard.
std::optional<Identity> identity_of_shard(const std::filesystem::path& path);

/// Returns a root attribute that is a whole number, or 0 if it is not one.
int whole_attribute(const ResultSource& file, const std::string& name);

}  // namespace fadeout
