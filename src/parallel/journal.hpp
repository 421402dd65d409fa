// A file beside the output that keeps the finished blocks until the output is whole.
#pragma once

#include <optional>
#include <string>

#include "parallel/block_store.hpp"
#include "parallel/file.hpp"
#include "parallel/threads.hpp"

namespace fadeout {

/// Identifies a study. Stored blocks may be combined only if their identities are equal.
struct Identity {
  std::uint64_t scenario_sum = 0;  ///< the checksum of the resolved text
  std::uint64_t revision = 0;
  Shard shard;

  static Identity of(std::string_view resolved_text, int revision, Shard shard);
  [[nodiscard]] std::uint64_t fingerprint() const;
};

class Journal final : public BlockStore {
 public:
  /// Opens or starts the journal of `output`, whose OutputLock the caller holds. A journal from
  /// another study is an InputError, unless `force` lets it be discarded. `source` names the
  /// scenario.
  Journal(const std::filesystem::path& output, const Identity& identity, const std::string& source,
          bool force, StopSource& stop);

  static std::filesystem::path path_of(const std::filesystem::path& output) {
    return output.string() + ".journal";
  }

  /// Returns the identity of the journal beside `output`, if it has a sound header. It takes no
  /// lock.
  static std::optional<Identity> identity_of(const std::filesystem::path& output);

  [[nodiscard]] std::span<const Record> found() const override { return found_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Stores a result. It survives the end of the process at once, and a crash of the machine within
  /// seconds or after sync().
  Record append(const Block& block, std::span<const std::byte> result) override;
  void fetch(const Record& record, Bytes& result) const override;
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
