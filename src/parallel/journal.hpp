// The finished blocks of a run, beside its output, until the output is whole.
#pragma once

#include <optional>
#include <string>

#include "parallel/file.hpp"
#include "parallel/records.hpp"

namespace fadeout {

/// Which blocks belong together.
struct Identity {
  std::uint64_t scenario_sum = 0;  ///< of the resolved text
  std::uint64_t revision = 0;
  Shard shard;

  static Identity of(std::string_view resolved_text, int revision, Shard shard);
  [[nodiscard]] std::uint64_t fingerprint() const;
};

class Journal {
 public:
  /// Opens or starts the journal of `output`, and so claims that output. One from another study is
  /// an InputError, unless `force` lets it be discarded. `source` names the scenario.
  Journal(const std::filesystem::path& output, const Identity& identity, const std::string& source,
          bool force, StopSource& stop);

  static std::filesystem::path path_of(const std::filesystem::path& output) {
    return output.string() + ".journal";
  }

  /// Whose journal lies beside `output`, if one with a sound header does. It takes no lock.
  static std::optional<Identity> identity_of(const std::filesystem::path& output);

  /// The records that were there at the start.
  [[nodiscard]] const std::vector<Record>& found() const { return found_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Any thread may call these. A record survives the process at once, and the machine within
  /// seconds, or after sync().
  Record append(const Block& block, std::span<const std::byte> result);
  void fetch(const Record& record, Bytes& result) const;
  void sync() const { file_.sync(); }

  void remove() const;

 private:
  void recover(const Identity& identity, bool force, const StopSource& stop);

  LockedFile file_;
  RecordReader reader_;
  std::vector<Record> found_;
  std::vector<std::string> warnings_;
  std::mutex mutex_;
  std::uint64_t end_ = 0;
  std::optional<Ticker> syncer_;
};

}  // namespace fadeout
