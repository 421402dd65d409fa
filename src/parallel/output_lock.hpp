// Keeps two processes, on any nodes, from writing the same output.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "parallel/file_lock.hpp"

namespace fadeout {

/// An fcntl lock on an empty file beside the output. Unlike flock, it reaches other nodes on GPFS
/// and SMB. The lock ends with the process, so a file that a crash leaves behind blocks nothing.
class OutputLock {
 public:
  /// Locks `target`. Throws InputError if the lock's file cannot be made, or if another process
  /// holds the lock. Errors name `output`, the file that the user asked for.
  OutputLock(const std::filesystem::path& target, const std::filesystem::path& output);
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;
  ~OutputLock();

  static std::filesystem::path path_of(const std::filesystem::path& target) {
    return target.string() + ".write.lock";
  }

  /// Returns a warning for the user if the file system has no locks.
  [[nodiscard]] std::optional<std::string> warning() const;

 private:
  std::filesystem::path path_;
  OpenedFile file_;
};

}  // namespace fadeout
