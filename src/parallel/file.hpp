// Files that must survive a crash. Failures throw std::system_error, which names the file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "parallel/output_lock.hpp"

namespace fadeout {

/// Returns the file that a link leads to, which need not exist yet, or else the path itself.
std::filesystem::path behind_links(const std::filesystem::path& path);

/// A file that is open for reading and writing, with an flock on it. That lock may not reach other
/// nodes, so a writer needs an OutputLock too. It is the only lock that release 1.0.0 looks for.
class LockedFile {
 public:
  /// Opens the file, creating it if need be. Throws InputError if that fails or another process
  /// holds the lock. Errors name `output`, the file that the user asked for.
  LockedFile(std::filesystem::path path, const std::filesystem::path& output);
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const;

  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  void truncate(std::uint64_t size) const;

  /// Starts writing buffered data to the disk without waiting; sync() waits until it is there.
  void start_sync() const;
  void sync() const;

  /// Gives up the flock, and leaves the file open.
  void unlock() const;

 private:
  void check(bool succeeded, const char* verb) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// An output that is written under a temporary name. publish() gives it its final name in one step;
/// without that call, the destructor removes it.
class AtomicOutputFile {
 public:
  explicit AtomicOutputFile(const std::filesystem::path& output);
  AtomicOutputFile(const AtomicOutputFile&) = delete;
  AtomicOutputFile& operator=(const AtomicOutputFile&) = delete;
  ~AtomicOutputFile();

  [[nodiscard]] const LockedFile& file() const { return file_; }
  [[nodiscard]] const OutputLock& lock() const { return lock_; }
  void publish();

 private:
  std::filesystem::path output_;
  OutputLock lock_;
  LockedFile file_;
  bool published_ = false;
};

}  // namespace fadeout
