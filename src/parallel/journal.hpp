// A file beside the output that keeps the results of finished tasks until the output is whole.
#pragma once

#include <optional>
#include <string>

#include "parallel/file.hpp"
#include "parallel/records.hpp"
#include "parallel/threads.hpp"

namespace fadeout {

/// Identifies a study.
struct Identity {
  std::uint64_t scenario_sum = 0;  ///< the checksum of the resolved text
  std::uint64_t revision = 0;
  Shard shard;

  static Identity of(std::string_view resolved_text, int revision, Shard shard);
  [[nodiscard]] std::uint64_t fingerprint() const;
};

/// What the name of a record means.
enum class Naming : std::uint8_t {
  /// It is a position within one study. The checksums are seeded with that study's fingerprint, so
  /// the record is valid in no other.
  by_position,
  /// It stands for all that decides the result, so the record is valid in any study that asks for
  /// it.
  by_content
};

inline std::uint64_t seed_of(Naming naming, const Identity& identity) {
  return naming == Naming::by_position ? identity.fingerprint() : 0;
}

class Journal {
 public:
  struct Opening {
    Identity identity;
    Naming naming = Naming::by_position;
    std::string source;  ///< names the scenario
    bool force = false;  ///< whether a journal from another study is discarded
    /// If all records of another scenario's journal pass this test, the journal is taken over.
    std::function<bool(const Block&)> may_take_over;
  };

  /// Opens or starts the journal of `output`, whose OutputLock the caller holds. A journal from
  /// another study is an InputError, unless it may be discarded or taken over.
  Journal(const std::filesystem::path& output, const Opening& opening, StopSource& stop);

  static std::filesystem::path path_of(const std::filesystem::path& output) {
    return output.string() + ".journal";
  }

  /// Reads the head of the journal beside `output`, if that is sound. It takes no lock.
  static std::optional<Opening> opening_of(const std::filesystem::path& output);

  /// These count and hand over the records that earlier attempts have left.
  [[nodiscard]] std::size_t found() const { return found_.size(); }
  std::vector<Stored> take_found();
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] const RecordReader& reader() const { return reader_; }

  /// Stores records with this journal's seed, and returns their offset. They survive the end of the
  /// process at once, and a crash of the machine within seconds or after sync(). Any thread may
  /// call it.
  std::uint64_t append(std::span<const std::byte> records);

  /// Calls visit(record) for each intact record so far.
  void for_each(const std::function<void(const Record&)>& visit);
  void sync() const { file_.sync(); }

  void remove() const;

 private:
  void recover(const Opening& opening, const StopSource& stop);

  LockedFile file_;
  RecordReader reader_;
  std::vector<Record> found_;
  std::vector<Range> intact_;  // the stretches of the file that hold records
  std::vector<std::string> warnings_;
  std::mutex mutex_;
  std::optional<Ticker> syncer_;
};

}  // namespace fadeout
